import { truncateSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { Check } from '../../src/operations/check';
import { Follower } from '../../src/operations/reading/follower';
import { verify } from '../../src/operations/verify';
import { Workspace } from '../../src/operations/workspace';
import { digest, outcome, started } from '../sources/started.mjs';
import { line, noise } from '../support/lines.mjs';

test('verify consumes nothing', async () => {
  const project = await started({ 'app.log': '' });
  project.append('app.log', line('ERROR', 'new'));
  const first = await project.cli('verify');
  expect(first).toMatchObject({ code: 1, stderr: '' });
  expect(await project.cli('verify')).toEqual(first);
});

test('a file that start did not cover is read whole, with a notice', async () => {
  const project = await started({ 'a.log': '', 'b.txt': line('ERROR', 'any age') }, 'a.log');
  expect(await outcome(project, 'verify --files b.txt')).toEqual({
    found: ['b.txt:1 any age'],
    notices: ['not-in-snapshot'],
  });
});

test('--settle waits for a line that comes late', async () => {
  const project = await started({ 'app.log': '' });
  const report = verify({ cwd: project.root, env: {}, settle: '200ms' });
  setTimeout(() => project.append('app.log', line('ERROR', 'late')), 20);
  expect(digest(await report)).toEqual({ found: ['app.log:1 late'] });
});

test('--settle gives up on a log that never rests, with a notice, and still checks it', async () => {
  const project = await started({ 'app.log': '' });
  project.append('app.log', line('ERROR', 'new'));
  const writer = setInterval(() => project.append('app.log', noise(1)), 5);
  onTestFinished(() => clearInterval(writer));
  expect(await outcome(project, 'verify --settle 200ms --settle-timeout 400ms')).toEqual({
    found: ['app.log:1 new'],
    notices: ['settle-timeout'],
  });
});

test.each([
  ['renamed', (project) => project.move('b.log', 'b.log.1')],
  [
    'copied and truncated',
    (project) => {
      project.write('b.log.1', project.read('b.log'));
      truncateSync(project.path('b.log'));
    },
  ],
])('logs that are %s while they are read give each error once', async (_, rotate) => {
  for (const chunk of [1, 2, 3]) {
    const project = await started({ 'a.log': '', 'b.log': line('ERROR', 'old') });
    project.append('a.log', line('ERROR', 'open').trimEnd());
    project.append('b.log', line('ERROR', 'first') + noise(20_000) + line('ERROR', 'last'));
    let chunks = 0;
    const onProgress = () => {
      if (++chunks !== chunk) return;
      rotate(project);
      project.append('a.log', ' and ended\n');
      project.append('b.log', noise(1));
    };
    const { findings, errors, notices } = await verify({ cwd: project.root, env: {}, onProgress });
    expect([...errors, ...notices]).toEqual([]);
    expect(findings.map(({ line }) => line)).toEqual([1, 2, 20_003]);
  }
});

test('a rotation between two generations of one reading loses nothing, and gives no notice', async () => {
  const project = await started({ 'app.log': noise(1) }, 'app.log');
  const rotate = (to, message) => {
    project.move('app.log', to);
    project.write('app.log', line('ERROR', message));
  };
  project.append('app.log', line('ERROR', 'a'));
  rotate('app.log-20260101', 'b');
  const onProgress = () => project.exists('app.log-20260102') || rotate('app.log-20260102', 'c');
  const { found, ...remarks } = digest(await verify({ cwd: project.root, env: {}, onProgress }));
  expect({ found: found.sort(), ...remarks }).toEqual({
    found: ['app.log-20260101:2 a', 'app.log-20260102:1 b', 'app.log:1 c'],
  });
});

function follow(project) {
  const workspace = Workspace.started({ cwd: project.root, env: {} });
  const check = new Check(workspace.settings);
  return { check, follower: new Follower(check, workspace.request, workspace.snapshot) };
}

test('a line that only the final poll ends has its true number', async () => {
  const project = await started({ 'app.log': noise(7) });
  const { check, follower } = follow(project);
  project.append('app.log', line('ERROR', 'open').trimEnd());
  await follower.poll(false);
  await follower.poll(true);
  expect(digest(await check.report())).toEqual({ found: ['app.log:8 open'] });
});

test('a follower reads each file that was rotated to an odd folder once', async () => {
  const project = await started({ 'app.log': noise(1) }, 'app.log');
  const { check, follower } = follow(project);
  for (const name of ['attic/app-1.log', 'attic/app-2.log', 'attic/app-3.log']) {
    project.append('app.log', line('ERROR', name));
    project.move('app.log', name);
    project.write('app.log', noise(1));
    await follower.poll(false);
    await follower.poll(false);
  }
  await follower.poll(true);
  expect(digest(await check.report())).toEqual({
    found: [1, 2, 3].map((n) => `attic/app-${n}.log:2 attic/app-${n}.log`),
  });
});
