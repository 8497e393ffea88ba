import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { line, noise } from '../support/lines.mjs';
import { Project, REPOSITORY } from '../support/project.mjs';
import { age, digest, outcome, started } from './started.mjs';

const isWindows = process.platform === 'win32';
const XZ = Buffer.from('\xfd7zXZ\0 and so on', 'latin1');
const ZIP = Buffer.from('PK\x03\x04 and so on', 'latin1');

function expectTrouble({ code, stderr }, words) {
  expect(code).toBe(2);
  expect(stderr.replace(/\s+/g, ' ')).toMatch(words);
  expect(stderr).not.toMatch(/^\s+at |fault of its own/m);
}

describe.skipIf(isWindows)('without permission', () => {
  /** Root may read anything, so it gives up its rights, once the command is loaded. */
  const SCRIPT = `
    const { runAsProcess } = require(${JSON.stringify(`${REPOSITORY}dist/cli.js`)});
    if (process.getuid() === 0) { process.setgid(65534); process.setuid(65534); }
    runAsProcess();`;

  function asUser(project, args) {
    fs.chmodSync(project.root, 0o777);
    return project.node(['-e', SCRIPT, 'logcheck', ...args.split(' ')]).done;
  }

  const outcomeAsUser = async (project) => digest(JSON.parse((await asUser(project, 'verify --format json')).stdout));

  function lock(project, name, mode = 0) {
    fs.chmodSync(project.path(name), mode);
    onTestFinished(() => fs.chmodSync(project.path(name), 0o755));
  }

  test.each([
    ['file', 'logs/a/app.log', 'logs/**/*.log'],
    ['folder', 'logs/a', 'logs/**/*.log'],
    ['folder that held a log of the default glob', 'logs/a', '--quiet'],
  ])('an unreadable %s is trouble, and the other logs are still checked', async (_, name, glob) => {
    const project = await started({ 'logs/a/app.log': noise(1), 'logs/b.log': '' }, glob);
    project.append('logs/b.log', line('ERROR', 'new'));
    lock(project, name);
    const result = await asUser(project, 'verify');
    expectTrouble(result, /logs\/a\/app.log cannot be read: permission denied/);
    expect(result.stdout).toContain('logs/b.log:1');
    expect(result.stdout).not.toContain('deleted');
  });

  test('a folder that cannot be listed is trouble under the default glob too, until it is left out as advised', async () => {
    const project = await started({ 'database/table': '', 'app.log': '' });
    lock(project, 'database');
    expectTrouble(await asUser(project, 'verify'), /database cannot be listed: permission denied.*"!database"/);
    for (const exclusion of ['!database', '!database/**']) {
      await project.cli(['start', exclusion]);
      expect(await outcomeAsUser(project)).toEqual({});
    }
  });

  test.each(['app.log.1', 'app.2026-01-05.log'])('an unreadable %s is trouble only if it is recent', async (name) => {
    const project = await started({ 'app.log': '', [name]: noise(1) }, 'app.log');
    lock(project, name);
    expect(await outcomeAsUser(project)).toEqual({});
    age(project, name, 0);
    expect(await outcomeAsUser(project)).toEqual({ errors: ['unreadable'] });
  });

  test('a read-only state folder stops start and mark, but not verify', async () => {
    const project = await started({ 'app.log': '' });
    lock(project, '.logcheck', 0o555);
    for (const command of ['start', 'mark one'])
      expectTrouble(await asUser(project, command), /\.logcheck cannot be written: permission denied.*--state/);
    expect(await asUser(project, 'verify')).toMatchObject({ code: 0, stderr: '' });
  });
});

test.skipIf(!fs.existsSync('/dev/full'))('a full disk is named, and the last snapshot stays whole', async () => {
  const project = await started({ 'app.log': '' });
  const { id } = JSON.parse(project.read('.logcheck/snapshot.json'));
  project.append('app.log', line('ERROR', 'new'));
  fs.symlinkSync('/dev/full', project.path(`.logcheck/snapshot.json.${process.pid}.tmp`));
  expectTrouble(await project.cli('start'), /cannot be written: the disk is full/);
  expect(await project.messages('verify')).toEqual(['new']);
  fs.symlinkSync('/dev/full', project.path(`.logcheck/journal-${id}.jsonl`));
  expectTrouble(await project.cli('mark one'), /cannot be written: the disk is full/);
});

