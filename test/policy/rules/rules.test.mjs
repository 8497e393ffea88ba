import { expect, onTestFinished, test, vi } from 'vitest';
import { line, TRACE } from '../../support/lines.mjs';
import { Project } from '../../support/project.mjs';

const report = (config, log, flags = '') =>
  new Project({ '.logcheck.yml': config, 'logs/api.log': log }).report(`scan${flags}`);

function onDay(time) {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(time) });
  onTestFinished(() => vi.useRealTimers());
}

const POOL = line('ERROR', 'pool 7 closed after 12 ms', 'com.shop.db.Pool') + TRACE;
const JSON_RECORD = '{"level":"error","msg":"K\\u00f6ln said \\"no\\"","path":"/pay"}\n';
/** Enough other rules for a rule to be found through the index. */
const CROWD = Array.from({ length: 10 }, (_, index) => `  - unrelated text ${index}\n`).join('');

test.each([
  ['contains: closed after', POOL, true],
  ['contains: Closed', POOL, false],
  ['contains: no gateway', POOL, true],
  ['contains: "pool . closed"', POOL, false],
  ['contains: was lost', line('ERROR', 'was \x1b[31mlost\x1b[0m'), true],
  ['contains: Köln said "no"', JSON_RECORD, true],
  [`contains: '"path":"/pay"'`, JSON_RECORD, true],
  ["regex: 'pool \\d closed'", POOL, true],
  ["regex: '^pool.*ms$'", POOL, true],
  ["regex: 'Pay\\.java:\\d+'", POOL, true],
  ["regex: '(?i)CLOSED After'", POOL, true],
  ["regex: 'CLOSED After'", POOL, false],
  ["regex: '^closed'", POOL, false],
  ['template: pool <*> closed after <*> ms', POOL, true],
  ['template: pool 7  closed after <*> ms', POOL, true],
  ['template: pool 8 closed after <*> ms', POOL, false],
  ['template: pool <*> closed', POOL, false],
  ['template: pool <*> <*> after <*> ms', POOL, true],
  ['template: pool <*> <*> after <*> ms, exact: true, logger: com.*, exception: java.*', POOL, false],
  ['template: pool 7 closed after <*> ms, exact: true, logger: com.*, exception: java.*', POOL, true],
  ['template: pool 8 closed after <*> ms, exact: true, logger: com.*, exception: java.*', POOL, false],
  ['template: pool <*> closed after <*> ms, exact: true, logger: com.*', POOL, false],
  ['contains: pool, level: error', POOL, true],
  ['contains: pool, level: fatal', POOL, true],
  ['contains: pool, level: warn', POOL, false],
  ['logger: com.shop.db.*', POOL, true],
  ['logger: com.shop.db', POOL, false],
  ['exception: java.lang.IllegalStateException', POOL, true],
  ['exception: IllegalStateException', POOL, true],
  ['exception: StateException', POOL, false],
  ['files: logs/api*.log', POOL, true],
  ['files: api.log', POOL, true],
  ['files: [x.log, ./logs/*.log]', POOL, true],
  ['files: other/api.log', POOL, false],
  ['contains: pool, files: "!logs/api.log"', POOL, false],
  ['contains: pool, scope: checkout', POOL, false],
])('the rule { %s } excuses only what it describes', async (rule, log, excused) => {
  for (const others of ['', CROWD]) {
    expect(await report(`allow:\n${others}  - { ${rule} }`, log)).toMatchObject({ errors: [], total: excused ? 0 : 1 });
  }
});

test('a rule reaches a log by an absolute path, or through a parent folder', async () => {
  const project = new Project({
    'a.log': line('ERROR', 'a'),
    'app/b.log': line('ERROR', 'b'),
    'c.log': line('ERROR', 'c'),
  });
  project.write(
    'app/.logcheck.yml',
    `files: ../**/*.log\nallow:\n  - files: ../a*.log\n  - files: '${project.path('app/b.log')}'`,
  );
  expect(await project.messages('scan', { cwd: 'app' })).toEqual(['c']);
});

test('a rule with a scope holds only inside it', async () => {
  const project = new Project({ '.logcheck.yml': 'allow: { contains: lost, scope: "checkout *" }', 'a.log': '' });
  await project.cli('start');
  for (const name of ['checkout fails', 'search']) {
    await project.cli(['mark', name]);
    project.append('a.log', line('ERROR', 'lost'));
  }
  expect((await project.report('verify')).findings).toMatchObject([{ scope: 'search' }]);
});

test('--allow adds to the rules, and is refused when empty', async () => {
  const project = new Project({
    '.logcheck.yml': 'allow: one',
    'a.log': ['one', 'two', 'six'].map((text) => line('ERROR', text)).join(''),
  });
  expect(await project.messages('scan --allow two')).toEqual(['six']);
  expect((await project.cli(['scan', '--allow', ' '])).code).toBe(2);
});

