import { expect, test } from 'vitest';
import manifest from '../../package.json';
import { line, noise } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const COMMANDS = ['start', 'verify', 'scan', 'run', 'watch', 'mark', 'baseline', 'explain', 'merge', 'init'];

test('--version prints the version of the package', async () => {
  expect(await new Project().cli('--version')).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: '' });
});

test.each(COMMANDS)('the help names %s, and its own help has examples and fits 80 columns', async (command) => {
  const project = new Project();
  expect((await project.cli('--help')).stdout).toContain(`\n  ${command} `);
  const { code, stdout, stderr } = await project.cli([command, '--help']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toContain(`Examples:\n  logcheck ${command}`);
  expect(stdout.split('\n').filter((row) => row.length > 80)).toEqual([]);
});

test.each([
  ['verfy', 'verify'],
  ['scan --failon warn', '--fail-on'],
  ['scan --fail-on eror', '"error"'],
  ['scan --format xml', 'junit'],
  ['scan --report out.xml', 'NAME=FILE'],
  ['scan --max-findings many', 'whole number'],
  ['scan --shard 5/4', '2/4'],
  ['verify', 'logcheck start'],
  ['mark', 'logcheck mark NAME'],
])('"%s" exits 2 with the mend on stderr', async (args, mend) => {
  const { code, stdout, stderr } = await new Project({ 'app.log': noise(1) }).cli(args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toContain(mend);
});

test.each(['verify', 'scan --nonsense', 'scan missing.log'])('"%s" still prints one JSON object', async (args) => {
  const report = await new Project().report(args);
  expect(report).toMatchObject({ version: 1, verdict: 'error', total: 0 });
  expect(report.errors).toHaveLength(1);
});

test('a pass prints one line, and nothing under --quiet', async () => {
  const project = new Project({ 'app.log': noise(2) + line('WARN', 'slow') });
  expect(await project.cli('scan')).toEqual({
    code: 0,
    stdout: '✔ No problems · 3 lines in 1 file · 1 warning\n',
    stderr: '',
  });
  expect(await project.cli('scan --quiet')).toEqual({ code: 0, stdout: '', stderr: '' });
});

test.each([
  [{ terminal: { isTTY: true } }, '', true],
  [{}, '', false],
  [{ env: { FORCE_COLOR: '1' } }, '', true],
  [{ env: { FORCE_COLOR: '0' }, terminal: { isTTY: true } }, '', false],
  [{ env: { NO_COLOR: '1' }, terminal: { isTTY: true } }, '', false],
  [{ env: { FORCE_COLOR: '1' } }, ' --no-color', false],
])('colour with %j and "%s" is %s', async (options, flag, coloured) => {
  const project = new Project({ 'app.log': line('ERROR', 'red') });
  const { stdout } = await project.cli(`scan${flag}`, { ...options, env: { TERM: 'xterm', ...options.env } });
  expect(stdout.includes('\x1b[')).toBe(coloured);
});

test('a terminal that waits over a second is shown progress, which is then wiped', async () => {
  const project = new Project({ 'app.log': '' });
  await project.cli('start');
  const { stderr } = await project.cli('verify --settle 1500ms', { terminal: { isTTY: true }, env: { TERM: 'xterm' } });
  expect(stderr).toContain('Waiting for the logs');
  expect(stderr.endsWith('\r\x1b[K')).toBe(true);
});

test('a closed pipe does not change the exit code', async () => {
  const { child, done } = new Project({ 'app.log': line('ERROR', 'lost').repeat(2000) }).spawn([
    'scan',
    '--format',
    'json',
  ]);
  child.stdout.destroy();
  expect(await done).toMatchObject({ code: 1, stderr: '' });
});

test("a report is never written over a log's archive, though nothing of that was read", async () => {
  const project = new Project({ 'app.log': '', 'app.log.1': line('ERROR', 'old') });
  await project.cli('start');
  expect((await project.cli('verify --report json=app.log.1')).stderr).toContain('one of the logs');
  expect(project.read('app.log.1')).toContain('old');
});

test('a report is never written over a log', async () => {
  const log = line('ERROR', 'kept');
  const project = new Project({ 'app.log': log });
  expect(await project.cli('scan --report text=app.log')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('one of the logs'),
  });
  expect(project.read('app.log')).toBe(log);
});
