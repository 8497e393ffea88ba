import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scan } from '../../../src/operations/scan';
import { line, TRACE } from '../../support/lines.mjs';
import { Project } from '../../support/project.mjs';
import { blamed, codes, fixture, junit, scanned } from './reports.mjs';

const RUNNERS = [
  ['gradle.xml', 'shop.PayTest > refunds'],
  ['gradle-suite.xml', 'shop.PayTest'],
  ['surefire-rerun.xml', 'shop.PayTest > refunds', ['no-output']],
  ['shop.PayTest-output.txt', 'shop.PayTest'],
  ['console-launcher.xml', 'shop.PayTest > refunds()'],
  ['pytest.xml', 'test_pay > test_refunds'],
  ['vitest.xml', 'pay.test.mjs > refunds'],
  ['jest-junit.xml', undefined],
  ['playwright.xml', 'pay.spec.js > refunds'],
  ['phpunit.xml', 'PayTest > testRefunds with data set #0'],
  ['ctest.xml', 'refunds'],
  ['dotnet.trx', 'Shop.PayTest.Refunds(by: "cash")'],
  ['vstest.trx', 'Refunds ("cash")'],
  ['nunit.xml', 'Shop.PayTest.Refunds'],
  ['xunit.xml', 'Shop.PayTest.Refunds'],
  ['go-test.jsonl', 'shop > TestRefunds/cash'],
];

test.each(RUNNERS)(
  '%s blames the test that logged, at its line, and not the one that failed',
  async (name, scope, notices = []) => {
    const report = await new Project({ [name]: fixture(name) }).report(['scan', name]);
    expect([report.total, codes(report)]).toEqual([1, notices]);
    const [finding] = report.findings;
    expect([finding.scope, finding.level]).toEqual([scope, 'error']);
    expect(finding.message).toMatch(/^no gateway for <card> ]](?:>|&gt;) & cash$/);
    const lines = fixture(name).toString().split('\n');
    expect(lines.slice(finding.line - 1, finding.endLine).join()).toContain('no gateway');
  },
);

test.each(RUNNERS.filter(([name]) => !name.endsWith('.txt')))(
  '%s reads the same in pieces of any size',
  async (name) => {
    const { root } = new Project();
    const bytes = fixture(name);
    const read = async (size) => {
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      );
      return scan({ cwd: root, input: Readable.from(chunks) });
    };
    const whole = await read(bytes.length);
    expect(whole.total).toBe(1);
    for (const size of [1, 2, 7, 100]) expect(await read(size)).toEqual(whole);
  },
);

test.each(['gradle.xml', 'pytest.xml', 'dotnet.trx'])('%s is no pass wherever it is cut off', async (name) => {
  const bytes = fixture(name);
  const project = new Project();
  for (let length = 0; length < bytes.toString('latin1').trimEnd().length; length += length < 60 ? 3 : 37) {
    project.write(name, bytes.subarray(0, length));
    const { errors } = await project.report(['scan', name]);
    expect(errors, `${length} bytes`).toMatchObject([{ code: 'damaged-test-report', source: name }]);
  }
});

test('a report that is cut off still shows what it held', async () => {
  const xml = junit({ a: `<system-out><![CDATA[${line('ERROR', 'lost')}` });
  const project = new Project({ 'r.xml': xml.slice(0, xml.indexOf('lost') + 4) });
  const { code, stdout, stderr } = await project.cli('scan r.xml');
  expect(code).toBe(2);
  expect(stdout).toContain('in "Pay > a"');
  expect(stderr).toContain('The test report r.xml is cut off');
});

test('markup that is not well-formed is named, and the rest is still read', async () => {
  const report = await scanned(junit({ a: 'INFO got <card> here\n', b: line('ERROR', 'lost') }));
  expect(report.errors[0].message).toContain('r.xml is not well-formed XML at line 4');
  expect(blamed(report)).toEqual(['Pay > b: lost']);
});

