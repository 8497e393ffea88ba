import { linkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { line, noise, TRACE } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const payment = (id) =>
  `2026-01-05 10:00:01.120 ERROR [main] Pay - payment ${id} declined\n${TRACE}\tat a.B.c(B.java:1)\n`;
const LOG = line('WARN', 'slow') + payment(4711) + payment(12) + line('FATAL', 'a < b & "c" ]]> ``` \x08');
const scan = (flags, log = LOG) => new Project({ 'logs/api.log': log }).cli(`scan ${flags}`.trim());
const word = (number) =>
  number.toString(26).replace(/./g, (digit) => 'ghijklmnopqrstuvwxyzGHIJKL'[Number.parseInt(digit, 26)]);
const kinds = (count, tail = '') =>
  Array.from({ length: count }, (_, index) => line('ERROR', `kind ${word(index)}${tail}`)).join('');

test('the text report has one example of each kind, a rule, and what was read', async () => {
  expect(await scan('', line('WARN', 'slow') + payment(4711) + payment(12))).toEqual({
    code: 1,
    stderr: '',
    stdout: `logs/api.log:2  error  ×2
  │ 2026-01-05 10:00:01.120 ERROR [main] Pay - payment 4711 declined
  │ java.lang.IllegalStateException: no gateway
  │     at com.shop.Pay.charge(Pay.java:41)
  │     … 2 more lines

If this is expected, add to .logcheck.yml:
allow:
  - template: "payment <*> declined"
    level: error
    logger: "Pay"
    exception: "java.lang.IllegalStateException"
    cause: "no gateway"
    exact: true

✖ 2 problems of 1 kind · 11 lines in 1 file · 1 warning
`,
  });
});

test('kinds come worst first', async () => {
  expect((await scan('--fail-on warn')).stdout.match(/^logs\S+ {2}\w+/gm)).toEqual([
    'logs/api.log:12  fatal',
    'logs/api.log:2  error',
    'logs/api.log:1  warn',
  ]);
});

test('a JSON record is led by its message', async () => {
  expect((await scan('', '{"level":50,"msg":"lost"}\n')).stdout).toContain('  │ lost\n  │ {"level"');
});

test('on a terminal, records are wrapped to its width and rules are not', async () => {
  const project = new Project({ 'a.log': line('ERROR', 'long '.repeat(40)) });
  const { stdout } = await project.cli('scan --no-color', { terminal: { isTTY: true, columns: 80 } });
  expect(stdout.split('\n').filter((row) => row.length > 80)).toEqual([expect.stringContaining('- template:')]);
});

test('a log with no levels is pointed out even on a pass', async () => {
  const { code, stdout } = await scan('', 'hello\n');
  expect(code).toBe(0);
  expect(stdout).toMatch(/^! No line of logs\/api.log showed a level.*"pattern"/);
});

test('the JSON report has the documented fields, and leaves out those that do not apply', async () => {
  const log = payment(4711);
  const finding = {
    kind: 'level',
    source: 'logs/api.log',
    line: 1,
    endLine: 5,
    level: 'error',
    logger: 'Pay',
    exception: 'java.lang.IllegalStateException',
    timestamp: '2026-01-05 10:00:01.120',
    message: 'payment 4711 declined',
    cause: 'no gateway',
    text: log.trimEnd(),
    fingerprint: expect.stringMatching(/^[\da-f]{16}$/),
  };
  const { fingerprint, level, logger, exception, cause } = finding;
  const template = 'payment <*> declined';
  expect(JSON.parse((await scan('--format json', log)).stdout)).toEqual({
    version: 1,
    fingerprintVersion: 2,
    verdict: 'fail',
    total: 1,
    findings: [finding],
    groups: [
      {
        fingerprint,
        formerFingerprint: expect.stringMatching(/^[\da-f]{16}$/),
        template,
        cause,
        level,
        logger,
        exception,
        count: 1,
        example: finding,
        suggestion: { template, level, logger, exception, cause, exact: true },
      },
    ],
    sources: [{ name: 'logs/api.log', format: 'text', bytes: log.length, lines: 5 }],
    rules: [],
    expectations: [],
    notices: [],
    errors: [],
    warnings: 0,
    allowed: 0,
    read: 'whole',
    failOnUnusedRules: false,
  });
});

test('--max-findings cuts the list, and not the total or the groups', async () => {
  const { total, findings, groups } = JSON.parse((await scan('--format json --max-findings 1')).stdout);
  expect([total, findings.length, groups.map(({ count }) => count)]).toEqual([3, 1, [1, 2]]);
});

/** The names of the elements of a document. It throws where the document is not well-formed XML. */
function elementsOf(xml) {
  const text = '(?:[^<&"]|&#\\d+;)*';
  const token = new RegExp(`<(/?)([\\w-]+)(?: \\w+="${text}")*(/?)>${text}`, 'gy');
  const body = xml.replace('<?xml version="1.0" encoding="UTF-8"?>\n', '');
  const tokens = [...body.matchAll(token)];
  expect(tokens.map(([whole]) => whole).join('')).toBe(body);
  const open = [];
  for (const [, closing, name, empty] of tokens) {
    if (closing) expect(open.pop()).toBe(name);
    else if (!empty) open.push(name);
  }
  expect(open).toEqual([]);
  return tokens.filter(([, closing]) => !closing).map(([, , name]) => name);
}

test('JUnit has a failing case with a name of its own for each kind', async () => {
  const { stdout } = await scan('--format junit', LOG + payment(1).replace('Pay -', 'Till -'));
  expect(elementsOf(stdout).filter((name) => name === 'failure')).toHaveLength(3);
  expect(new Set(stdout.match(/<testcase [^>]*/g)).size).toBe(3);
  expect(stdout).toContain('tests="3" failures="3" errors="0"');
});

test('JUnit has one passing case on a pass, and an error when the check is incomplete', async () => {
  const frame = (...inner) => ['testsuites', 'testsuite', 'testcase', ...inner, 'system-out'];
  expect(elementsOf((await scan('--format junit', noise(1))).stdout)).toEqual(frame());
  expect(elementsOf((await scan('--format junit none.log')).stdout)).toEqual(frame('error'));
});

test('Code Quality has a complete entry for each kind and each error', async () => {
  const entries = JSON.parse((await scan('--format gitlab --fail-on warn ./logs/api.log none.log')).stdout);
  expect(entries.map(({ severity, location }) => [severity, location.path, location.lines.begin])).toEqual([
    ['critical', 'logs/api.log', 12],
    ['major', 'logs/api.log', 2],
    ['minor', 'logs/api.log', 1],
    ['blocker', 'none.log', 1],
  ]);
  expect(new Set(entries.map(({ fingerprint }) => fingerprint)).size).toBe(4);
  expect(entries[1]).toMatchObject({
    description: 'error: payment 4711 declined (×2). Cause: no gateway',
    check_name: 'logcheck/level',
  });
});

test('in Markdown, log text cannot leave its code block', async () => {
  const { stdout } = await scan('--format markdown', `${line('ERROR', '<img> @team')}  \`\`\`\n  <b>\n`);
  const prose = stdout.replace(/^(`{3,})\w+\n.*?\n\1$/gms, '');
  expect(stdout).toMatch(/^## ❌ logcheck: 1 problem of 1 kind\n/);
  expect(prose).not.toMatch(/<img>|@team|<b>|```/);
});

test('Markdown stays well under the size at which GitHub drops a summary', async () => {
  const { stdout } = await scan('--format markdown', kinds(300, ' long'.repeat(800)));
  expect(Buffer.byteLength(stdout)).toBeLessThan(512 * 1024);
  expect(stdout).toMatch(/… and \d+ more kinds\./);
});

test('--report writes what --format prints, and creates folders', async () => {
  const project = new Project({ 'a.log': LOG });
  for (const format of ['text', 'json', 'markdown', 'junit', 'gitlab', 'html']) {
    const { stdout } = await project.cli(`scan --format ${format} --report ${format}=out/${format}/r`);
    expect(project.read(`out/${format}/r`)).toBe(stdout);
  }
});

test('a report that cannot be written exits 2, and the others say so too', async () => {
  const project = new Project({ 'a.log': noise(1) });
  const { code, stderr } = await project.cli('scan --report json=r.json --report html=a.log/r.html');
  expect([code, JSON.parse(project.read('r.json')).verdict]).toEqual([2, 'error']);
  expect(stderr).toContain('a.log/r.html cannot be written');
});

test('a trace inside a JSON record is shown on lines of its own', async () => {
  const stack = 'TypeError: no C:\\new\n    at pay (/app/pay.js:3:9)\n    at main (/app/main.js:1:1)';
  const project = new Project({ 'app.log': JSON.stringify({ level: 50, msg: 'lost', err: { stack } }) });
  expect((await project.cli('scan')).stdout).toContain('no C:\\\\new\n  │     at pay (/app/pay.js:3:9)\n');
});

test("JUnit has a time everywhere, and no attribute that xUnit's schema refuses", async () => {
  const { stdout } = await scan('--format junit logs/api.log none.log');
  const attributes = [...stdout.matchAll(/<(test\w+) ([^>]*)/g)].map(
    ([, name, rest]) => `${name} ${rest.replace(/="[^"]*"/g, '')}`,
  );
  expect([...new Set(attributes)]).toEqual([
    'testsuites name tests failures errors time',
    'testsuite name tests failures errors time skipped',
    'testcase classname name time',
  ]);
});

test.each(['text', 'markdown', 'html'])('%s names the config that is in use', async (format) => {
  const project = new Project({ 'ci/logs.yml': '', 'a.log': LOG });
  const { stdout } = await project.cli(`scan a.log --config ci/logs.yml --report ${format}=r`);
  for (const text of [stdout, project.read('r')]) expect(text).toContain('add to ci/logs.yml');
});

test.each(['text', 'markdown', 'html', 'junit', 'gitlab'])(
  '%s shows a cause that lies deep in a trace',
  async (format) => {
    const log = `${payment(1)}Caused by: java.net.SocketException: reset\n\tat a.B.c(B.java:1)\n`;
    expect((await scan(`--format ${format}`, log)).stdout).toMatch(/Cause: .*SocketException: reset/);
  },
);

test("GitHub's annotation shows the cause", async () => {
  const project = new Project({ 'a.log': 'level=error msg="request failed" err="no such table"\n' });
  const { stdout } = await project.cli('scan', { env: { GITHUB_ACTIONS: 'true' } });
  expect(stdout).toMatch(/^::error .*%0ACause: no such table%0A/m);
});

const BEFORE =
  ['one', 'two', 'three', 'password=hunter22 ##[error]'].map((text) => line('INFO', text)).join('') + payment(1);

test.each(['text', 'markdown', 'html', 'json', 'junit', 'gitlab'])(
  '--context shows the lines before an example in %s, masked and inert',
  async (format) => {
    const { stdout } = await scan(`--format ${format} --context 2`, BEFORE);
    expect(stdout).toMatch(/- three.*password=\[redacted]/s);
    expect(stdout).not.toMatch(/- two|hunter22|##\[/);
  },
);

test("--context shows the lines before an example in GitHub's annotation", async () => {
  const { stdout } = await new Project({ 'a.log': BEFORE }).cli('scan --context 2', {
    env: { GITHUB_ACTIONS: 'true' },
  });
  expect(stdout).toMatch(/^::error .*%0ABefore it:%0A.*- three%0A.*password=\[redacted] ## \[error]$/m);
});

test('HTML has three lines of context by default, and the text beside it none', async () => {
  const project = new Project({ 'a.log': BEFORE });
  expect((await project.cli('scan --report html=r.html')).stdout).not.toContain('three');
  expect(project.read('r.html').match(/- (?:one|two|three)/g)).toEqual(['- two', '- three']);
});

test.each([
  ['no-levels', 'hello\n', 'showed a level'],
  ['suspect-lines', `${noise(1)}worker crashed\n`, 'worker crashed'],
  ['markers-off', '10:00:01 INFO app - logcheck: expect error\n', 'not obeyed'],
  ['binary', '\x7fELF\0\0\0\0', 'binary file'],
])('--quiet does not hide the notice %s', async (_, log, words) => {
  const project = new Project({ 'a.log': log, 'b.log': noise(1) });
  const { code, stdout } = await project.cli('scan --quiet');
  expect([code, stdout]).toEqual([0, expect.stringContaining(words)]);
  expect(stdout).not.toContain('No problems');
  expect((await project.cli('scan --format gitlab')).stderr).toContain(words);
  expect((await project.cli('baseline *.log --quiet')).stdout).toContain(words);
});

test('--quiet does not hide that a pipe gave nothing', async () => {
  const { code, stdout } = await new Project().cli('scan - --quiet', { stdin: '' });
  expect([code, stdout]).toEqual([0, expect.stringContaining('Standard input was empty')]);
});

test('--quiet hides notices about rules', async () => {
  const project = new Project({ 'a.log': noise(1), '.logcheck.yml': 'allow: unused' });
  expect(await project.cli('scan --quiet')).toEqual({ code: 0, stdout: '', stderr: '' });
});

test('a report is not written over a log that has another name too, or that could not be read', async () => {
  const project = new Project({ 'a.log': LOG, 'b.log': 'PK\x03\x04' });
  linkSync(project.path('a.log'), project.path('other'));
  for (const file of ['other', 'b.log'])
    expect((await project.cli(`scan --report json=${file}`)).stderr).toContain('it is one of the logs');
  expect((await project.cli('verify --report json=a.log')).stderr).toContain('it is one of the logs');
  expect([project.read('a.log'), project.read('b.log')]).toEqual([LOG, 'PK\x03\x04']);
});
