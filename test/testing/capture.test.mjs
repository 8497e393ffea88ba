import { expect, test } from 'vitest';
import { installedProject } from '../support/installed.mjs';

/** Runs a script in a process of its own, whose real output can be seen. It hands back a value through `result`. */
async function runScript(body, files = {}) {
  const project = installedProject({
    'script.mjs': `
      import { writeFileSync } from 'node:fs';
      import { destination, openScope, start } from 'logcheck';
      const result = (value) => writeFileSync('result.json', JSON.stringify(value));
      const outcome = (promise) => promise.then(() => 'pass', (error) => error.report.findings.map(({ message }) => message));
      const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
      ${body}`,
    ...files,
  });
  const { code, stdout, stderr } = await project.node(['script.mjs']).done;
  if (code !== 0) throw new Error(stderr);
  return { project, stdout, stderr, result: JSON.parse(project.read('result.json')) };
}

test("the console's method gives the level, unless the text shows a worse one, and output still appears", async () => {
  const { result, stdout } = await runScript(`
    const logs = openScope();
    console.debug('a'); console.log('%d errors', 0); console.warn('c'); console.error(new TypeError('d'));
    console.assert(true, 'no'); console.assert(false, 'e'); console.log('2026-01-05 10:00:00 ERROR f');
    result((await logs.records()).map(({ source, level, message, exception }) => [source, level, message, exception]));`);
  expect(result).toEqual([
    ['<console>', 'debug', 'a', null],
    ['<console>', 'info', '0 errors', null],
    ['<console>', 'warn', 'c', null],
    ['<console>', 'error', 'TypeError: d', 'TypeError'],
    ['<console>', 'error', 'Assertion failed: e', null],
    ['<console>', 'error', 'f', null],
  ]);
  expect(stdout).toBe('a\n0 errors\n2026-01-05 10:00:00 ERROR f\n');
});

test('a stream that the config names is captured, and a console call is not counted twice', async () => {
  const { result } = await runScript(
    `const logs = openScope();
    process.stdout.write('free\\n'); process.stderr.write('chat'); process.stderr.write(Buffer.from('ter\\n')); console.warn('once');
    result(await outcome(logs.close()));`,
    { '.logcheck.yml': 'streams:\n  stderr: { failOn: any }\n' },
  );
  expect(result).toEqual(['chatter', 'once']);
});

test.each([
  ['pino', "const log = (await import('pino')).default(destination(process.stdout));"],
  [
    'winston',
    "const { createLogger, transports } = (await import('winston')).default; const log = createLogger({ transports: new transports.Stream({ stream: destination(process.stdout) }) });",
  ],
])('%s writes to the current scope through a destination, and verify learns of it', async (_, logger) => {
  const { project, result, stdout } = await runScript(`${logger}
    await start();
    const logs = openScope({ name: 'pay' });
    log.info('fine');
    await logs.expect('error:declined', () => log.error('declined'));
    log.error('broken');
    result(await outcome(logs.close()));`);
  expect(result).toEqual(['broken']);
  expect(stdout).toContain('fine');
  expect((await project.report('verify')).findings).toMatchObject([
    { source: '<logger>', message: 'broken', scope: 'pay' },
  ]);
});

test('concurrent scopes see only their own output', async () => {
  const { result } = await runScript(`
    const one = async (name) => {
      const logs = openScope({ name });
      await pause();
      console.error('from', name);
      await pause();
      return outcome(logs.close());
    };
    result(await Promise.all([one('a'), one('b'), one('c')]));`);
  expect(result).toEqual([['from a'], ['from b'], ['from c']]);
});

test('muted output is shown, in order, only when the scope fails', async () => {
  const { result, stdout } = await runScript(`
    const options = { mute: true, capture: ['console', 'stdout'] };
    const passing = openScope(options);
    await new Promise((resolve) => process.stdout.write('hidden\\n', resolve));
    await passing.close();
    const block = openScope();
    await block.mute(() => console.log('FATAL hidden too'));
    await block.close();
    const failing = openScope(options);
    console.log('one'); process.stdout.write('two\\n'); console.error('boom');
    result(await outcome(failing.close()));`);
  expect({ result, stdout }).toEqual({ result: ['boom'], stdout: 'one\ntwo\n' });
});

test('all that was patched is restored, in whatever order scopes close and also when they fail', async () => {
  const { result } = await runScript(`
    const state = () => [console.log, console.error, process.stdout.write, Object.hasOwn(process.stderr, 'write')];
    const before = state();
    const options = { capture: ['console', 'stdout', 'stderr'] };
    const [first, second] = [openScope(options), openScope(options)];
    console.error('boom');
    await outcome(first.close());
    const between = state();
    await outcome(second.close());
    result([between, state()].map((now) => now.map((value, index) => value === before[index])));`);
  expect(result).toEqual([Array(4).fill(false), Array(4).fill(true)]);
});

test("Node's own warnings are warnings", async () => {
  const { result } = await runScript(`
    const logs = openScope();
    process.emitWarning('old API', 'DeprecationWarning');
    await pause();
    result((await logs.records()).map(({ level }) => level));`);
  expect(result).toEqual(['warn']);
});

test('under "run", a scope takes its flags, and what the scope judged is not judged again as output', async () => {
  const project = installedProject({
    '.logcheck.yml': 'allow: [{ contains: once, max: 1 }]',
    'script.cjs': `
      const logs = require('logcheck').openScope();
      logs.allow('by the scope');
      for (const text of ['by the scope', 'by the flag', 'once']) console.error('ERROR', text);
      logs.close().then(() => console.error('ERROR afterwards'));`,
  });
  const args = ['run', '--allow', 'by the flag', '--report', 'json=out.json', '--', process.execPath, 'script.cjs'];
  expect((await project.spawn(args).done).stderr).toContain('ERROR by the scope');
  expect(JSON.parse(project.read('out.json')).findings).toMatchObject([{ message: 'afterwards' }]);
});
