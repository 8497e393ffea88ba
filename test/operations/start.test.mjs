import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { outcome, started } from '../sources/started.mjs';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

test('start prints one line, and its folder ignores itself', async () => {
  const project = new Project({ 'a.log': '', 'b.log': '', 'b.log.1': '' });
  const stdout = 'Snapshot of 2 logs matching *.log. Run the tests, then "logcheck verify".\n';
  expect(await project.cli('start *.log')).toEqual({ code: 0, stdout, stderr: '' });
  expect(project.read('.logcheck/.gitignore')).toBe('*\n');
});

test('a second start forgets the lines and the scopes before it', async () => {
  const project = await started({ 'app.log': '' });
  await project.cli('mark one --expect error');
  project.append('app.log', line('ERROR', 'a') + line('ERROR', 'b'));
  await project.cli('start');
  expect(readdirSync(project.path('.logcheck'))).toEqual(['.gitignore', 'snapshot.json']);
  expect(await outcome(project)).toEqual({});
});

test('verify has the flags of start, unless it is given others', async () => {
  const project = await started({ 'app.log': '' }, '--fail-on', 'warn', '--allow', 'known');
  project.append('app.log', line('WARN', 'slow') + line('ERROR', 'known'));
  expect(await project.messages('verify')).toEqual(['slow']);
  expect(await project.messages('verify --fail-on error')).toEqual([]);
});

test('two state folders hold two snapshots, and no glob reads them', async () => {
  const project = await started({ 'app.log': '' }, '**/*', '--state', 'one');
  project.append('app.log', line('ERROR', 'between'));
  await project.cli('start app.log', { env: { LOGCHECK_STATE: '.two' } });
  expect(await project.report('verify --state one')).toMatchObject({ total: 1, sources: [{ name: 'app.log' }] });
  expect(await outcome(project, 'verify --state .two')).toEqual({});
});

test('a second start names the logs whose new lines nobody verified, even outside its own globs', async () => {
  const project = await started({ 'a.log': '', 'b.log': '', 'c.txt': '' });
  project.append('a.log', line('ERROR', 'never verified'));
  const { code, stderr } = await project.cli('start c.txt');
  expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringMatching(/never verified.* added to a\.log\./s) });
});

test('a second start says that it drops scopes', async () => {
  const project = await started({ 'a.log': '' });
  await project.cli('mark one --expect error');
  expect((await project.report('start')).notices).toMatchObject([{ code: 'unverified' }]);
});

test.each([
  ['nothing was logged', async () => {}],
  ['the last snapshot is damaged', async (project) => project.write('.logcheck/snapshot.json', '{')],
  [
    'the last snapshot was verified',
    async (project) => {
      project.append('a.log', line('ERROR', 'seen'));
      await project.cli('verify');
      project.append('a.log', line('ERROR', 'between two suites'));
    },
  ],
])('a second start has no notice when %s', async (_, between) => {
  const project = await started({ 'a.log': '' });
  await between(project);
  expect(await project.cli('start')).toMatchObject({ code: 0, stderr: '' });
});