test.each([
  ['ESC itself', '\x1b'],
  ['a reference', '&#27;'],
  ['pytest', '#x1B'],
  ['Surefire', '&amp;amp#27;'],
  ['Gradle', '?'],
  ['Vitest', ''],
  ['Go', '\ufffd'],
  ['RSpec', '\\e'],
])('colour is removed where ESC is written as by %s', async (_, esc) => {
  const { findings } = await scanned(junit({ a: `10:00:01.120 [main] ${esc}[1;31mERROR${esc}[0m Pay - lost [0ms]` }));
  expect(findings).toMatchObject([{ text: '10:00:01.120 [main] ERROR Pay - lost [0ms]' }]);
});

test('text that only looks like colour is kept', async () => {
  expect(blamed(await scanned(junit({ a: line('ERROR', 'rate[5m] is empty') })))).toEqual([
    'Pay > a: rate[5m] is empty',
  ]);
});

test('NUL, bad UTF-8 and a stray ampersand do not stop the check', async () => {
  const xml = Buffer.from(junit({ a: `\0&#0;\xff R&D & co\n${line('ERROR', 'lost')}` }), 'latin1');
  expect(await scanned(xml)).toMatchObject({ verdict: 'fail', total: 1 });
});

test('no entity of its own is expanded, and no file is fetched', async () => {
  const doctype = '<!DOCTYPE testsuite [<!ENTITY a "grown"><!ENTITY b SYSTEM "other.txt">]>\n<testsuite ';
  const xml = junit({ a: line('ERROR', '&a; &b; &nbsp; &#233;') }).replace('<testsuite ', doctype);
  expect(blamed(await scanned(xml, '', { 'other.txt': 'fetched' }))).toEqual(['Pay > a: &a; &b; &nbsp; é']);
});

test('escaped line feeds end lines of the output, but not of the report', async () => {
  const { findings } = await scanned(junit({ a: 'INFO a&#xA;ERROR b&#10;INFO c\nERROR d' }));
  expect(findings.map(({ message, line }) => [message, line])).toEqual([
    ['b', 3],
    ['d', 4],
  ]);
});

const accented = junit({ é: line('ERROR', 'café') });
test.each([
  ['UTF-16', Buffer.from(`\ufeff${accented}`, 'utf16le')],
  ['the encoding that it declares', Buffer.from(accented.replace('?>', ' encoding="ISO-8859-1"?>'), 'latin1')],
  ['UTF-8 that claims to be UTF-16', accented.replace('?>', ' encoding="utf-16"?>')],
  ['gzip', gzipSync(accented)],
  ['a long comment', accented.replace('?>', `?><!-- ${'licence '.repeat(500)} -->`)],
  ['CRLF', accented.replaceAll('\n', '\r\n')],
])('a report is known behind %s', async (_, content) => {
  expect(blamed(await scanned(content))).toEqual(['Pay > é: café']);
});

test('a test with no class is named after the nearest of its nested suites', async () => {
  const xml = `<testsuites><testsuite name="outer"><testsuite name="inner">
    <testcase name="a"><system-err>ERROR one</system-err></testcase></testsuite>
    <system-out>ERROR two</system-out></testsuite></testsuites>`;
  expect(blamed(await scanned(xml))).toEqual(['inner > a: one', 'outer: two']);
});

test("one test's last record does not take in the next test's first lines", async () => {
  const trace = 'java.lang.IllegalStateException: closed\n\tat shop.Pay.charge(Pay.java:4)\n';
  const report = await scanned(junit({ a: line('ERROR', 'known'), b: trace }), '--allow known');
  expect(report.findings.map(({ scope }) => scope)).toEqual(['Pay > b']);
});

test('output that is longer than any buffer keeps its lines', async () => {
  const output = `${line('INFO', 'fine').repeat(9000)}${line('ERROR', 'lost')}`;
  const { findings } = await scanned(junit({ a: `<system-out><![CDATA[${output}]]></system-out>`, b: output }));
  expect(findings.map(({ line }) => line)).toEqual([9003, 18005]);
});

test('reports that follow each other on a stream are all read, and so is the text between them', async () => {
  const stdin = `${junit({ a: 'ERROR one' })}ERROR two <b>\n${junit({ b: 'ERROR three' })}`;
  const report = await new Project().report('scan -', { stdin });
  expect([report.findings.map(({ scope }) => scope), report.errors]).toEqual([['Pay > a', undefined, 'Pay > b'], []]);
});

