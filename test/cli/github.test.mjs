import { expect, test } from 'vitest';
import { line, noise, TRACE } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

function inActions(project, args, cwd) {
  const env = {
    GITHUB_ACTIONS: 'true',
    GITHUB_WORKSPACE: project.root,
    GITHUB_STEP_SUMMARY: project.path('summary.md'),
  };
  return project.cli(args, { env, cwd });
}

const commands = (text) => text.split('\n').filter((row) => row.startsWith('::'));
const failed = line('ERROR', 'failed');

test('each kind gets one annotation, with its data and properties escaped', async () => {
  const log = 'ERROR: 100% lost, 3: times\n  more\n'.repeat(2);
  expect(commands((await inActions(new Project({ 'a,b.log': log }), 'scan')).stdout)).toEqual([
    '::error file=a%2Cb.log,line=1,title=error ×2%3A 100%25 lost%2C 3%3A times::a,b.log:1%0AERROR: 100%25 lost, 3: times%0A  more',
  ]);
});

test('annotations come worst first, and stay within the limits', async () => {
  const many = (level) => [...'ghijklmnopqr'].map((word) => line(level, `${word} ${'%long '.repeat(900)}`)).join('');
  const project = new Project({ 'a.log': many('WARN') + many('ERROR') + line('FATAL', 'dead') });
  const rows = commands((await inActions(project, 'scan --fail-on warn')).stdout);
  expect(rows.map((row) => row.split(' ')[0])).toEqual([...Array(10).fill('::error'), ...Array(10).fill('::warning')]);
  expect(rows[0]).toContain('title=fatal');
  expect(Math.max(...rows.map((row) => row.split('::')[2].length))).toBeLessThanOrEqual(4096);
});

test.each([
  ['Java', failed + TRACE, 'api/src/main/java/com/shop/Pay.java', 41],
  [
    'Python',
    `${failed}Traceback (most recent call last):\n  File "/app/main.py", line 3, in <module>\n    pay()\n  File "/app/shop/pay.py", line 8, in pay\n    get()\n  File "/venv/site-packages/x/main.py", line 9, in get\nKeyError: 1\n`,
    'shop/pay.py',
    8,
  ],
  [
    'Node',
    `${failed}Error: x\n    at get (/app/node_modules/x/main.js:1:2)\n    at pay (file:///app/src/pay.mjs:6:53)\n    at /app/main.js:2:1\n`,
    'src/pay.mjs',
    6,
  ],
  [
    'JSON',
    `${JSON.stringify({ level: 50, msg: 'x', err: { stack: 'Error: x\n    at pay (C:\\app\\src\\new.js:6:53)' } })}\n`,
    'src/new.js',
    6,
  ],
  ['Go', 'panic: x\n\ngoroutine 1 [running]:\nmain.pay()\n\t/build/shop/pay.go:17 +0x1d\n', 'shop/pay.go', 17],
  ['Ruby', "/app/lib/pay.rb:4:in `pay': x (RuntimeError)\n\tfrom /app/main.rb:9:in `<main>'\n", 'lib/pay.rb', 4],
  [
    'PHP',
    'PHP Fatal error:  Uncaught Exception: x in /app/src/Pay.php:12\nStack trace:\n#0 /app/main.php(3): pay()\n#1 {main}\n',
    'src/Pay.php',
    12,
  ],
  [
    '.NET',
    `${failed}System.Exception: x\n   at Shop.Pay.Charge(Int32 id) in D:\\a\\shop\\Shop\\Pay.cs:line 27\n`,
    'Shop/Pay.cs',
    27,
  ],
])('a %s trace puts the annotation on the innermost line of the repository', async (_, log, file, number) => {
  const callers = Object.fromEntries(['py', 'js', 'rb', 'php'].map((ending) => [`main.${ending}`, '']));
  const project = new Project({ 'a.log': log, [file]: '', ...callers });
  const [row] = commands((await inActions(project, 'scan')).stdout);
  expect(row).toContain(`::error file=${file},line=${number},`);
});

test('a frame that fits two files leaves the annotation on the log, named from the workspace', async () => {
  const project = new Project({ 'app/a.log': failed + TRACE, 'a/com/shop/Pay.java': '', 'b/com/shop/Pay.java': '' });
  expect(commands((await inActions(project, 'scan', 'app')).stdout)[0]).toContain('file=app/a.log,line=1,');
});

test('JSON on stdout stays pure, and the annotations go to stderr', async () => {
  const { stdout, stderr } = await inActions(new Project({ 'a.log': failed }), 'scan --format json');
  expect([JSON.parse(stdout).total, commands(stderr).length]).toEqual([1, 1]);
});

test('an incomplete check is annotated', async () => {
  const { code, stdout } = await inActions(new Project(), 'verify');
  expect(code).toBe(2);
  expect(stdout).toMatch(/^::error title=logcheck could not finish::There is no snapshot/);
});

test('the job summary is appended to, on a pass as well', async () => {
  const project = new Project({ 'a.log': noise(2), 'summary.md': 'Earlier step' });
  expect(commands((await inActions(project, 'scan')).stdout)).toEqual([]);
  expect(project.read('summary.md')).toMatch(/^Earlier step\n## ✅ logcheck: No problems\n\n2 lines in 1 file\n/);
});

test('a summary that is nearly full gets the verdict alone', async () => {
  const earlier = 'x'.repeat(1024 * 1024 - 100);
  const project = new Project({ 'a.log': failed, 'summary.md': earlier });
  await inActions(project, 'scan');
  expect(project.read('summary.md').slice(earlier.length)).toBe(
    '\n## ❌ logcheck: 1 problem of 1 kind\n\n1 line in 1 file\n',
  );
});

test('a summary that cannot be written does not change the verdict', async () => {
  const { code, stderr } = await inActions(new Project({ 'a.log': noise(1), 'summary.md/x': '' }), 'scan');
  expect(code).toBe(0);
  expect(stderr).toContain('The job summary cannot be written');
});
