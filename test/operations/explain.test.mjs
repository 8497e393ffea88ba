import { expect, test } from 'vitest';
import { line, TRACE } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const FILES = {
  '.logcheck.yml': 'allow:\n  - { id: pool, contains: pool, max: 1 }\nexpect:\n  - audit',
  'a.log': [
    line('INFO', 'audit', 'Books'),
    line('ERROR', 'pool closed', 'Db').repeat(2),
    line('INFO', 'retry', 'Db') + TRACE,
    '{"level":"warn","msg":"slow"}\n',
  ].join(''),
};

test('it shows the format and level of each record, and the rule that decided it', async () => {
  expect(await new Project(FILES).cli('explain a.log')).toEqual({
    code: 0,
    stderr: '',
    stdout: `a.log
  lines format   level verdict  message (exception) [logger]
      1 text     info  expected audit [Books]
                                ↳ by rule .logcheck.yml:4
      2 text     error allowed  pool closed [Db]
                                ↳ by rule "pool" (.logcheck.yml:2)
      3 text     error FAILS    pool closed [Db]
                                ↳ Rule "pool" (.logcheck.yml:2) would have excused it, but is over its limit (max: 1).
    4-7 text     info  FAILS    retry (java.lang.IllegalStateException) [Db]
                                cause: no gateway
                                ↳ It has a stack trace.
      8 json     warn  ok       slow

✖ 2 problems of 2 kinds · 8 lines in 1 file · 1 warning · 1 allowed
`,
  });
});

test('it fits a terminal of 80 columns', async () => {
  const project = new Project({ ...FILES, 'b.log': line('INFO', 'long '.repeat(50)) });
  const { stdout } = await project.cli('explain a.log b.log --no-color', { terminal: { isTTY: true, columns: 80 } });
  expect(Math.max(...stdout.split('\n').map((row) => row.length))).toBeLessThanOrEqual(80);
});

test('as JSON it is one object with every record', async () => {
  const { records, total } = await new Project(FILES).report('explain a.log');
  expect(total).toBe(2);
  expect(records.map(({ outcome, rule, kind }) => [outcome, rule, kind])).toEqual([
    ['expected', '.logcheck.yml:4', undefined],
    ['allowed', 'pool', undefined],
    ['finding', 'pool', 'over-limit'],
    ['finding', undefined, 'exception'],
    ['harmless', undefined, undefined],
  ]);
});

test('a missing file exits 2, and JSON is still one object', async () => {
  const { code, stdout } = await new Project().cli('explain none.log --format json');
  expect(code).toBe(2);
  expect(JSON.parse(stdout)).toMatchObject({ verdict: 'error', records: [] });
});

test('it marks a suspect line, which fails only under --fail-on-suspect', async () => {
  const project = new Project({ 'a.log': `${line('INFO', 'started')}worker 7 crashed unexpectedly\n` });
  expect((await project.cli('explain a.log')).stdout).toMatch(/suspect +worker 7 .*\n.*--fail-on-suspect/);
  expect((await project.cli('explain a.log --fail-on-suspect')).stdout).toMatch(/FAILS +worker 7 /);
});
