import { expect, onTestFinished, test } from 'vitest';
import { currentScope, LogcheckError, openScope } from '../../src/index';
import { line, TRACE } from '../support/lines.mjs';
import { Project, REPOSITORY } from '../support/project.mjs';

/** A started project, with a way to log to its file and to open scopes in it. */
async function setUp(files = {}) {
  const project = new Project({ 'app.log': line('ERROR', 'old'), ...files });
  await project.cli('start');
  const open = (options) => {
    const scope = openScope({ cwd: project.root, env: {}, capture: [], timeout: 0, ...options });
    onTestFinished(() => scope.close().catch(() => {}));
    return scope;
  };
  return { project, open, log: (level, message) => project.append('app.log', line(level, message)) };
}

test('check rejects with the record, and then starts afresh', async () => {
  const { project, open, log } = await setUp();
  const logs = open({ name: 'checkout' });
  await logs.check();
  log('ERROR', 'payment lost');
  const error = await logs.check().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(LogcheckError);
  expect(error.message).toMatch(/app\.log:2 {2}error {2}in "checkout"\n.*payment lost/);
  await logs.close();
  expect((await project.report('verify')).findings).toMatchObject([{ message: 'payment lost', scope: 'checkout' }]);
});

test("expect excuses its records, there and in verify, and gives the work's result", async () => {
  const { project, open, log } = await setUp();
  const logs = open();
  const work = () => {
    log('ERROR', 'declined');
    log('WARN', 'retry 2');
    return 7;
  };
  expect(await logs.expect(['error', { level: 'warn', regex: /RETRY \d/i }], work)).toBe(7);
  await logs.close();
  log('ERROR', 'declined');
  expect((await project.report('verify')).findings).toMatchObject([{ line: 4 }]);
});

test.each([
  ['missing', ['ERROR'], 'not logged'],
  ['misordered', ['WARN', 'ERROR'], 'out of order'],
  ['surplus', ['ERROR', 'ERROR', 'WARN'], 'one too many'],
  ['unexpected', ['ERROR', 'WARN', 'FATAL'], 'fatal'],
])('expect rejects once for a %s record, and verify fails too', async (_, levels, said) => {
  const { project, open, log } = await setUp();
  const logs = open();
  await expect(logs.expect(['error', 'warn'], () => levels.map((level) => log(level, 'declined')))).rejects.toThrow(
    said,
  );
  await logs.close();
  expect((await project.cli('verify')).code).toBe(1);
});

test('expect waits for a record that comes later', async () => {
  const { project, open, log } = await setUp();
  await open().expect('error:late', () => setTimeout(() => log('ERROR', 'late'), 100), { timeout: '60s' });
  expect(await project.report('verify')).toMatchObject({ verdict: 'pass', allowed: 1 });
});

test('an error in the work is the failure, and its expected records stay excused', async () => {
  const { project, open, log } = await setUp();
  const logs = open();
  const work = () => {
    log('ERROR', 'declined');
    throw new RangeError('its own');
  };
  await expect(logs.expect(['error', 'warn'], work)).rejects.toThrow(RangeError);
  await logs.close();
  expect(await project.messages('verify')).toEqual([]);
});

test('allow excuses everything, or what matches, for a block or for the scope', async () => {
  const { project, open, log } = await setUp();
  const logs = open({ allow: ['from the options'] });
  await logs.allow(() => project.append('app.log', line('FATAL', 'anything') + TRACE));
  await logs.allow(['reset', /time(d )?out/], () => ['reset', 'timed out', 'inside'].map((text) => log('ERROR', text)));
  logs.allow({ contains: 'flaky', level: 'error' });
  for (const text of ['reset', 'flaky', 'from the options']) log('ERROR', text);
  const { report } = await logs.close().catch((error) => error);
  expect(report.findings.map(({ message }) => message)).toEqual(['inside', 'reset']);
  expect(await project.messages('verify')).toEqual(['inside', 'reset']);
});

test('records gives every level unmasked with true lines, and clear forgets and excuses them', async () => {
  const { project, open, log } = await setUp();
  const logs = open();
  log('DEBUG', 'password=not-a-real-one');
  project.append('app.log', line('ERROR', 'charge') + TRACE);
  expect(await logs.records()).toMatchObject([
    { source: 'app.log', line: 2, level: 'debug', message: 'password=not-a-real-one', logger: 'com.shop.Service' },
    { line: 3, level: 'error', exception: 'java.lang.IllegalStateException' },
  ]);
  await logs.clear();
  expect(await logs.records()).toEqual([]);
  await logs.close();
  expect(await project.messages('verify')).toEqual([]);
});

