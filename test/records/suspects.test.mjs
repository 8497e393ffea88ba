import { expect, test } from 'vitest';
import { Project } from '../support/project.mjs';
import { recordsOf } from './reading.mjs';
import { CAPTURED } from './samples.mjs';

const suspects = (text) => recordsOf(text).flatMap(({ suspect, text }) => (suspect ? text : []));

test.each([
  'Sending logs to the collector failed: EOF',
  'Max retries exceeded, job failed',
  'Health check on db failed: timeout',
  'Could not connect to 192.0.2.1:6379: Connection timed out',
  '2026/01/05 10:00:01 failed opening the database',
  'no gateway at pay.pl line 41, <$rows> line 3.',
  'make: *** [Makefile:3: all] Error 1',
  'sh: 1: shopd: not found',
  '  Unhandled exception in worker 3: no route',
  'piece of an object, "level": "ERROR",',
  'pay ERROR declined',
  'api > ERROR declined',
  '10:00:01 status ERROR declined',
  '10:00:01 Billing ERROR in cart',
  'the nightly export job [error] disk full',
  'the job printed {"level":"error","msg":"disk full"}',
  'Error 1045 (28000): Access denied',
  'Parse error near line 3: no such table: orders',
  '2026-01-05T10:00:01.120Z shop:error the ledger is out of balance',
  "ENOENT: no such file or directory, open 'pay.json'",
  'run.sh: line 7: DB_URL: unbound variable',
  'curl: (37) Could not read a file',
  '{"kind":"error","msg":"declined"}',
])('%j is suspect, even after a harmless record', (row) => {
  expect(suspects(`10:00:01 INFO started\n${row}\n`)).toEqual([row]);
});

test.each([
  'retries when the upload failed',
  'no worker crashed',
  'restart on failure',
  'Counting ERROR lines',
  'an ERROR is logged',
  'one of DEBUG, INFO, WARN, ERROR or FATAL_ONLY',
  'Log level: ERROR (default)',
  'tests: 12, ERROR: 0',
  'pay.test:\tTotal\t8\tPassed\t8\tFailed\t0',
  ' -ff,--fail-fast    Stop at first failure in',
  'gcc -O2 -o segfault segfault.o',
  '{"name":"error","passed":true}',
  'Tests: succeeded 3, failed 0',
  '[         0 tests failed          ]',
  '-- Could NOT find Doxygen (missing: DOXYGEN_EXECUTABLE)',
  'web exited with code 0',
  'web exited with code 143',
  'Login Failed With Bad Password        | PASS |',
])('%j is not suspect', (row) => {
  expect(suspects(`${row}\n`)).toEqual([]);
});

test.each(CAPTURED.filter(({ name }) => name.startsWith('pass-')))('$name has no suspect line', ({ text }) => {
  expect(suspects(text)).toEqual([]);
});

test('the notice stops counting a flood, and --fail-on-suspect does not', async () => {
  const project = new Project({ 'app.log': 'worker 3 crashed\n'.repeat(150_000) });
  const { notices } = await project.report('scan');
  expect(notices.find(({ code }) => code === 'suspect-lines').message).toMatch(/^More than 200 lines/);
  expect((await project.report('scan --fail-on-suspect')).total).toBe(150_000);
});
