import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { outcome, started } from '../sources/started.mjs';
import { line } from '../support/lines.mjs';
import { REPOSITORY } from '../support/project.mjs';

/** Journals scopes that each log an error to the worker's own log. Their entries are larger than a page. */
const WORKER = `
  const { appendFileSync } = require('node:fs');
  const { Workspace } = require(${JSON.stringify(`${REPOSITORY}dist/operations/workspace.js`)});
  const { windowEdges } = require(${JSON.stringify(`${REPOSITORY}dist/operations/scopes/scope-recorder.js`)});
  const [, worker, count] = process.argv;
  const workspace = Workspace.started({ files: worker + '.log' });
  process.stdin.resume().on('end', () => {
    for (let scope = 0; scope < count; scope++) {
      const [name, from] = [worker + ' ' + scope, workspace.now()];
      appendFileSync(worker + '.log', new Date().toISOString() + ' ERROR ' + name + '\\n');
      workspace.journal.append({ ...windowEdges(from, workspace.now()), name, allow: [{ contains: 'x'.repeat(9000) }] });
    }
  });
  console.log('ready');`;

test('eight processes journal 100 scopes each at once, and none is lost', async () => {
  const project = await started({});
  const workers = [...'abcdefgh'].map((name) => project.node(['-e', WORKER, name, '100']));
  for (const { output } of workers) await expect.poll(() => output.stdout, { timeout: 60_000 }).toBe('ready\n');
  for (const { child } of workers) child.stdin.end();
  for (const { done } of workers) expect(await done).toMatchObject({ code: 0, stderr: '' });
  const { findings, notices } = await project.report('verify');
  expect(notices).toEqual([]);
  expect(findings).toHaveLength(800);
  expect(findings.filter(({ message, scope }) => message !== scope)).toEqual([]);
});

test('an entry that its writer left at any byte spoils no other', async () => {
  const project = await started({ 'app.log': '' });
  await project.cli('mark one');
  project.append('app.log', line('ERROR', 'a'));
  const name = `.logcheck/${readdirSync(project.path('.logcheck')).find((file) => file.startsWith('journal'))}`;
  const before = project.read(name);
  await project.cli('mark killed');
  const entry = project.read(name).slice(before.length);
  project.write(name, before);
  for (let length = 1; length < entry.length - 1; length++) project.append(name, entry.slice(0, length));
  await project.cli('mark two');
  project.append('app.log', line('ERROR', 'b'));
  expect(await outcome(project)).toEqual({
    found: ['app.log:1 a in one', 'app.log:2 b in two'],
    notices: ['journal-torn'],
  });
});

test('a process that is killed while it journals leaves a journal that others go on with', async () => {
  const project = await started({});
  const { child, done } = project.node(['-e', WORKER, 'a', '900']);
  child.stdin.end();
  await expect.poll(() => project.exists('a.log'), { timeout: 60_000, interval: 5 }).toBe(true);
  child.kill('SIGKILL');
  await done;
  await project.cli('mark after');
  project.append('b.log', line('ERROR', 'after'));
  const { findings, errors } = await project.report('verify');
  expect(errors).toEqual([]);
  expect(findings.at(-1)).toMatchObject({ message: 'after', scope: 'after' });
  expect(findings.filter(({ message, scope }) => message !== scope).length).toBeLessThan(2);
});
