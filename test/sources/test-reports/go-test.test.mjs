import { expect, test } from 'vitest';
import { Project } from '../../support/project.mjs';
import { blamed, codes, fixture, goEvents, scanned } from './reports.mjs';

const ends = (name, action = 'pass') => [name, undefined, action];

test('parallel tests keep their own records, and a line may span events', async () => {
  const report = await scanned(
    goEvents([
      ['TestA', 'ERROR first ha'],
      ['TestB', 'ERROR other\n'],
      ['TestA', 'lf\n'],
      ends('TestB'),
      ends('TestA'),
    ]),
  );
  expect(blamed(report)).toEqual(['shop > TestB: other', 'shop > TestA: first half']);
  expect(report.findings.map(({ line }) => line)).toEqual([2, 3]);
});

test("a record that quotes the runner's words is read whole", async () => {
  const events = goEvents([['TestA', 'msg="child said === RUN   TestB" level=error\n'], ends('TestA')]);
  expect(blamed(await scanned(events))).toEqual(['shop > TestA: child said === RUN   TestB']);
});

test('what t.Log puts before a record and its further lines is removed', async () => {
  const { findings } = await scanned(
    goEvents([
      ['TestA', '    log.go:9: {"level":"error","msg":"one"}\n'],
      ['TestA', '    log.go:9: INFO fine\n'],
      ['TestA', '        ERROR two\n'],
      ends('TestA'),
    ]),
  );
  expect(findings.map(({ text }) => text)).toEqual(['{"level":"error","msg":"one"}', 'ERROR two']);
});

test("the messages of a failed or skipped test are no findings, but its logger's records are", async () => {
  const report = await scanned(
    goEvents([
      ['TestA', '    a_test.go:5: ERROR: the sum is 4\n'],
      ['TestA', '        Error: Not equal\n'],
      ['TestA', '    log.go:9: level=error msg=one\n'],
      ['TestA', 'ERROR two\n'],
      ends('TestA', 'fail'),
      ['TestB', '    a_test.go:9: error: needs a database\n'],
      ends('TestB', 'skip'),
      ['TestC', '    a_test.go:12: ERROR: marked\n', 'output', { OutputType: 'error' }],
      ends('TestC', 'fail'),
    ]),
  );
  expect(blamed(report)).toEqual(['shop > TestA: one', 'shop > TestA: two']);
});

test("a logger's last record before t.SkipNow is no reason for the skip", async () => {
  const events = goEvents([['TestA', '    log.go:9: level=error msg=lost\n'], ends('TestA', 'skip')]);
  expect(blamed(await scanned(events))).toEqual(['shop > TestA: lost']);
});

test('a logger on t.Output does not write to stderr', async () => {
  const events = goEvents([
    ['TestA', '    time=2026-01-05T10:00:01Z level=INFO msg=up\n'],
    ['TestA', '    {"level":"ERROR","msg":"lost"}\n'],
    ['TestA', '    a_test.go:9: fine\n'],
    ['TestA', '    indented by hand\n'],
    ends('TestA'),
  ]);
  const { findings } = await scanned(events, '', { '.logcheck.yml': 'streams: { stderr: { failOn: any } }' });
  expect(findings.map(({ text }) => text.trim())).toEqual(['{"level":"ERROR","msg":"lost"}', 'indented by hand']);
});

test("go's own lines are no output, even when glued to a test's", async () => {
  const events = goEvents([
    ['TestA', '=== RUN   TestA\n'],
    ['TestA', 'no line feed--- PASS: TestA (0.00s)\n'],
    ends('TestA'),
    [undefined, 'PASS\n'],
    [undefined, 'coverage: 50.0% of statements\n'],
    [undefined, 'ok  \tshop\t0.01s\n'],
    [undefined, 'from TestMain\n'],
  ]);
  expect(blamed(await scanned(events, '--fail-on any'))).toEqual(['shop > TestA: no line feed', 'shop: from TestMain']);
});

test('a test that prints more than is held back loses nothing', async () => {
  const noise = Array.from({ length: 12_000 }, () => ['TestA', 'INFO fine\n']);
  const report = await scanned(goEvents([['TestA', 'ERROR one\n'], ...noise, ['TestA', 'ERROR two\n'], ends('TestA')]));
  expect(report.findings.map(({ line }) => line)).toEqual([1, 12_002]);
});

test('events may follow other output, in a file or a stream', async () => {
  const text = `${'go: downloading example.com/pay v1.0.0\n'.repeat(50)}ERROR early\n${goEvents([['TestA', 'ERROR late\n']])}`;
  for (const report of [await scanned(text), await new Project().report('scan -', { stdin: text })]) {
    expect(report.findings.map(({ scope, line }) => [scope, line])).toEqual([
      [undefined, 51],
      ['shop > TestA', 52],
    ]);
  }
});

test.each([
  ['with spaces', (text) => text.replaceAll('":"', '": "').replaceAll('","', '", "')],
  ['with its keys in another order', (text) => text.replace(/("Action":"\w+"),(.*)\}/g, '$2,$1}')],
  ['with CR for a line end', (text) => text.replaceAll('\n', '\r')],
  ['as PowerShell saves it', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
])('it is known %s', async (_, changed) => {
  const stdin = changed(goEvents([['TestA', 'ERROR "lost"\n']]));
  for (const report of [await scanned(stdin), await new Project().report('scan -', { stdin })])
    expect(blamed(report)).toEqual(['shop > TestA: "lost"']);
});

test('it is no pass wherever it is cut off', async () => {
  const bytes = fixture('go-test.jsonl');
  const project = new Project();
  for (let length = 10; length < bytes.length - 1; length += 41) {
    project.write('go.json', bytes.subarray(0, length));
    expect(codes(await project.report('scan go.json')), `${length} bytes`).toContain('damaged-test-report');
  }
});

test('a pipe that hides failed tests is pointed out', async () => {
  expect(codes(await new Project().report('scan -', { stdin: fixture('go-test.jsonl') }))).toEqual(['tests-failed']);
});

test('a log whose records have an Action is no report', async () => {
  const log = '{"Time":"2026-01-05T10:00:01Z","Action":"run","level":"error","msg":"lost"}\n';
  expect(await new Project({ 'a.log': log }).messages('scan')).toEqual(['lost']);
});