test('a scope and its blocks survive rotation', async () => {
  const { project, open, log } = await setUp();
  const logs = open({ name: 'rotating' });
  await logs.expect(['error:first', 'error:second'], () => {
    log('ERROR', 'first');
    project.move('app.log', 'app.log.1');
    log('ERROR', 'second');
  });
  log('ERROR', 'third');
  await expect(logs.close()).rejects.toThrow('1 problem');
  project.gzip('app.log.1');
  expect((await project.report('verify')).findings).toMatchObject([{ message: 'third', scope: 'rotating' }]);
});

test('what an inner scope answered for does not fail the outer one', async () => {
  const { project, open, log } = await setUp();
  const outer = open({ name: 'outer' });
  outer.allow('known');
  const inner = open({ name: 'inner' });
  expect(currentScope()).toBe(inner);
  for (const text of ['known', 'inside']) log('ERROR', text);
  await expect(inner.close()).rejects.toThrow('1 problem');
  expect(currentScope()).toBe(outer);
  await outer.close();
  expect((await project.report('verify')).findings).toMatchObject([{ message: 'inside', scope: 'inner' }]);
});

test('a record that one scope expects does not fail another that shares the file', async () => {
  const { open, log } = await setUp();
  const [one, other] = await Promise.all([Promise.resolve().then(open), Promise.resolve().then(open)]);
  await one.expect('error', () => log('ERROR', 'declined'));
  await expect(other.close()).resolves.toBeUndefined();
});

test("the config's rules apply, but its expectations and unused rules are left to verify", async () => {
  const { open, log } = await setUp({
    '.logcheck.yml': 'allow: [known, never]\nexpect: [audit]\nfailOnUnusedRules: true\n',
  });
  const logs = open();
  log('ERROR', 'known');
  await expect(logs.close()).resolves.toBeUndefined();
});

test('a scope needs no snapshot, and writes none', async () => {
  const project = new Project();
  const logs = openScope({ cwd: project.root, env: {}, capture: [] });
  project.write('new.log', line('ERROR', 'boom'));
  await expect(logs.close()).rejects.toThrow('boom');
  expect(project.exists('.logcheck')).toBe(false);
});

test('a log that cannot be read is no pass', async () => {
  const { project, open } = await setUp();
  const logs = open({ files: 'dir.log' });
  project.write('dir.log/inside', '');
  await expect(logs.check()).rejects.toThrow('could not be checked');
});

test.each([
  [['eror'], '"error"'],
  [[{ contain: 'x' }], '"contains"'],
  [[{}], 'no condition'],
  [[{ contains: '' }], 'not empty'],
  [[{ regex: /x|/ }], 'empty string'],
])('expect(%j) says what to write', async (expected, mend) => {
  const { open } = await setUp();
  await expect(open().expect(expected, () => {})).rejects.toThrow(mend);
});

test('a closed scope refuses further calls, and may be closed again', async () => {
  const { open } = await setUp();
  const logs = open();
  await logs.close();
  await logs.close();
  await expect(logs.check()).rejects.toThrow('is closed');
  expect(currentScope).toThrow('No logcheck scope');
});

test('a block that is not awaited excuses nothing after it, and one that never ends fails the scope', async () => {
  const { open, log } = await setUp();
  const logs = open();
  logs.allow(() => log('ERROR', 'fine'));
  log('ERROR', 'after the block');
  await expect(logs.check()).rejects.toThrow(/after the block.*1 problem/s);
  logs.mute(() => new Promise(() => {}));
  await expect(logs.close()).rejects.toThrow('Put "await"');
});

test("a scope takes start's flags, and finds a snapshot in a folder above", async () => {
  const project = new Project({ '.git/HEAD': '', 'packages/a/app.log': '' });
  await project.cli('start --fail-on warn --allow known');
  const logs = openScope({ cwd: project.path('packages/a'), env: {}, capture: [], timeout: 0 });
  await logs.expect('error', () => project.append('packages/a/app.log', line('ERROR', 'declined')));
  project.append('packages/a/app.log', line('ERROR', 'known') + line('WARN', 'slow'));
  await expect(logs.close()).rejects.toThrow(/slow.*1 problem/s);
  expect(await project.messages('verify')).toEqual(['slow']);
});

test("one worker's allowance of everything does not excuse what failed another's test", async () => {
  const { project, open } = await setUp();
  const worker = `
    const logs = require(${JSON.stringify(REPOSITORY)}).openScope({ name: 'other worker' });
    require('node:fs').appendFileSync('app.log', ${JSON.stringify(line('ERROR', 'real'))});
    logs.close();`;
  const logs = open();
  await logs.mute(async () => {
    await project.node(['-e', worker]).done;
    project.append('app.log', line('ERROR', 'muted'));
  });
  await logs.close();
  expect(await project.messages('verify')).toEqual(['real']);
});