test("a namespace's prefix does not hide a report", async () => {
  const xml = junit({ a: 'ERROR lost' }).replace(/<(\/?)(?=\w)/g, '<$1ns2:');
  expect(blamed(await scanned(xml))).toEqual(['Pay > a: lost']);
});

test('an overlong attribute or comment is passed over', async () => {
  const long = 'x'.repeat(200_000);
  const report = await scanned(junit({ a: `<failure message="${long}"/><!--${long}-->`, b: 'ERROR lost' }));
  expect([blamed(report), report.errors]).toEqual([['Pay > b: lost'], []]);
});

const both = 'ERROR one\nERROR two\n';
test.each([
  [
    'Catch2',
    `<testsuite hostname="tbd"><testcase name="a"><system-err>${both}</system-err></testcase><system-err>${both}ERROR three</system-err></testsuite>`,
  ],
  [
    'TestNG',
    `<testng-results><reporter-output>${both}ERROR three</reporter-output><test-method name="a"><reporter-output>
      <line>\n  <![CDATA[${both}]]>\n  </line></reporter-output></test-method></testng-results>`,
  ],
])("what %s repeats in a summary counts once, with its test, and the summary's rest counts too", async (_, xml) => {
  expect(blamed(await scanned(xml)).sort()).toEqual(['a: one', 'a: two', 'undefined: three']);
});

test("Catch2's own XML is read, and the failures in NUnit 2's are no findings", async () => {
  const own = '<Catch2TestRun><TestCase name="a"><StdErr>ERROR lost</StdErr></TestCase></Catch2TestRun>';
  expect(blamed(await scanned(own))).toEqual(['a: lost']);
  const nunit = `<test-results><test-case name="a"><stack-trace>\n${TRACE}</stack-trace></test-case></test-results>`;
  expect(await scanned(nunit)).toMatchObject({ total: 0, notices: [{ code: 'no-output' }] });
});

test("the panic by which a Rust test fails or is meant to end is the runner's, and any other is found", async () => {
  const panic = (thread, message) => `thread '${thread}' (7) panicked at src/lib.rs:4:39:\n${message}\n`;
  const ran = (outcome, stderr) => `<system-out>test ${outcome}\n</system-out><system-err>${stderr}</system-err>`;
  const backtrace = 'stack backtrace:\n   0: pay::a\n             at ./src/lib.rs:4:39\n';
  const xml = junit({
    a: ran('a - should panic ... ok', `${panic('a', 'bad card')}${backtrace}ERROR not closed\n`),
    b: ran('b ... FAILED', panic('worker', 'no gateway') + panic('b', 'assertion failed')),
    c: ran('c ... ok', panic('c', 'task died')),
  });
  expect(blamed(await scanned(xml))).toEqual(['Pay > a: not closed', 'Pay > b: no gateway', 'Pay > c: task died']);
});

test('other XML is a log like any other', async () => {
  const project = new Project({ 'a.log': '<?xml version="1.0"?>\n<testsuitelog>\nERROR lost\n', 'log4j.xml': '' });
  expect(await project.messages('scan a.log log4j.xml')).toEqual(['lost']);
});

test('a report may follow other output, in a file or a stream', async () => {
  const text = `\n> shop@1.0.0 test\nERROR early <!-- &amp;\n${junit({ a: `<failure>\n${TRACE}</failure>`, b: 'ERROR lost' })}`;
  for (const report of [await scanned(text), await new Project().report('scan -', { stdin: text })]) {
    expect(report.findings.map(({ scope, line, message }) => [scope, line, message])).toEqual([
      [undefined, 3, 'early <!-- &amp;'],
      ['Pay > b', 11, 'lost'],
    ]);
  }
});

test.each(['<!--', '<![CDATA[', '<a b="', '<?php', '<testsuite>'])(
  'text after a report is a log, in which %s opens nothing',
  async (markup) => {
    const stdin = `${junit({ a: 'INFO up' })}INFO got ${markup}\nERROR between\n${junit({ b: 'ERROR lost' })}ERROR last`;
    const report = await new Project().report('scan -', { stdin });
    expect([blamed(report), codes(report)]).toEqual([['undefined: between', 'Pay > b: lost', 'undefined: last'], []]);
  },
);
