import { expect, test } from 'vitest';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const LOG = line('WARN', 'slow');

test.each(['.logcheck.yml', '.logcheck.yaml'])('%s is found from below, and paths start at it', async (name) => {
  const project = new Project({ [name]: 'files: logs/*.log\nfailOn: warn', 'logs/a.log': LOG, 'src/deep/x': '' });
  const { findings } = await project.report('scan', { cwd: 'src/deep' });
  expect(findings).toMatchObject([{ source: 'logs/a.log', message: 'slow' }]);
  await project.cli('start', { cwd: 'src/deep' });
  expect([project.exists('.logcheck'), project.exists('src/deep/.logcheck')]).toEqual([true, false]);
});

test('the nearest config wins', async () => {
  const project = new Project({ '.logcheck.yml': 'failOn: warn', 'a/.logcheck.yml': '', 'a/a.log': LOG });
  expect(await project.messages('scan', { cwd: 'a' })).toEqual([]);
});

test.each(['repo/.git/HEAD', 'repo/.git'])('the search stops at the folder that has %s', async (git) => {
  const project = new Project({ '.logcheck.yml': 'failOn: warn', [git]: '', 'repo/a.log': LOG });
  expect(await project.messages('scan', { cwd: 'repo' })).toEqual([]);
});

test('two configs in one folder are refused, under GitHub Actions too', async () => {
  const project = new Project({ '.logcheck.yml': '', '.logcheck.yaml': '' });
  const { code, stderr } = await project.cli('scan', { env: { GITHUB_ACTIONS: 'true' } });
  expect(code).toBe(2);
  expect(stderr).toContain('both exist');
});

test('--config names a config, with its baseline beside it, and suggestions name it', async () => {
  const project = new Project({
    'ci/logs.yml': 'files: ../*.log\nfailOn: warn',
    'ci/.logcheck-baseline.yml': 'allow: old',
    'a.log': LOG + line('ERROR', 'old'),
  });
  expect(await project.messages('scan --config ci/logs.yml')).toEqual(['slow']);
  expect((await project.cli('scan --config ci/logs.yml')).stdout).toContain('add to ci/logs.yml:');
});

test.each([
  ['none.yml', 'it does not exist'],
  ['folder', 'it is not a file'],
])('--config %s exits 2 and says that %s', async (name, reason) => {
  const { code, stderr } = await new Project({ 'folder/x': '' }).cli(`scan --config ${name}`);
  expect(code).toBe(2);
  expect(stderr).toContain(`${name}  cannot be read: ${reason}`);
});
