import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { describe, expect, onTestFinished, test } from 'vitest';
import { run } from '../../src/operations/run';
import { digest, outcome, started } from '../sources/started.mjs';
import { line } from '../support/lines.mjs';
import { BIN, ENV, Project } from '../support/project.mjs';

const posixTest = test.skipIf(process.platform === 'win32');
const eventually = (look) => expect.poll(look, { timeout: 60_000, interval: 10 });
const FOR_EVER = 'setTimeout(() => {}, 120_000);';

const node = (script) => ['--', process.execPath, '-e', script];
const logcheck = (...args) => ['--', process.execPath, BIN, ...args];
const logs = (message) => `fs.appendFileSync('app.log', ${JSON.stringify(line('ERROR', message))});`;

/** The exit code and the digest of the report. */
async function ran(project, ...args) {
  const { code } = await project.cli(['run', '--report', 'json=report.json', ...args]);
  return { code, ...digest(JSON.parse(project.read('report.json'))) };
}

/** A process that has ended but has no parent to collect it still takes signals. */
function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

function endWithTest(pid) {
  onTestFinished(() => void (isRunning(pid) && process.kill(pid, 'SIGKILL')));
  return pid;
}

describe('output', () => {
  test('both streams and the logs are judged, and the report goes to stderr', async () => {
    const project = new Project({ 'app.log': line('ERROR', 'old') });
    const script = `console.log('ERROR out'); console.error('ERROR err'); ${logs('new')}`;
    expect(await ran(project, '--name', 'it', ...node(script))).toEqual({
      code: 1,
      found: ['<stdout>:1 out in it', '<stderr>:1 err in it', 'app.log:2 new in it'],
    });
    const { stdout, stderr } = await project.cli(['run', ...node(script)]);
    expect(stdout).toBe('ERROR out\n');
    expect(stderr).toMatch(/^ERROR err\n.*3 problems/s);
  });

  test('standard input reaches the command, and its answer comes back while it runs', async () => {
    const { child, output, done } = new Project().spawn([
      'run',
      '--quiet',
      ...node('process.stdin.pipe(process.stdout)'),
    ]);
    child.stdin.write('no newline');
    await eventually(() => output.stdout).toBe('no newline');
    child.stdin.end();
    expect(await done).toEqual({ code: 0, stdout: 'no newline', stderr: '' });
  });

  test('binary output passes through unchanged', async () => {
    const bytes = randomBytes(1_000_000);
    const { child, done } = new Project({ data: bytes }).spawn([
      'run',
      ...node(`process.stdout.write(fs.readFileSync('data'))`),
    ]);
    child.stdout.setEncoding('hex');
    expect((await done).stdout === bytes.toString('hex')).toBe(true);
  });

  test('a slow reader holds the command back', async () => {
    let [total, backlog] = [0, 0];
    const stdout = new Writable({
      write(chunk, _, done) {
        total += chunk.length;
        backlog = Math.max(backlog, this.writableLength);
        setTimeout(done, 3);
      },
    });
    const argv = node(`process.stdout.write('${'x'.repeat(99)}\\n'.repeat(80_000))`).slice(1);
    const flags = { scope: {}, capture: true, mute: false, failFast: false };
    await run({ cwd: new Project().root, env: ENV, argv, ...flags, outputs: { stdout, stderr: stdout } });
    await once(stdout.end(), 'finish');
    expect(total).toBe(8_000_000);
    expect(backlog).toBeLessThan(2_000_000);
  });

  test.each([
    ['INFO', 0],
    ['ERROR', 1],
  ])('a closed pipe does not change the code when the last line is %s', async (level, code) => {
    const { child, done } = new Project().spawn([
      'run',
      ...node(`console.log('word\\n'.repeat(50_000) + '${level} last')`),
    ]);
    child.stdout.destroy();
    expect(await done).toMatchObject({ code, stderr: expect.stringContaining('50,001 new lines') });
  });

  posixTest('a command may open /dev/stderr and /dev/stdout by name', async () => {
    expect(
      await ran(new Project(), '--', 'sh', '-c', 'echo ERROR a > /dev/stdout; echo ERROR b > /dev/stderr'),
    ).toEqual({
      code: 1,
      found: ['<stdout>:1 a', '<stderr>:1 b'],
    });
  });

  test('the config can forbid all output on a stream', async () => {
    const project = new Project({ '.logcheck.yml': 'streams:\n  stderr: { failOn: any }\n' });
    expect((await ran(project, ...node(`console.log('a'); console.error('b')`))).found).toEqual(['<stderr>:1 b']);
  });

  test('--no-capture leaves the output to the command, and needs a log', async () => {
    const project = new Project();
    const args = ['run', '--no-capture', ...node(`console.log('ERROR unseen')`)];
    expect(await project.spawn(args).done).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('No log matches'),
    });
    project.write('app.log', '');
    expect(await project.spawn(args).done).toMatchObject({ code: 0, stdout: 'ERROR unseen\n' });
  });

  test.each([
    ['nothing on a pass', '', 0],
    ['everything on a finding', logs('new'), 1],
    ['everything when the command fails', 'process.exitCode = 3', 3],
  ])('--mute shows %s, and leaves no file behind', async (_, ending, code) => {
    const project = new Project({ 'temp/.keep': '' });
    const env = { TMPDIR: project.path('temp'), TEMP: project.path('temp') };
    const script = `console.log([...Array(400_000).keys()].join('\\n')); console.error('aside'); ${ending}`;
    const result = await project.spawn(['run', '--mute', ...node(script)], { env }).done;
    expect(result.code).toBe(code);
    expect(result.stdout === (code ? `${[...Array(400_000).keys()].join('\n')}\n` : '')).toBe(true);
    expect(result.stderr.startsWith('aside\n')).toBe(code !== 0);
    expect(readdirSync(project.path('temp')).filter((name) => name !== 'node-compile-cache')).toEqual(['.keep']);
  });
});

