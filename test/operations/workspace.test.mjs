import { utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Workspace } from '../../src/operations/workspace';
import { outcome, started } from '../sources/started.mjs';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const logging = (file, message) => [
  ...['run', '--', process.execPath, '-e', 'fs.appendFileSync(...process.argv.slice(1))'],
  ...[file, line('ERROR', message)],
];

test('a verified snapshot neither narrows a later run nor lends it its open mark, and its logs are still read', async () => {
  const project = await started({ 'a.txt': '', 'a.log': '' }, 'a.txt', 'a.log');
  await project.cli('mark down --allow corrupt');
  expect(await project.messages(logging('a.log', 'corrupt'))).toEqual([]);
  expect(await project.messages('verify')).toEqual([]);
  for (const file of ['b.log', 'a.log', 'a.txt'])
    expect(await project.messages(logging(file, 'corrupt')), file).toEqual(['corrupt']);
});

test('test hooks take the flags of an open snapshot, and none of a verified one', async () => {
  const project = await started({ 'a.log': '' }, '--no-fail-on-exception');
  const failOnException = () => Workspace.ofTests({ cwd: project.root, env: {} }).settings.policy.failOnException;
  expect(failOnException()).toBe(false);
  await project.cli('verify');
  expect(failOnException()).toBe(true);
});

test('a verify in the middle of a mark leaves it open for the next verify', async () => {
  const project = await started({ 'a.log': '' });
  await project.cli('mark declines --expect error:declined');
  expect((await project.cli('verify')).code).toBe(1);
  project.append('a.log', line('ERROR', 'declined'));
  expect(await outcome(project)).toEqual({});
});

test.each([[[]], [['a.log']]])('after start %j, verify --config reads the files of that config too', async (globs) => {
  const project = await started({ 'a.log': '', 'b.txt': '', 'ci.yml': 'files: b.txt' }, ...globs);
  project.append('a.log', line('ERROR', 'a'));
  project.append('b.txt', line('ERROR', 'b'));
  expect(await outcome(project, 'verify --config ci.yml')).toEqual({
    found: ['a.log:1 a', 'b.txt:1 b'],
    notices: ['not-in-snapshot'],
  });
});

test('a file that joins the config after start is read, and the default glob may then match nothing', async () => {
  const project = await started({ 'b.txt': line('ERROR', 'b') });
  project.write('.logcheck.yml', 'files: b.txt');
  expect(await outcome(project)).toEqual({ found: ['b.txt:1 b'], notices: ['not-in-snapshot'] });
});

test('files that were named to start beat the config that it had', async () => {
  const project = await started({ 'a.log': '', 'b.txt': line('ERROR', 'b'), '.logcheck.yml': 'files: b.txt' }, 'a.log');
  expect(await outcome(project)).toEqual({});
  expect(await outcome(project, 'verify --config .logcheck.yml')).toEqual({});
});

const monorepo = (files) => new Project({ '.git/HEAD': '', 'api/app.log': line('ERROR', 'old'), ...files });

test.each([
  ['no config', {}],
  ['a config of its own', { 'api/.logcheck.yml': 'files: app.log' }],
])("in a package with %s, verify finds the repository's snapshot", async (_, files) => {
  const project = monorepo(files);
  await project.cli('start');
  project.append('api/app.log', line('ERROR', 'new'));
  expect(await project.messages('verify', { cwd: 'api' })).toEqual(['new']);
});

test("a package's own snapshot wins, until it is verified and the repository takes a later one", async () => {
  const project = monorepo();
  await project.cli('start');
  utimesSync(project.path('.logcheck/snapshot.json'), 1000, 1000);
  project.append('api/app.log', line('ERROR', 'before the package started'));
  await project.cli('start', { cwd: 'api' });
  project.append('api/app.log', line('ERROR', 'yesterday'));
  for (const _ of [1, 2]) expect(await project.messages('verify', { cwd: 'api' })).toEqual(['yesterday']);
  utimesSync(project.path('api/.logcheck/journal-verified'), 2000, 2000);
  await project.cli('start');
  project.append('api/app.log', line('ERROR', 'today'));
  expect(await project.messages('verify', { cwd: 'api' })).toEqual(['today']);
});

test("verify says when the repository's snapshot covers no log of the package", async () => {
  const project = new Project({ '.git/HEAD': '', 'web/app.log': '', 'api/app.log': '', 'ci/logs.yml': '' });
  await project.cli('start web/*.log');
  project.append('api/app.log', line('ERROR', 'unread'));
  const noticesOf = async (args, cwd) => (await project.report(args, { cwd })).notices.map(({ code }) => code);
  expect(await noticesOf('verify', 'api')).toEqual(['parent-snapshot']);
  expect(await noticesOf('verify', 'web')).toEqual([]);
  expect(await noticesOf('verify --config ci/logs.yml', '.')).toEqual([]);
});

test('a snapshot outside the repository is not found', async () => {
  const project = new Project({ 'app.log': '', 'repo/.git/HEAD': '' });
  await project.cli('start');
  expect((await project.report('verify', { cwd: 'repo' })).errors).toMatchObject([{ code: 'no-snapshot' }]);
});
