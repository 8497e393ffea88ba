import { expect, test } from 'vitest';
import { resolveSettings } from '../../src/config/settings';
import { Judge } from '../../src/policy/judge';
import { RANK } from '../../src/records/level';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const SOURCE = { name: 'a.log', family: 'a.log', failOn: 'error', strict: false };
const judgeOf = (config) => new Judge(resolveSettings({ cwd: new Project({ '.logcheck.yml': config }).root }).policy);

function record(text, more = {}) {
  const origin = { source: SOURCE, scopes: [], lineBase: { count: 10, wanted: false } };
  return { origin, line: 1, endLine: 1, text, message: text, searchText: text, hasTrace: false, ...more };
}

test.each([
  ['audit trail "written"', ['written'], 'error'],
  ['{ template: "<*> rows archived" }', ['archived'], 'error'],
  ['{ regex: "[Ss]aved \\\\d|stored" }', ['Saved', 'stored'], 'error'],
  ['{ regex: "\\\\d+", level: info }', [], 'info'],
  ['已保存', [], 'trace'],
])('the expectation %s wants the words %j, and every record from %s up', (expectation, words, level) => {
  const judge = judgeOf(`expect:\n  - ${expectation}`);
  expect([judge.wanted([]), judge.ceiling({ ...SOURCE, strict: true }, [])]).toEqual([words, RANK[level]]);
});

test('suspect lines that nothing excuses make one notice, with the first few kinds masked', () => {
  const judge = judgeOf('allow: known abort');
  const texts = ['known abort', 'job 1 aborted, password=notreal', 'job 2 aborted, password=other', ...'abcdefg'];
  for (const text of texts) judge.judge(record(text, { suspect: true }));
  const [notice, ...others] = judge.notices();
  expect([notice.code, others, judge.findings.total, judge.ruleUsage()[0].hits]).toEqual(['suspect-lines', [], 0, 1]);
  expect(notice.message.split('\n')).toEqual([
    expect.stringMatching(/^9 lines .*--fail-on-suspect/),
    '  a.log:11  job 1 aborted, password=[redacted]',
    ...[...'abcd'].map((text) => `  a.log:11  ${text}`),
  ]);
});

test('under failOnSuspect they are findings instead', () => {
  const judge = judgeOf('failOnSuspect: true\nallow: known abort');
  for (const text of ['known abort', 'job aborted']) judge.judge(record(text, { suspect: true }));
  expect([judge.findings.result().findings, judge.notices()]).toMatchObject([[{ kind: 'suspect' }], []]);
});

test('each of the repeats that syslog folded counts against a limit', () => {
  const judge = judgeOf('allow: { contains: lost, max: 10 }');
  for (const repeats of [undefined, 9, 4]) judge.judge(record('lost', { level: 'error', repeats }));
  judge.judge(record('gone', { level: 'error', repeats: 3 }));
  expect([judge.allowed, judge.ruleUsage()[0].hits, judge.findings.result().groups.map(({ count }) => count)]).toEqual([
    10,
    14,
    [4, 3],
  ]);
});

test("the lines before a kind's example are kept, masked and cut", () => {
  const judge = judgeOf('');
  const before = [`-----BEGIN ${'PRIVATE'} KEY-----`, 'ZmFrZQ==', '-----END', 'x '.repeat(400)];
  for (const text of ['order 1 lost', 'order 2 lost']) judge.judge(record(text, { level: 'error', before }));
  expect(judge.findings.result().findings.map(({ context }) => context)).toEqual([
    [`${before[0]}[redacted]-----END`, `${'x '.repeat(250)}…`],
    undefined,
  ]);
});

test('a text that was stored masked matches the record that it was taken from', async () => {
  const project = new Project({
    'a.log': line('ERROR', 'login password=fake refused') + line('ERROR', 'x password=fake'),
  });
  const args = ['scan', '--allow', 'login password=[redacted]', '--allow', '[redacted]'];
  expect(await project.messages(args)).toEqual(['x password=[redacted]']);
});

test.each([
  'contains: Köln',
  'regex: "K.ln|Köln"',
  'template: <*> in Köln',
  'logger: Köln',
  'cause: Köln',
  'template: lost in Köln, exact: true, logger: Köln',
])('the rule { %s } matches in either Unicode normal form', async (rule) => {
  for (const [own, other] of [
    ['NFC', 'NFD'],
    ['NFD', 'NFC'],
  ]) {
    const project = new Project({ '.logcheck.yml': `allow:\n  - { ${rule} }`.normalize(own) });
    const stdin = '{"level":"error","logger":"Köln","msg":"lost in Köln","err":"Köln"}\n'.normalize(other);
    expect(await project.messages('scan -', { stdin })).toEqual([]);
  }
});
