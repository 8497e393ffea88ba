import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { stopTree } from '../../src/operations/command/process-tree';
// Loaded before any platform is faked, as modules outlast this file.
import '../../src/operations/verify';
import { withForwardSlashes } from '../../src/sources/discovery/glob';
import { isOneOfFiles } from '../../src/sources/file-id';
import { line, noise } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';
import { age, outcome, started } from './started.mjs';

/** Has `alter` change each result of stat. */
function alterStats(alter) {
  const real = { statSync: fs.statSync, fstatSync: fs.fstatSync };
  for (const [name, stat] of Object.entries(real)) {
    fs[name] = (...args) => {
      const stats = stat(...args);
      if (stats) alter(stats);
      return stats;
    };
  }
  syncBuiltinESMExports();
  onTestFinished(() => {
    Object.assign(fs, real);
    syncBuiltinESMExports();
  });
}

function runOn(platform) {
  const real = Object.getOwnPropertyDescriptor(process, 'platform');
  Object.defineProperty(process, 'platform', { ...real, value: platform });
  onTestFinished(() => void Object.defineProperty(process, 'platform', real));
}

const sourcesOf = async (project, args) => (await project.report(args)).sources.map(({ name }) => name);
const MIXED_CASE = { 'Server.LOG': '', 'logs/App.log': '', 'logs/Vendor/x.log': '', 'Node_Modules/y.log': '' };

describe.each(['win32', 'darwin'])('on %s', (platform) => {
  test.each([
    ['scan', ['Server.LOG', 'logs/App.log', 'logs/Vendor/x.log']],
    ['scan !LOGS/vendor !server.log', ['logs/App.log']],
    ['scan L*/**/*.LOG !**/VENDOR/**', ['logs/App.log']],
    ['scan logs/app.log logs/APP.log', ['logs/App.log']],
  ])('"%s" takes no notice of case', async (args, read) => {
    runOn(platform);
    expect(await sourcesOf(new Project(MIXED_CASE), args)).toEqual(read);
  });

  test.each(['APP.LOG.1', 'App.log.OLD', 'App-1.LOG', 'attic/APP-before.txt'])(
    'a log that was copied to %s and emptied is followed',
    async (name) => {
      runOn(platform);
      const project = await started({ 'app.log': 'ERROR old\n' }, 'App.Log');
      project.write(name, 'ERROR old\nERROR first\n');
      project.write('app.log', 'ERROR second\n');
      expect(await outcome(project)).toEqual({ found: [`${name}:2 first`, 'app.log:1 second'] });
    },
  );

  test("an entry's settings apply whatever the case of its path", async () => {
    runOn(platform);
    const project = new Project({
      'Error.log': 'oops\n',
      '.logcheck.yml': 'files: [{ path: error.LOG, failOn: any }]',
    });
    expect(await outcome(project, 'scan')).toEqual({ found: ['Error.log:1 oops'] });
  });
});

describe.runIf(process.platform === 'linux')('where names differ by case', () => {
  test('globs on Linux heed it', async () => {
    expect(await sourcesOf(new Project(MIXED_CASE), 'scan !logs/vendor !Node_Modules')).toEqual([
      'logs/App.log',
      'logs/Vendor/x.log',
    ]);
  });

  test('two such files on macOS are both read', async () => {
    runOn('darwin');
    const project = new Project({ 'a/app.log': '', 'a/App.log': '', 'A/app.log': '' });
    expect(await sourcesOf(project, 'scan')).toEqual(['A/app.log', 'a/App.log', 'a/app.log']);
  });
});

test.each([
  ['linux', 'logs\\{a,b}.log', 'logs/{a,b}.log'],
  ['win32', 'logs\\{a,b}\\*.log', 'logs/{a,b}/*.log'],
  ['win32', 'logs\\[ab].log', 'logs/[ab].log'],
  ['win32', 'logs\\(a|b).log', 'logs/(a|b).log'],
  ['win32', 'logs\\app\\[1\\]*.log', 'logs/app\\[1\\]*.log'],
  ['win32', 'app\\(*.log', 'app\\(*.log'],
  ['linux', 'app\\[1]*.log', 'app\\[1]*.log'],
  ['linux', 'a\\{b\\}*.log', 'a\\{b\\}*.log'],
])('on %s the glob %s means %s', (platform, written, meant) => {
  runOn(platform);
  expect(withForwardSlashes(written)).toBe(meant);
});

