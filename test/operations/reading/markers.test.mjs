import { expect, test } from 'vitest';
import { blamed, codes, goEvents, junit, scanned } from '../../sources/test-reports/reports.mjs';
import { line, noise, TRACE } from '../../support/lines.mjs';
import { Project } from '../../support/project.mjs';

const marker = (text) => line('INFO', `logcheck: ${text}`);
const error = (message) => line('ERROR', message);
const check = (...lines) => new Project({ 'a.log': lines.join('') }).report('scan --markers');
const messages = ({ findings }) => findings.map(({ message }) => message);

test('a test marker names what follows, until the next or the end', async () => {
  const report = await check(
    error('a'),
    marker('test one'),
    error('b'),
    'logcheck: test two\n',
    error('c'),
    'logcheck: end\n',
    error('d'),
  );
  expect(blamed(report)).toEqual(['undefined: a', 'one: b', 'two: c', 'undefined: d']);
});

test('an allowance holds from its place to the end of its scope', async () => {
  const lost = (id) => error(`lost ${id}`);
  const report = await check(marker('test one'), lost(1), marker('allow lost'), lost(2), marker('test two'), lost(3));
  expect(messages(report)).toEqual(['lost 1', 'lost 3']);
});

test.each([
  ['met', ['expect error:a', 'a', 'expect error:b', 'b'], []],
  ['met twice', ['expect error:a', 'expect error:a', 'a', 'a'], []],
  ['missed', ['expect error:a', 'expect error:a', 'a'], ['expectation']],
  ['exceeded', ['expect error:a', 'a', 'a'], ['level']],
  ['met too early', ['expect error:a', 'a', 'b', 'expect error:b'], ['level', 'expectation']],
  ['out of order', ['expect error:a', 'expect error:b', 'b', 'a'], ['level', 'expectation']],
])('expectations that are %s', async (_, steps, kinds) => {
  const lines = steps.map((step) => (step.startsWith('expect') ? marker(step) : `ERROR ${step}\n`));
  const { findings } = await check(marker('test one'), ...lines.map((text) => text.replace(/\b([ab])\n/, '$1$1$1\n')));
  expect(findings.map(({ kind, scope }) => `${scope} ${kind}`)).toEqual(kinds.map((kind) => `one ${kind}`));
});

test('a record below the threshold can be expected, and the marker is not that record', async () => {
  expect((await check(noise(50), marker('expect info:audit'), noise(50), line('INFO', 'audit written'))).total).toBe(0);
  expect((await check(marker('expect info:audit'))).total).toBe(1);
});

test.each([
  '{"level":"info","msg":"logcheck: allow lost"}',
  'time=2026-01-05T10:00:01Z level=INFO msg="logcheck: allow lost"',
  '2026/01/05 10:00:01 INFO logcheck: allow lost',
  '2026/01/05 10:00:01 logcheck: allow lost',
  'INFO     test_pay:test_pay.py:9 logcheck: allow lost',
  'INFO:root:logcheck: allow lost',
  '[10:00:01 INF] logcheck: allow lost',
  'Jan 05, 2026 10:00:01 AM shop.PayTest pays\nINFO: logcheck: allow lost',
  'info: Shop.PayTest[0]\n      logcheck: allow lost',
  '[2026-01-05T10:00:01.120000+00:00] test.INFO: logcheck: allow lost [] []',
  '2026-01-05T10:00:01.120Z  INFO 4711 --- [           main] shop.PayTest                             : logcheck: allow lost',
  '10:00:01.120 [main] INFO shop.PayTest -- logcheck: allow lost',
  '2026-01-05T10:00:01.120Z\tINFO\tshop/pay_test.go:9\tlogcheck: allow lost',
  '2026-01-05 10:00:01,120 - test_pay - INFO - logcheck: allow lost',
  '2026-01-05 10:00:01.120 | INFO     | test_pay:test_pays:9 - logcheck: allow lost',
  'I, [2026-01-05T10:00:01.120000 #4711]  INFO -- : logcheck: allow lost',
  'ERROR logcheck: allow lost',
])('a marker is obeyed as %s', async (text) => {
  expect(await check(`${text}\n`, error('lost'))).toMatchObject({ total: 0, allowed: 1 });
});

test.each([
  line('INFO', 'user typed logcheck: allow lost'),
  line('INFO', 'search: logcheck: allow lost'),
  '{"level":"info","msg":"search","query":"logcheck: allow lost"}\n',
  line('INFO', 'logcheck: allowance lost'),
])('%s is no marker', async (text) => {
  expect(messages(await check(text, error('lost')))).toEqual(['lost']);
});

test("a trace after a marker is judged, and is not excused by the marker's own words", async () => {
  expect((await check(marker('allow timeout'), TRACE)).findings).toMatchObject([{ line: 2, endLine: 4 }]);
  expect((await check(marker('allow no gateway'), TRACE)).total).toBe(0);
});

test('a marker keeps its place among the records of other writers', async () => {
  const [tests, api] = ['tests-1  | ', 'api-1    | '];
  const report = await check(
    api + error('lost 1'),
    tests + marker('allow lost'),
    api + error('lost 2'),
    api + noise(1),
  );
  expect(messages(report)).toEqual(['lost 1']);
});

test('a marker acts in its own source only', async () => {
  const project = new Project({ 'a.log': marker('allow lost'), 'b.log': error('lost') });
  expect(await project.messages('scan --markers')).toEqual(['lost']);
});

test('a marker inside a mark ends with it', async () => {
  const project = new Project({ 'a.log': '', '.logcheck.yml': 'markers: true' });
  await project.cli('start');
  await project.cli('mark one');
  project.append('a.log', marker('allow lost') + error('lost 1'));
  await project.cli('mark two');
  project.append('a.log', error('lost 2'));
  expect(blamed(await project.report('verify'))).toEqual(['two: lost 2']);
});

test('in a report a marker holds for both streams of its test, and for no other test', async () => {
  const output = `<system-out>${marker('expect error:lost')}</system-out><system-err>${error('lost')}</system-err>`;
  const report = await scanned(junit({ a: output, b: error('lost'), c: marker('expect warn') }), '--markers');
  expect(report.findings.map(({ scope, kind }) => `${scope} ${kind}`)).toEqual([
    'Pay > b level',
    'Pay > c expectation',
  ]);
});

test("in Go, t.Log declares what the test's logger then writes", async () => {
  const events = [
    ['TestA', '    a_test.go:5: logcheck: expect error:lost\n'],
    ['TestB', 'ERROR lost\n'],
    ['TestA', 'ERROR lost\n'],
  ];
  expect(blamed(await scanned(goEvents(events), '--markers'))).toEqual(['shop > TestB: lost']);
});

test('a malformed marker exits 2 with its mend', async () => {
  const { errors } = await check(marker('expect declined'), marker('allow'));
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringContaining('a.log cannot be obeyed. logcheck: expect takes LEVEL or LEVEL:TEXT'),
    expect.stringContaining('would excuse every record'),
  ]);
});

test('without the setting markers do nothing, and a notice says so', async () => {
  const report = await new Project({ 'a.log': noise(50) + marker('allow lost') + noise(50) + error('lost') }).report(
    'scan',
  );
  expect([messages(report), codes(report)]).toEqual([['lost'], ['markers-off']]);
});
