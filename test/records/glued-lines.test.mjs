import { expect, test } from 'vitest';
import { Project } from '../support/project.mjs';

const QUIET = '{"level":"info","msg":"fine"}\n'.repeat(200);

test.each([
  ['a whole record', '{"level":"info","msg":"a"}{"level":"error","msg":"x"}', ['x']],
  ['a cut-off record', '{"level":"info","msg":"cut{"level":"error","msg":"x"}', ['x']],
  ['a key, as a payload', '{"level":"info","job":{"level":"error","msg":"x"}}', []],
  ['a brace that ends a string', '{"level":"info","msg":"a{","job":[{"level":"error"}]}', []],
])('a JSON error after %s on its line is a record only if the line is no valid JSON', async (_, glued, messages) => {
  const project = new Project({ 'app.log': `${QUIET}${glued}\n${QUIET}` });
  const { findings, sources } = await project.report('scan');
  expect(findings).toMatchObject(messages.map((message) => ({ message, line: 201 })));
  expect(sources[0].lines).toBe(401);
});

test.each([
  [
    '10:00:01 INFO loading the confpanic: runtime error: index out of range',
    'panic: runtime error: index out of range',
  ],
  ['10:00:01 INFO loadingSegmentation fault (core dumped)', 'Segmentation fault (core dumped)'],
  ['INFO loading the confERROR corrupt', 'corrupt'],
  ['Downloading 45%[ERROR] corrupt', 'corrupt'],
  ['10:00:01 INFO tc.api - STDERR: 2026-01-05 10:00:01.120 ERROR [main] Shop - corrupt', 'corrupt'],
  ['{"level":"info","msg":"a, {"level":"error","msg":"corrupt"}', 'corrupt'],
])('%j holds an error', async (row, message) => {
  expect(await new Project({ 'app.log': `${QUIET.repeat(5)}${row}\n${QUIET}` }).messages('scan')).toEqual([message]);
});