describe('where a name keeps its time of birth', () => {
  function bornAt(time) {
    runOn('win32');
    alterStats((stats) => {
      if (typeof stats.ino === 'bigint') stats.birthtimeNs = BigInt(time(stats)) * 1_000_000n;
    });
  }

  test.each([
    ['before start', -10_000],
    ['after start', 1000],
  ])('a rolled log is found though its successor seems born %s, as it was', async (_, offset) => {
    const time = Date.now() + offset;
    bornAt(() => time);
    const project = await started({}, 'app.log');
    project.write('app-1.log', line('ERROR', 'rolled'));
    age(project, 'app-1.log', -5);
    project.write('app.log', noise(1));
    age(project, 'app.log', -6);
    expect(await outcome(project)).toEqual({ found: ['app-1.log:1 rolled'], notices: ['assumed-rotation'] });
  });

  test('the file that winston goes on in is found though it seems born before start', async () => {
    const time = Date.now() - 10_000;
    bornAt(() => time);
    const project = await started({}, 'app.log');
    project.write('app.log', noise(1));
    project.write('app1.log', line('ERROR', 'next'));
    expect((await outcome(project)).found).toEqual(['app1.log:1 next']);
  });

  test('an empty log is followed to a name that gives it another time of birth', async () => {
    let time = 1;
    bornAt(() => time);
    const project = await started({ 'app.log': '' }, 'app.log');
    project.append('app.log', line('ERROR', 'moved'));
    project.move('app.log', 'previous.txt');
    project.write('app.log', '');
    time = 2;
    expect(await outcome(project)).toEqual({ found: ['previous.txt:1 moved'] });
  });
});

test.each([2n ** 53n + 1n, 2n ** 63n, 2n ** 64n - 2n ** 40n])(
  'a renamed log is found among inodes from %i',
  async (base) => {
    alterStats((stats) => {
      const inode = base + BigInt(stats.ino);
      stats.ino = typeof stats.ino === 'bigint' ? BigInt.asIntN(64, inode) : Number(inode);
    });
    const project = await started({ 'app.log': line('ERROR', 'old') }, 'app.log');
    project.append('app.log', line('ERROR', 'new'));
    project.move('app.log', 'previous.txt');
    project.write('app.log', '');
    expect(await outcome(project)).toEqual({ found: ['previous.txt:2 new'] });
  },
);

test.runIf(process.platform !== 'win32').each([
  [0, true],
  [1, false],
])('on Windows, when taskkill exits with %i, that the processes were stopped is %s', async (code, stopped) => {
  const project = new Project({ taskkill: `#!/bin/sh\n[ ${code} = 0 ] && kill "$2"\n` });
  fs.chmodSync(project.path('taskkill'), 0o755);
  const { child, done } = project.node(['-e', 'setInterval(() => {}, 1000)']);
  vi.stubEnv('PATH', project.root);
  onTestFinished(() => void vi.unstubAllEnvs());
  runOn('win32');
  expect(await stopTree(child.pid)).toBe(stopped);
  await done;
});

test('a file is the same under another name that leads to it, and only then', () => {
  const project = new Project({ 'app.log': '', 'other.log': '' });
  fs.linkSync(project.path('app.log'), project.path('alias.json'));
  const isLog = (name) => isOneOfFiles(project.path(name), [project.path('gone.log'), project.path('app.log')]);
  expect(['app.log', 'alias.json', 'gone.log'].map(isLog)).toEqual([true, true, true]);
  expect(['other.log', 'new.json'].map(isLog)).toEqual([false, false]);
  alterStats((stats) => {
    stats.ino = 0n;
  });
  project.write('App.log', '');
  expect(['App.log', 'other.log'].map(isLog)).toEqual([true, false]);
});
