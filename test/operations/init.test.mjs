import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { line, noise } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

test('it says which format it saw in each log, and writes a config that covers them', async () => {
  const project = new Project({
    'logs/a.log': noise(2),
    'logs/b.jsonl': '{"level":"info","msg":"up"}\n',
    'logs/notes.txt': 'not a log\n',
    'plain.log': 'hello\n',
    'app/[id]/empty.log': '',
    'node_modules/x/x.log': noise(1),
  });
  const { code, stdout, stderr } = await project.cli('init');
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  for (const row of [
    /a\.log +text/,
    /b\.jsonl +JSON lines/,
    /plain\.log +no levels seen/,
    /empty\.log +empty/,
    /npx logcheck start/,
  ])
    expect(stdout).toMatch(row);
  const { errors, sources } = await project.report('scan');
  expect(errors).toEqual([]);
  expect(sources.map(({ name }) => name).sort()).toEqual([
    'app/[id]/empty.log',
    'logs/a.log',
    'logs/b.jsonl',
    'plain.log',
  ]);
});

test('with no logs yet, the config keeps the default glob', async () => {
  const project = new Project();
  expect((await project.cli('init')).stdout).toContain('Found no logs yet');
  expect(parse(project.read('.logcheck.yml'))).toEqual({ failOn: 'error' });
});

test('a suggested rule can be pasted at the end of its config', async () => {
  const project = new Project({ 'a.log': line('ERROR', 'payment 1 declined') });
  await project.cli('init');
  project.append('.logcheck.yml', (await project.cli('scan')).stdout.split('.logcheck.yml:\n')[1].split('\n\n')[0]);
  expect(await project.messages('scan')).toEqual([]);
});

test.each(['.logcheck.yml', '.logcheck.yaml'])('it never overwrites %s', async (name) => {
  const project = new Project({ [name]: 'broken: [' });
  const { code, stderr } = await project.cli('init');
  expect([code, project.read(name)]).toEqual([2, 'broken: [']);
  expect(stderr).toContain(`${name} exists already`);
});