describe('the end of the command', () => {
  test('its code beats that of the findings, which are still reported', async () => {
    expect(await ran(new Project(), ...node(`${logs('new')} process.exit(7)`))).toEqual({
      code: 7,
      found: ['app.log:1 new'],
      notices: ['command-failed'],
    });
  });

  posixTest.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
    ['SIGHUP', 129],
  ])('%s is forwarded, and gives the code %i', async (signal, code) => {
    const { child, output, done } = new Project().spawn(['run', ...node(`console.log('ready'); ${FOR_EVER}`)]);
    await eventually(() => output.stdout).toBe('ready\n');
    child.kill(signal);
    expect(await done).toMatchObject({ code, stderr: expect.stringContaining('No problems') });
  });

  posixTest('what it logs while it handles a signal is judged', async () => {
    const script = `process.on('SIGTERM', () => { ${logs('at shutdown')} process.exit() }); console.log('ready'); ${FOR_EVER}`;
    const { child, output, done } = new Project().spawn(['run', ...node(script)]);
    await eventually(() => output.stdout).toBe('ready\n');
    child.kill('SIGTERM');
    expect(await done).toMatchObject({ code: 1, stderr: expect.stringContaining('at shutdown') });
  });

  test.each([
    ['is silent', FOR_EVER],
    ['never stops writing', `process.stderr.on('error', () => {}); setInterval(() => console.error('tick'), 5)`],
  ])('run does not wait for a background process that keeps the pipes and %s', async (_, background) => {
    const script = `
      const child = child_process.spawn(process.execPath, ['-e', ${JSON.stringify(background)}], { stdio: 'inherit', detached: true });
      child.unref();
      console.log(child.pid);`;
    const { code, stdout } = await new Project().spawn(['run', ...node(script)]).done;
    expect(isRunning(endWithTest(Number(stdout)))).toBe(true);
    expect(code).toBe(0);
  });

  test.each([['no-such-command'], ['./folder'], ['']])(
    'the command "%s" cannot start, which gives 2',
    async (command) => {
      const { code, stderr } = await new Project({ 'folder/file': '' }).spawn(['run', '--fail-fast', '--', command])
        .done;
      expect(code).toBe(2);
      expect(stderr).toContain(`"${command}" cannot be started`);
    },
  );

  test.each([
    ['a log', logs('new'), 'app.log:1 new'],
    ['its output', `console.log('ERROR new');`, '<stdout>:1 new'],
  ])('--fail-fast ends the whole process tree at an error in %s', async (_, failure, finding) => {
    const grandchild = `fs.writeFileSync('pid', String(process.pid)); ${failure} ${FOR_EVER}`;
    const script = `child_process.spawn(process.execPath, ['-e', ${JSON.stringify(grandchild)}], { stdio: 'inherit', detached: true }); ${FOR_EVER}`;
    const project = new Project();
    expect(await ran(project, '--fail-fast', ...node(script))).toEqual({
      code: 1,
      found: [finding],
      notices: ['stopped'],
    });
    const pid = endWithTest(Number(project.read('pid')));
    await eventually(() => isRunning(pid)).toBe(false);
  });

  posixTest('--fail-fast kills a command that ignores the request to end', async () => {
    const script = `process.on('SIGTERM', () => {}); ${logs('new')} ${FOR_EVER}`;
    expect(await ran(new Project(), '--fail-fast', ...node(script))).toMatchObject({ code: 1, notices: ['stopped'] });
  });

  test('--fail-fast lets an expected error pass', async () => {
    const script = `${logs('declined')} setTimeout(() => {}, 700)`;
    expect(await ran(new Project(), '--fail-fast', '--expect', 'error:declined', ...node(script))).toEqual({ code: 0 });
  });
});

