import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { resolveSettings } from '../../../src/config/settings';
import { Check } from '../../../src/operations/check';
import { ruleOf } from '../../../src/policy/kinds/kind';
import { Redactor } from '../../../src/policy/kinds/redact';
import { Templates } from '../../../src/policy/kinds/templates';
import { allowYaml } from '../../../src/report/rule-yaml';
import { line, TRACE } from '../../support/lines.mjs';
import { Project } from '../../support/project.mjs';

const PIECES = [
  ...[
    '"',
    "'",
    '\\',
    '\\n',
    '\\u0041',
    '#',
    ' # ',
    ': ',
    '- ',
    '*',
    '<*>',
    '{',
    '[',
    '&a',
    '!',
    '%',
    '|',
    '`',
    '…',
    '~',
  ],
  ...[
    '##[error]',
    '##vso[task.complete]',
    '##teamcity[x]',
    '::error::',
    '\t',
    '\x07',
    '\x7f',
    '\x85',
    '\u2028',
    '\u202e',
  ],
  ...['password=fake-one', 'Bearer fake.token-1', 'db://u:fake@h', '[redacted]', `ghp_${'x'.repeat(30)}`, 'card=4111'],
  ...[
    '404',
    '10.0.0.1',
    '/tmp/x',
    'Jan 5',
    '\\n    at f (a.js:1:2)',
    'null',
    'none',
    ' err=',
    '<name>',
    '<empty>',
    'lost',
    'could not',
    ' ',
    '  ',
    '😀',
    'ö',
  ],
  ...['word '.repeat(300), '😀x'.repeat(400), '1 '.repeat(5000)],
];
const text = fc
  .array(
    fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...PIECES) }, fc.string({ unit: 'grapheme', maxLength: 4 })),
    { maxLength: 5 },
  )
  .map((pieces) => pieces.join(''));
const record = fc.oneof(
  // A record holds one trace, and a message with escaped line breaks may hold it.
  fc
    .tuple(text, fc.boolean())
    .map(([said, thrown]) => line('ERROR', said) + (thrown && !said.includes('\\n') ? TRACE : '')),
  fc
    .record({ msg: text, logger: text, err: fc.record({ type: text }) }, { requiredKeys: [] })
    .map((fields) => `${JSON.stringify({ level: 'error', ...fields })}\n`),
  text.map((message) => `level=error msg=${JSON.stringify(message)}\n`),
  text.filter((message) => /[!-~]/.test(message)).map((message) => `${message}\n`),
);
const CONFIG = "failOn: any\nredact: 'card=\\d+'\n";
const OTHER = line('ERROR', 'something else entirely went wrong');
const pasted = (stdout) => /^allow:\n(?: .*\n)+/m.exec(stdout)[0];

test('for any record, the suggested rule, pasted as printed, is YAML and excuses it and no other', async () => {
  const project = new Project();
  await fc.assert(
    fc.asyncProperty(record, async (stdin) => {
      project.write('.logcheck.yml', CONFIG);
      const rule = pasted((await project.cli('scan -', { stdin, terminal: { isTTY: true, columns: 80 } })).stdout);
      expect(parse(rule).allow).toHaveLength(1);
      project.append('.logcheck.yml', rule);
      expect(await project.messages('scan -', { stdin: stdin + OTHER })).toEqual([
        'something else entirely went wrong',
      ]);
    }),
    { seed: 4, numRuns: 150 },
  );
});

test('for any records, a baseline excuses them and no other, and is unchanged by a second run', async () => {
  const project = new Project({ '.logcheck.yml': CONFIG });
  await fc.assert(
    fc.asyncProperty(fc.array(record, { minLength: 1, maxLength: 12 }), async (records) => {
      const stdin = records.join('');
      project.write('.logcheck-baseline.yml', '');
      await project.cli('baseline -', { stdin });
      const written = project.read('.logcheck-baseline.yml');
      expect(await project.messages('scan -', { stdin: stdin + OTHER })).toEqual([
        'something else entirely went wrong',
      ]);
      await project.cli('baseline -', { stdin });
      expect(project.read('.logcheck-baseline.yml')).toBe(written);
    }),
    { seed: 4, numRuns: 30 },
  );
});

const OWN = { level: 'error', logger: 'com.shop.Service', exact: true };
const THROWN = { exception: 'java.lang.IllegalStateException', cause: 'no gateway' };

test.each([
  [line('ERROR', 'payment 4711 declined'), { ...OWN, template: 'payment <*> declined', cause: 'none' }],
  [line('ERROR', 'could not pay') + TRACE, { ...OWN, template: 'could not pay', ...THROWN }],
  [line('ERROR', '404'), { ...OWN, template: '404', cause: 'none' }],
  [line('INFO', 'GET /cart') + TRACE, { level: 'warn', ...THROWN, exact: true }],
])('for %j a report suggests, and a baseline holds, %j', async (stdin, rule) => {
  const project = new Project();
  expect(parse(pasted((await project.cli('scan -', { stdin })).stdout))).toEqual({ allow: [rule] });
  await project.cli('baseline -', { stdin });
  expect(parse(project.read('.logcheck-baseline.yml'))).toEqual({ allow: [rule] });
});

test('the rule for a trace below the threshold holds after any harmless record, and after no error', async () => {
  const project = new Project();
  await project.cli('baseline -', { stdin: line('INFO', 'GET /cart') + TRACE });
  const log = [line('WARN', 'slow', 'Db'), line('DEBUG', 'tick'), line('ERROR', 'lost')].map((head) => head + TRACE);
  const stdin = log.join('') + line('INFO', 'other') + TRACE.replace('gateway', 'stock');
  expect(await project.messages('scan -', { stdin })).toEqual(['lost', 'other']);
});

test('an error with no message gets a rule that excuses no other', async () => {
  const project = new Project();
  const stdin = '{"level":"error","msg":" "}\n';
  const { judge } = new Check(resolveSettings({ cwd: project.root }));
  const empty = { level: 'error', text: '', message: '', searchText: '', origin: { source: {}, scopes: [] } };
  project.write('.logcheck.yml', allowYaml([ruleOf(judge.subjectOf(empty).kind())]).join('\n'));
  expect(new Check(resolveSettings({ cwd: project.root })).judge.matchingRules(empty)).toHaveLength(1);
  expect((await project.report('scan -', { stdin: stdin + OTHER })).total).toBe(2);
});

test('a baseline holds in a checkout at another path', () => {
  const patterns = [['/srv/ci/one'], ['D:\\a\\shop']].map((paths) => new Templates(new Redactor(), paths));
  expect(patterns[0].of('no view in /srv/ci/one/views or /srv/ci/one-two')).toBe(
    'no view in <*>/views or /srv/ci/one-two',
  );
  expect(patterns[1].of('no view in d:/a/shop/views')).toBe('no view in <*>/views');
  expect(new Templates(new Redactor(), ['/app']).of('GET /app/cart')).toBe('GET /app/cart');
});

test('no rule is suggested that would undo a limit', async () => {
  const project = new Project({ '.logcheck.yml': 'allow: { contains: lost, max: 0 }', 'a.log': line('ERROR', 'lost') });
  const { code, stdout } = await project.cli('scan');
  expect([code, stdout.includes('allow:')]).toEqual([1, false]);
});
