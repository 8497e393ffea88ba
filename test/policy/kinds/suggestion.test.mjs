import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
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
  fc.tuple(text, fc.boolean()).map(([message, thrown]) => line('ERROR', message) + (thrown ? TRACE : '')),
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

test.each([
  [line('ERROR', 'payment 4711 declined'), { template: 'payment <*> declined' }],
  [line('ERROR', 'could not pay') + TRACE, { template: 'could not pay', exception: 'java.lang.IllegalStateException' }],
  [line('ERROR', 'failed'), { template: 'failed', level: 'error', logger: 'com.shop.Service' }],
  [line('ERROR', '404'), { template: '404', level: 'error', logger: 'com.shop.Service' }],
])('the rule for %j is as narrow as %j', async (stdin, rule) => {
  expect(parse(pasted((await new Project().cli('scan -', { stdin })).stdout))).toEqual({ allow: [rule] });
});

test('no rule is suggested that would undo a limit', async () => {
  const project = new Project({ '.logcheck.yml': 'allow: { contains: lost, max: 0 }', 'a.log': line('ERROR', 'lost') });
  const { code, stdout } = await project.cli('scan');
  expect([code, stdout.includes('allow:')]).toEqual([1, false]);
});
