import { expect, test } from 'vitest';
import { outcome, started } from '../sources/started.mjs';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

/** Each step is a command line, or a message that is logged as an error. */
async function play(...steps) {
  const project = await started({ 'app.log': '' }, 'app.log');
  for (const step of steps) {
    if (step.startsWith('mark ')) expect(await project.cli(step)).toEqual({ code: 0, stdout: '', stderr: '' });
    else project.append('app.log', line('ERROR', step));
  }
  return project;
}

test('a mark names the findings until the next mark', async () => {
  const project = await play('a', 'mark one', 'b', 'mark quiet', 'mark two', 'c', 'mark --end', 'd');
  expect(await outcome(project)).toEqual({
    found: ['app.log:1 a', 'app.log:2 b in one', 'app.log:3 c in two', 'app.log:4 d'],
  });
});

test('what a mark expects or allows is excused there, and only there', async () => {
  const project = await play(
    'mark one --expect error:declined --allow reset',
    'reset',
    'declined',
    'mark two',
    'reset',
    'declined',
  );
  expect((await outcome(project)).found).toEqual(['app.log:3 reset in two', 'app.log:4 declined in two']);
});

test('an unmet expectation is shown beside what was logged', async () => {
  const { code, stdout } = await (await play('mark one --expect error:declined', 'timeout')).cli('verify');
  expect(code).toBe(1);
  expect(stdout).toMatch(/expected:.*declined.*not met.*logged:.*"timeout" in app.log/s);
});

test.each([
  ['surplus', ['first', 'second', 'second']],
  ['misordered', ['second', 'first']],
])('a %s record fails its scope', async (_, messages) => {
  const project = await play('mark one --expect error:first --expect error:second', ...messages);
  expect(await project.report('verify')).toMatchObject({ verdict: 'fail', errors: [] });
});

test.each(['app.log.1', 'archive/app.2026-01-05.log', 'attic/app.2026-01-05.log'])(
  'scopes survive a rotation to %s.gz',
  async (name) => {
    const project = await started({ 'app.log': line('INFO', 'up') }, 'app.log');
    await project.cli('mark one --expect error:first --expect error:third');
    project.append('app.log', line('ERROR', 'first') + line('ERROR', 'b'));
    project.move('app.log', name);
    project.gzip(name);
    project.append('app.log', line('ERROR', 'third'));
    await project.cli('mark two');
    project.append('app.log', line('ERROR', 'd'));
    expect(await outcome(project)).toEqual({ found: [`${name}.gz:3 b in one`, 'app.log:2 d in two'] });
  },
);

test('lines with no time that repeat an old archive lie in the scope that wrote them', async () => {
  const project = await started({ 'app.log': 'INFO up\n', 'app.log.1': 'ERROR again\n' }, 'app.log');
  project.move('app.log.1', 'app.log.3');
  project.move('app.log', 'app.log.2');
  await project.cli('mark one');
  project.write('app.log.1', 'ERROR again\n');
  project.write('app.log', '');
  expect(await outcome(project)).toEqual({ found: ['app.log.1:1 again in one'] });
});

test('a mark with no snapshot says to run start', async () => {
  expect(await new Project().cli('mark one')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('logcheck start'),
  });
});

test('a record that a scope excused does not take in a trace from after that scope', async () => {
  const project = new Project({ 'app.log': '' });
  await project.cli('start');
  await project.cli('mark first --expect error:declined');
  project.append('app.log', line('ERROR', 'declined'));
  await project.cli('mark second');
  project.append('app.log', 'Traceback (most recent call last):\n  File "a.py", line 1, in f\nKeyError: 1\n');
  expect((await project.report('verify')).findings).toMatchObject([
    { line: 2, scope: 'second', exception: 'KeyError' },
  ]);
});
