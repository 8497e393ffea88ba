import { utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { blamed, codes, fixture, goEvents, junit, scanned } from '../../sources/test-reports/reports.mjs';
import { line, noise, TRACE } from '../../support/lines.mjs';
import { Project } from '../../support/project.mjs';

const banner = (name) => `${'-'.repeat(33)} Captured ${name} ${'-'.repeat(33)}\n`;
const pytest = (tests) => junit(tests, 'name="pytest"');
const script = (code) => ['--', process.execPath, '-e', code];

test('a report is old until it is written again, and is then read whole with no notice', async () => {
  const known = line('ERROR', 'known');
  const project = new Project({ 'r.xml': junit({ a: known }) });
  await project.cli('start r.xml');
  const before = await project.report('verify');
  expect([before.verdict, codes(before)]).toEqual(['pass', ['no-new-reports']]);
  project.write('r.xml', junit({ a: known, b: line('ERROR', 'fresh') }));
  const after = await project.report('verify');
  expect([blamed(after), codes(after)]).toEqual([['Pay > a: known', 'Pay > b: fresh'], []]);
});

test('a report that is written again is new though only its middle differs', async () => {
  const ends = noise(50);
  const project = new Project({ 'r.xml': junit({ a: ends, b: line('DEBUG', 'lost'), c: ends }) });
  utimesSync(project.path('r.xml'), 1, 1);
  await project.cli('start r.xml');
  project.write('r.xml', project.read('r.xml').replace('DEBUG', 'ERROR'));
  const after = await project.report('verify');
  expect([blamed(after), codes(after)]).toEqual([['Pay > b: lost'], []]);
});

test('a report that a cache writes again, byte for byte, is new', async () => {
  const xml = junit({ a: line('ERROR', 'lost') });
  const project = new Project({ 'r.xml': xml });
  utimesSync(project.path('r.xml'), 1, 1);
  await project.cli('start r.xml');
  project.write('r.xml', xml);
  const after = await project.report('verify');
  expect([blamed(after), codes(after)]).toEqual([['Pay > a: lost'], []]);
});

test('a report that was half written at the start is read from its beginning', async () => {
  const xml = junit({ a: line('ERROR', 'one'), b: line('ERROR', 'two') });
  const project = new Project({ 'r.xml': xml.slice(0, -100) });
  await project.cli('start r.xml');
  project.append('r.xml', xml.slice(-100));
  expect(await project.messages('verify')).toEqual(['one', 'two']);
});

test('what a mark allows holds in the reports that are written during it', async () => {
  const project = new Project();
  await project.cli('start r.xml');
  await project.cli('mark suite --allow known');
  project.write('r.xml', junit({ a: line('ERROR', 'known') + line('ERROR', 'fresh') }));
  expect(blamed(await project.report('verify'))).toEqual(['Pay > a: fresh']);
});

test.each([
  ['Surefire', fixture('surefire-2.xml'), 'redirectTestOutputToFile'],
  ['pytest', pytest({ a: '<skipped/>' }), 'junit_logging=all'],
  ['pytest that keeps only stdout', pytest({ a: `${banner('Out')}hello\n` }), 'junit_logging=all'],
  ['a runner that keeps only that of failed tests', junit({ a: '<failure/><system-out>hi</system-out>' }), 'capture'],
  ['a runner that keeps only that of skipped tests', junit({ a: '<skipped/><system-out>hi</system-out>' }), 'capture'],
  ['jest-junit', '<testsuites name="jest tests"></testsuites>', 'includeConsoleOutput'],
  [
    'the console launcher',
    junit({ a: 'unique-id: [engine:x]\ndisplay-name: a' }, 'name="JUnit Jupiter"'),
    'capture.stdout',
  ],
  ['cargo-nextest', junit({ a: '<skipped/>' }, 'name="nextest-run"'), 'store-success-output'],
  [
    'Bun',
    '<testsuites name="bun test"><testsuite name="a"><testcase name="a"/></testsuite></testsuites>',
    'run -- bun test',
  ],
  ['nose2', '<testsuite name="nose2-junit"><testcase name="a"/></testsuite>', '--log-capture'],
  ['node:test', '<testsuites>\n\t<testcase name="a" time="0.1"/>\n</testsuites>', 'run -- node --test'],
  ['Cucumber', junit({ a: 'Given Error: no gateway.......passed' }, 'name="Cucumber"'), 'captures none'],
  ['.NET', '<TestRun><Results><UnitTestResult testName="a"/></Results></TestRun>', 'ITestOutputHelper'],
  ['Go', goEvents([['TestA', undefined, 'pass']]), 't.Log'],
])('a report of %s with no output names the switch, under --quiet too', async (_, content, words) => {
  const project = new Project({ 'r.xml': content });
  expect(codes(await project.report('scan r.xml'))).toEqual(['no-output']);
  expect(await project.cli('scan r.xml --quiet')).toMatchObject({ code: 0, stdout: expect.stringContaining(words) });
});

test.each([
  'The rest of the test output was removed since it exceeds the threshold of 1024 bytes.',
  '[This part of the test output was removed since it exceeds the threshold of 1024 bytes.]',
])('output that CTest left out is pointed out, under --quiet too: %s', async (words) => {
  const project = new Project({ 'r.xml': junit({ a: `INFO serve...\n${words}\n` }) });
  expect(codes(await project.report('scan r.xml'))).toEqual(['partial-output']);
  expect((await project.cli('scan r.xml --quiet')).stdout).toContain('--test-output-size-passed');
});

test('silent tests are no news where the runner is seen to capture', async () => {
  expect(codes(await scanned(pytest({ a: banner('Log') })))).toEqual([]);
  const project = new Project({ 'a.xml': fixture('surefire-2.xml'), 'shop.PayTest-output.txt': line('INFO', 'up') });
  expect(codes(await project.report('scan *'))).toEqual([]);
});

test("one runner's output does not hide that another keeps none", async () => {
  const project = new Project({ 'a.xml': fixture('surefire-2.xml'), 'b.xml': fixture('vitest.xml') });
  expect((await project.report('scan *.xml')).notices).toMatchObject([{ code: 'missing-output', source: 'a.xml' }]);
});

test('output with no levels is pointed out once for all reports', async () => {
  const project = new Project({ 'a.xml': junit({ a: 'hello' }), 'b.xml': junit({ b: 'hello' }) });
  expect(codes(await project.report('scan *.xml'))).toEqual(['no-levels']);
});

test("a record in Surefire's XML and in its output file counts once, with its test", async () => {
  const project = new Project({
    'TEST-shop.PayTest.xml': fixture('surefire-rerun.xml'),
    'shop.PayTest-output.txt': fixture('shop.PayTest-output.txt'),
  });
  expect((await project.report('scan *')).findings.map(({ scope }) => scope)).toEqual(['shop.PayTest > refunds']);
});

const ALLOWED = `${line('INFO', 'logcheck: allow timeout')}${line('ERROR', 'timeout one')}`;
const UNDECLARED = line('ERROR', 'timeout two');
const surefire = (tests) => junit(tests, 'xsi="surefire-test-report.xsd"');

test.each(['shop.PayTest', 'PayTest'])("the XML of %s is judged, and not its output file's copy", async (name) => {
  const project = new Project({
    [`TEST-${name}.xml`]: surefire({ a: ALLOWED, b: UNDECLARED }),
    [`${name}-output.txt`]: ALLOWED + UNDECLARED,
  });
  const report = await project.report('scan *.txt *.xml --markers');
  expect([blamed(report), codes(report), report.allowed]).toEqual([['Pay > b: timeout two'], [], 1]);
});

test.each([
  ['nothing', ALLOWED, ['marker-by-class']],
  ['an end marker', ALLOWED + line('INFO', 'logcheck: end'), []],
  ['a test marker', line('INFO', 'logcheck: test a') + ALLOWED, []],
])("an allow marker in a class's output, confined by %s", async (_, output, wanted) => {
  const project = new Project({
    'shop.PayTest-output.txt': output,
    'gradle.xml': `<testsuite name="Pay"><testcase name="a"/><system-out>${output}</system-out></testsuite>`,
  });
  for (const file of ['shop.PayTest-output.txt', 'gradle.xml'])
    expect(codes(await project.report(`scan ${file} --markers`))).toEqual(wanted);
});

test("Surefire's reruns are no sign that passing tests' output is kept, and may have overwritten it", async () => {
  const project = new Project({ 'TEST-shop.PayTest.xml': fixture('surefire-rerun.xml') });
  expect(codes(await project.report('scan *'))).toEqual(['no-output']);
  project.write('shop.PayTest-output.txt', line('INFO', 'second attempt'));
  expect(codes(await project.report('scan *'))).toEqual(['partial-output']);
});

test('one run of pytest with the switch does not hide another without it', async () => {
  const project = new Project({
    'failed.xml': pytest({ a: '<failure/>' }),
    'integration.xml': pytest({ a: '<properties/>' }),
    'unit.xml': pytest({ a: banner('Log') }),
  });
  expect((await project.report('scan *.xml')).notices).toMatchObject([
    { code: 'missing-output', source: 'integration.xml' },
  ]);
});

test('the output of a test that skips itself, which pytest writes after each phase, counts once', async () => {
  const phase = (log, error) =>
    `<system-out>${banner('Log')}${log}${banner('Out')}</system-out><system-err>${banner('Err')}${error}</system-err>`;
  const xml = pytest({
    a: `<skipped/>${phase('ERROR one\n', 'ERROR two\n')}${phase('ERROR one\nERROR one\n', 'ERROR two\nERROR three\n')}`,
    b: `<skipped/>${phase('ERROR one\n', '')}${phase('ERROR other\n', '')}`,
  });
  expect(blamed(await scanned(xml)).map((one) => one.slice('Pay > '.length))).toEqual([
    'a: one',
    'a: two',
    'a: one',
    'a: three',
    'b: one',
    'b: other',
  ]);
});

test.each(['?', '#x00', '&amp;amp#0;', '_x0000_'])('a copy is known though XML has %s for its NUL', async (escaped) => {
  const xml = junit({ a: `ERROR bad ${escaped} byte` });
  const code = `fs.writeFileSync('r.xml', ${JSON.stringify(xml)}); console.log(${JSON.stringify('ERROR bad \0 byte')})`;
  const project = new Project();
  await project.cli([
    'run',
    '--files',
    'r.xml',
    '--report',
    'json=out.json',
    ...script(`console.log('-'.repeat(99)); ${code}`),
  ]);
  expect(JSON.parse(project.read('out.json')).total).toBe(1);
});

test('a record that pytest took from the logger and from stderr counts once', async () => {
  const logged = 'ERROR    app:app.py:6 lost\n'.repeat(2);
  const output = `<system-out>${banner('Log')}${logged}</system-out><system-err>${banner('Err')}ERROR:app:lost\nERROR:app:other\n</system-err>`;
  expect(blamed(await scanned(pytest({ a: output })))).toEqual(['Pay > a: lost', 'Pay > a: lost', 'Pay > a: other']);
});

test('the same record in two tests counts twice', async () => {
  expect((await scanned(junit({ a: 'ERROR lost', b: 'ERROR lost' }))).total).toBe(2);
});

test('under run, a record on the console and in a report counts once, with its test', async () => {
  const [both, only] = [line('ERROR', 'lost'), line('ERROR', 'lost')];
  const code = `fs.writeFileSync('r.xml', ${JSON.stringify(junit({ a: both }))}); console.log(${JSON.stringify(only + both)})`;
  const project = new Project();
  await project.cli(['run', '--files', 'r.xml', '--report', 'json=out.json', ...script(code)]);
  const { findings } = JSON.parse(project.read('out.json'));
  expect(findings.map(({ source, scope, line }) => `${source}:${line} ${scope}`).sort()).toEqual([
    '<stdout>:1 undefined',
    'r.xml:3 Pay > a',
  ]);
});

test('under run, what a marker expects fails neither in the report nor on the console', async () => {
  const output = line('INFO', 'logcheck: expect error:declined') + line('ERROR', 'declined');
  const code = `fs.writeFileSync('r.xml', ${JSON.stringify(junit({ a: output }))}); console.log(${JSON.stringify(output)})`;
  expect(await new Project().cli(['run', '--files', 'r.xml', '--markers', ...script(code)])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('1 allowed'),
  });
});

