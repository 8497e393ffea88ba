import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { digest } from '../sources/started.mjs';
import { line } from '../support/lines.mjs';
import { ENV, Project, REPOSITORY } from '../support/project.mjs';

const NODE = process.env.LOGCHECK_WINDOWS_NODE;
const OLD = line('ERROR', 'old');

/** Under wine, node.exe cannot use a pipe from outside, so its output goes to a file. */
function windowsNode(project, args) {
  const env = { ...ENV, WINEDEBUG: '-all', NODE_SKIP_PLATFORM_CHECK: '1' };
  const fd = openSync(project.path('output.txt'), 'w');
  const { status } = spawnSync('wine', [NODE, ...args], { cwd: project.root, env, stdio: ['ignore', fd, fd] });
  closeSync(fd);
  return { code: status, output: project.read('output.txt') };
}

const logcheck = (project, ...args) => windowsNode(project, [join(REPOSITORY, 'bin/logcheck.js'), ...args]);
const outcome = (project, ...args) => digest(JSON.parse(logcheck(project, ...args, '--format', 'json').output));

describe.runIf(NODE)('node.exe under wine', () => {
  // Wine sets itself up at its first use, and says so in the output.
  beforeAll(() => void spawnSync('wine', [NODE, '--version'], { env: ENV, stdio: 'ignore' }));

  test('the default glob and its exclusions take no notice of case', () => {
    const project = new Project({ 'Server.LOG': line('ERROR', 'found'), 'logs/Vendor/x.log': OLD });
    expect(outcome(project, 'scan', '!LOGS\\vendor')).toEqual({ found: ['Server.LOG:1 found'] });
  });

  test('a backslash before braces separates folders', () => {
    const project = new Project({
      'logs/a.log': line('ERROR', 'a'),
      'logs/b.log': line('ERROR', 'b'),
      'logs/c.log': OLD,
    });
    expect(outcome(project, 'scan', 'logs\\{a,b}.log')).toEqual({ found: ['logs/a.log:1 a', 'logs/b.log:1 b'] });
  });

  test('a report does not overwrite a log that it names in another case', () => {
    const project = new Project({ 'logs/app.log': OLD });
    const { code, output } = logcheck(project, 'scan', '--report', 'json=LOGS\\App.log');
    expect(project.read('logs/app.log')).toBe(OLD);
    expect(code).toBe(2);
    expect(output.replace(/\s+/g, ' ')).toContain('one of the logs');
  });

  test('a log that is named in another case is followed through rotations and marks', () => {
    const project = new Project({ 'logs/app.log': OLD });
    expect(logcheck(project, 'start', 'logs\\APP.log').code).toBe(0);
    project.append('logs/app.log', line('ERROR', 'first'));
    expect(logcheck(project, 'mark', 'later').code).toBe(0);
    project.move('logs/app.log', 'logs/App.LOG.2');
    project.gzip('logs/App.LOG.2');
    project.write('logs/APP.log.1', line('ERROR', 'second'));
    project.write('logs/app.log', line('ERROR', 'third'));
    expect(outcome(project, 'verify')).toEqual({
      found: ['logs/App.LOG.2.gz:2 first', 'logs/APP.log.1:1 second in later', 'logs/app.log:1 third in later'],
    });
  });

  test('an empty log that was renamed is found by its file id', () => {
    const project = new Project({ 'app.log': '' });
    logcheck(project, 'start', 'app.log');
    project.append('app.log', line('ERROR', 'moved'));
    project.move('app.log', 'previous.txt');
    project.write('app.log', '');
    expect(outcome(project, 'verify')).toEqual({ found: ['previous.txt:1 moved'] });
  });

  test('a snapshot that was taken on Linux is verified there', async () => {
    const project = new Project({ 'logs/app.log': OLD });
    await project.cli('start logs/*.log');
    project.append('logs/app.log', line('ERROR', 'new'));
    expect(outcome(project, 'verify')).toEqual({ found: ['logs/app.log:2 new'] });
  });

  test("run judges a command's output and its logs, and passes on its exit code", () => {
    const project = new Project({
      'app.js': `console.log(${JSON.stringify(line('ERROR', 'printed'))});
        require('fs').writeFileSync('App.Log', ${JSON.stringify(line('ERROR', 'logged'))});
        process.exitCode = 7;`,
    });
    const { code } = logcheck(project, 'run', '--report', 'json=r.json', '--', `Z:${NODE}`, 'app.js');
    expect(code).toBe(7);
    expect(digest(JSON.parse(project.read('r.json'))).found.sort()).toEqual(['<stdout>:1 printed', 'App.Log:1 logged']);
  });
});