test('a file in the place of the state folder is named', async () => {
  expectTrouble(await new Project({ '.logcheck': '' }).cli('start'), /\.logcheck cannot be written/);
});

test.each([
  ['cut off', (text) => text.slice(0, 40), /is damaged.*logcheck start/],
  ['empty', () => '', /is damaged/],
  ['of another shape', (text) => text.replace('"size":', '"length":'), /is damaged/],
  ['newer', (text) => text.replace('"version":1', '"version":2'), /newer logcheck. Upgrade/],
])('a snapshot that is %s is trouble, which start mends', async (_, spoil, words) => {
  const project = await started({ 'app.log': noise(1) });
  project.write('.logcheck/snapshot.json', spoil(project.read('.logcheck/snapshot.json')));
  expectTrouble(await project.cli('verify'), words);
  await project.cli('start');
  expect(await outcome(project)).toEqual({});
});

test('a folder named like a log is trouble where a glob names it, and a notice under the default', async () => {
  const project = new Project({ 'odd.log/inner.txt': '', 'app.log': line('ERROR', 'new') });
  expect(await outcome(project, 'scan *.log')).toEqual({ found: ['app.log:1 new'], errors: ['folder'] });
  expect(await outcome(project, 'scan')).toEqual({ found: ['app.log:1 new'], notices: ['folder'] });
  expect(await outcome(project, 'scan *')).toEqual({ found: ['app.log:1 new'] });
});

test.skipIf(isWindows)('a FIFO is skipped with a notice, and is no match for its glob', async () => {
  const project = await started({ 'app.log': '' }, '*.log');
  execFileSync('mkfifo', [project.path('pipe.log'), project.path('app.log.1')]);
  expect(await outcome(project)).toEqual({ notices: ['not-a-file'] });
  expect(await outcome(project, 'scan pipe.log')).toEqual({ notices: ['not-a-file'], errors: ['no-match'] });
});

const packed = gzipSync(noise(3000));
test.each([
  ['cut off', packed.subarray(0, -200), 'damaged-archive', /app.log.1.gz .* is cut off/],
  ['cut off in its header', packed.subarray(0, 3), 'damaged-archive', /is cut off/],
  ['damaged', Buffer.from(packed).fill(255, 5000, 5100), 'damaged-archive', /is damaged/],
  ['followed by text', Buffer.concat([packed, Buffer.from('\0ERROR hidden\n')]), 'damaged-archive', /not gzip/],
  ['a bomb', gzipSync(Buffer.alloc(80 * 2 ** 20, 0), { level: 9 }), 'gzip-bomb', /over 1,000 times/],
  ['really xz', XZ, 'unsupported-archive', /packed with xz/],
  ['really zip', ZIP, 'unsupported-archive', /packed with zip/],
])('a new archive that is %s is trouble, and the live log is still checked', async (_, bytes, code, words) => {
  const project = await started({ 'app.log': '' }, 'app.log');
  project.write('app.log.1.gz', bytes);
  project.write('app.log', line('ERROR', 'new'));
  const report = await project.report('verify');
  expect(digest(report)).toMatchObject({ found: ['app.log:1 new'], errors: [code] });
  expect(report.errors[0].message).toMatch(words);
  expectTrouble(await project.cli('scan -', { stdin: bytes }), /<stdin> cannot be read to its end/);
});

test('old archives that cannot be unpacked are no trouble, even when shifted', async () => {
  const files = { 'app.log': '', 'app.log.1.xz': XZ, 'app.log.2.gz': packed.subarray(0, -200) };
  const project = await started(files, 'app.log');
  project.move('app.log.2.gz', 'app.log.3.gz');
  project.move('app.log.1.xz', 'app.log.2.xz');
  expect(await outcome(project)).toEqual({});
});