test("under run, a command's output may be the report", async () => {
  const project = new Project({ events: fixture('go-test.jsonl') });
  const { code, stderr } = await project.cli(['run', ...script('process.stdout.write(fs.readFileSync("events"))')]);
  expect(code).toBe(1);
  expect(stderr).toContain('<stdout>:9  error  in "shop > TestRefunds/cash"');
});

test("the settings of a stream hold for that stream in a report, and a file's for the rest", async () => {
  const config = `files: [{ path: r.xml, pattern: '^(?<level>\\w+)! (?<message>.*)' }]\nstreams: { stderr: { failOn: any } }`;
  const xml = junit({
    a: '<system-out>hello\nerror! lost</system-out><system-err>\n</system-err>',
    b: '<system-err>hi</system-err>',
  });
  expect(blamed(await scanned(xml, '', { '.logcheck.yml': config }))).toEqual(['Pay > a: lost', 'Pay > b: hi']);
});

test("logcheck's own JUnit report is never a source, and stands in for none", async () => {
  const project = new Project({ 'out/r.xml': junit({ a: line('ERROR', 'lost') }) });
  for (const flags of ['', ' --by-test', '']) {
    const { total, sources, errors } = await project.report(`scan out/*.xml --report junit=out/logs.xml${flags}`);
    expect([total, sources.length, errors]).toEqual([1, 1, []]);
  }
  expect(codes(await project.report('scan out/logs.xml'))).toEqual(['not-a-source']);
  project.remove('out/r.xml');
  expect(codes(await project.report('scan out/*.xml'))).toEqual(['no-match']);
});

test("a glob over Surefire's whole folder finds no failure's trace in its other files", async () => {
  const rule = `${'-'.repeat(79)}\n`;
  const project = new Project({
    'shop.PayTest.txt': `${rule}Test set: shop.PayTest\n${rule}${TRACE}`,
    'failsafe-summary.xml': `<failsafe-summary result="255"><failureMessage>\n${TRACE}</failureMessage></failsafe-summary>`,
    'testng-results.xml': `<testng-results><class name="Pay"><test-method name="a" status="PASS">
      <exception><full-stacktrace>\n${TRACE}</full-stacktrace></exception>
      <reporter-output><line>INFO up</line><line>ERROR lost</line></reporter-output></test-method></class></testng-results>`,
  });
  expect(blamed(await project.report('scan *'))).toEqual(['Pay > a: lost']);
});

test('explain shows the records of a report at their lines', async () => {
  const { stdout } = await new Project({ 'r.xml': junit({ a: 'INFO up', b: 'ERROR lost' }) }).cli('explain r.xml');
  expect(stdout).toMatch(/3 .*info.*up.*4 .*error.*lost/s);
});