describe('scopes', () => {
  test('a run inside start leaves the snapshot alone, and what it excused stays excused', async () => {
    const project = await started({ 'app.log': '' }, 'app.log');
    project.append('app.log', line('ERROR', 'before'));
    const rotates = `fs.renameSync('app.log', 'app.log.1');`;
    const expecting = ['--name', 'one', '--expect', 'error:alpha', '--expect', 'error:beta', '--allow', 'reset'];
    expect(await ran(project, ...expecting, ...node(logs('alpha') + rotates + logs('beta') + logs('reset')))).toEqual({
      code: 0,
    });
    await ran(project, '--name', 'two', ...node(`${logs('reset')} console.log('ERROR printed')`));
    expect(await outcome(project)).toEqual({
      found: ['app.log.1:1 before', 'app.log:3 reset in two', '<stdout>:1 printed in two'],
    });
  });

  test('an unmet expectation fails the run, and the verify after it', async () => {
    const project = await started({ 'app.log': '' });
    const { code, stderr } = await project.cli([
      'run',
      '--expect',
      'error:declined',
      ...node(`console.log('WARN slow')`),
    ]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/expected:.*declined.*logged:.*warn "slow"/s);
    expect((await project.report('verify')).findings).toMatchObject([{ kind: 'expectation' }]);
  });

  test('a mark inside a run needs no start', async () => {
    const project = new Project();
    const script = `child_process.execFileSync(process.execPath, [${JSON.stringify(BIN)}, 'mark', 'inner', '--allow', 'beta']);`;
    expect(await ran(project, ...node(logs('alpha') + script + logs('beta') + logs('c')))).toEqual({
      code: 1,
      found: ['app.log:1 alpha', 'app.log:3 c in inner'],
    });
    expect(project.exists('.logcheck/snapshot.json')).toBe(false);
  });

  test('a run inside a run has each error reported once, under its own name', async () => {
    const project = await started({ 'app.log': '' });
    const inner = logcheck('run', '--name', 'inner', ...node(`${logs('logged')} console.log('ERROR printed')`));
    const found = ['<stdout>:1 printed in inner', 'app.log:1 logged in inner'];
    expect((await ran(project, '--name', 'outer', ...inner)).found.sort()).toEqual(found);
    expect((await outcome(project)).found.sort()).toEqual(found);
  });

  test('what an inner run expected is excused in the outer one, as often as it was expected', async () => {
    const inner = logcheck(
      'run',
      '--expect',
      'error:alpha',
      '--expect',
      'error:beta',
      ...node(`${logs('alpha')} console.log('ERROR beta')`),
    );
    expect(await ran(new Project(), ...inner)).toEqual({ code: 0 });
    const script = `child_process.spawnSync(process.execPath, ${JSON.stringify(inner.slice(2))}, { stdio: 'inherit' });`;
    expect(await ran(new Project(), ...node(`${script} console.log('ERROR beta')`))).toEqual({
      code: 1,
      found: ['<stdout>:2 beta'],
    });
  });

  test('an outer run can expect what an inner one allowed', async () => {
    const inner = logcheck('run', '--allow', 'reset', ...node(`console.log('ERROR reset')`));
    expect(await ran(new Project(), '--expect', 'error:reset', ...inner)).toEqual({ code: 0 });
  });

  test('a flood of errors on a stream is counted exactly', async () => {
    const project = new Project();
    await ran(project, ...node(`console.log('ERROR again\\n'.repeat(2500))`));
    expect(JSON.parse(project.read('report.json')).total).toBe(2500);
  });
});