test('the first matching rule takes the hit, and the other is named as unused with its line', async () => {
  const { rules, notices, allowed } = await report(
    'allow:\n  - pool\n  - { id: second, contains: closed }',
    POOL + POOL,
  );
  expect(allowed).toBe(2);
  expect(rules).toMatchObject([
    { id: '.logcheck.yml:2', hits: 2, status: 'used' },
    { id: 'second', hits: 0, status: 'unused' },
  ]);
  expect(notices).toMatchObject([{ code: 'rule-unused', message: expect.stringContaining('.logcheck.yml:3') }]);
});

test('failOnUnusedRules fails on the line of the rule, but not for max: 0 or --allow', async () => {
  const config = 'failOnUnusedRules: true\nallow:\n  - never\n  - { contains: banned, max: 0 }';
  const { findings } = await report(config, line('INFO', 'fine'), ' --allow other');
  expect(findings).toMatchObject([{ kind: 'unused-rule', source: '.logcheck.yml', line: 3 }]);
});

test('records beyond max fail and say why, and no later rule takes them', async () => {
  const { findings, rules } = await report('allow:\n  - { id: p, contains: pool, max: 2 }\n  - closed', POOL.repeat(3));
  expect(findings).toMatchObject([{ kind: 'over-limit', line: 9, rule: 'p', note: expect.stringContaining('max: 2') }]);
  expect(rules[0]).toMatchObject({ hits: 3, status: 'over-limit' });
});

test.each([
  ['2027-03-16T23:59:59Z', 'used', []],
  ['2027-03-17T00:00:00Z', 'used', ['rule-expires-soon']],
  ['2027-03-31T23:59:59Z', 'used', ['rule-expires-soon']],
  ['2027-04-01T00:00:00Z', 'expired', ['rule-expired']],
])('at %s a rule that expires on 31 March is %s, with the notices %j', async (time, status, codes) => {
  onDay(time);
  const { rules, notices, findings } = await report('allow:\n  - { contains: pool, expires: 2027-03-31 }', POOL);
  expect(rules[0].status).toBe(status);
  expect(notices).toMatchObject(codes.map((code) => ({ code, message: expect.stringContaining('.logcheck.yml:2') })));
  const note = 'Rule .logcheck.yml:2 would have excused it, but expired on 2027-03-31.';
  expect(findings.map((finding) => finding.note)).toEqual(status === 'expired' ? [note] : []);
});

test('requireReason accepts rules that have one', async () => {
  const { verdict, rules } = await report('requireReason: true\nallow: { contains: pool, reason: Known. }', POOL);
  expect([verdict, rules[0].reason]).toEqual(['pass', 'Known.']);
});

test.each([
  ['', 0, 'at least once, but it was never logged'],
  ['', 3, undefined],
  [', min: 2', 1, 'at least 2 times, but it was logged once'],
  [', max: 1', 2, 'exactly once, but it was logged 2 times'],
  [', min: 0, max: 2', 3, 'at most 2 times'],
  [', max: 0', 0, undefined],
  [', count: 2', 2, undefined],
  [', count: 2', 3, 'exactly 2 times'],
  [', level: info', 1, 'never logged'],
])('expect { contains: audit%s } with %i debug records says %j', async (bounds, count, complaint) => {
  const log = line('INFO', 'fine') + line('DEBUG', 'audit').repeat(count);
  const { findings } = await report(`expect:\n  - { contains: audit${bounds} }`, log);
  const finding = { kind: 'expectation', line: 2, message: expect.stringContaining(complaint ?? '') };
  expect(findings).toMatchObject(complaint ? [finding] : []);
});

test.each([POOL, 'pool with no level\n'])('an expected record is counted and excused: %j', async (log) => {
  expect(await report('expect: pool', log)).toMatchObject({ verdict: 'pass', expectations: [{ hits: 1 }] });
});

test.each([
  ['template: pool <*> was shut after <*> ms', 'its template is "pool <*> was shut after <*> ms"'],
  ['contains: pool closed after', 'its contains is "pool closed after"'],
  ['contains: "IllegalStateException: gateway missing"', 'its contains is'],
  ['contains: closed after, level: warn', 'it has level warn, and this record has error'],
  ['contains: closed after, logger: org.*', 'this record has com.shop.db.Pool'],
])('the rule { %s } is named as a near miss', async (rule, words) => {
  const [{ note }] = (await report(`allow:\n  - disk is full\n  - { ${rule} }`, POOL)).findings;
  expect(note).toContain('Rule .logcheck.yml:3 almost matches');
  expect(note).toContain(words);
});

test('a rule that shares one word is no near miss', async () => {
  expect((await report('allow: pool of threads is starved', POOL)).findings[0].note).toBeUndefined();
});
