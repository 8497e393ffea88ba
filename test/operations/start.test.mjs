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
  expect(await outcome(project)).toEqual({});
  expect(readdirSync(project.path('.logcheck'))).toEqual(['.gitignore', 'snapshot.json']);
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
  expect(await outcome(project, 'verify --state one')).toEqual({ found: ['app.log:1 between'] });
  expect(await outcome(project, 'verify --state .two')).toEqual({});
});
