import { utimesSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { line, TRACE } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const FILE = '.logcheck-baseline.yml';
const errors = (...messages) => messages.map((message) => line('ERROR', message)).join('');
const templates = (project) => parse(project.read(FILE)).allow.map((rule) => rule.template ?? rule);

async function baselined(log, files = {}, flags = '') {
  const project = new Project({ 'a.log': log, ...files });
  expect(await project.cli(`baseline a.log${flags}`)).toMatchObject({ code: 0, stderr: '' });
  return project;
}

test('a baseline excuses the same kinds with other values, and nothing else', async () => {
  const project = await baselined(errors('order 17 lost'));
  const others = [
    errors('order 17 charged', 'order queue lost'),
    line('FATAL', 'order 1 lost'),
    line('ERROR', 'order 2 lost', 'com.shop.Other'),
    errors('order 3 lost') + TRACE,
  ];
  project.write('a.log', errors('order 9001 lost') + others.join(''));
  expect(await project.report('scan')).toMatchObject({ total: 5, allowed: 1 });
});

test('it excuses suspect lines when asked to, and not the same words in an error', async () => {
  const project = new Project({ 'a.log': 'worker 7 crashed unexpectedly\n' });
  expect((await project.cli('baseline a.log')).stdout).toMatch(/added 0 rules.*\n.*add --fail-on-suspect/);
  await project.cli('baseline a.log --fail-on-suspect');
  expect(await project.report('scan')).toMatchObject({ total: 0, notices: [{ code: 'no-levels' }] });
  project.append('a.log', 'FATAL worker 8 crashed unexpectedly\n');
  expect((await project.report('scan --fail-on-suspect')).findings).toMatchObject([{ level: 'fatal' }]);
});

test('it is sorted, and the same whatever the order and the values in the log', async () => {
  const one = await baselined(errors('pear 1', 'apple 2', 'fig 3', 'apple 4'));
  const other = await baselined(errors('fig 9', 'apple 8', 'pear 7'));
  expect(templates(one)).toEqual(['apple <*>', 'fig <*>', 'pear <*>']);
  expect(other.read(FILE)).toBe(one.read(FILE));
});

test('without files it takes what was logged since start', async () => {
  const project = new Project({ 'a.log': errors('old') });
  expect((await project.cli('baseline')).stderr).toContain('logcheck baseline "logs/*.log"');
  await project.cli('start');
  project.append('a.log', errors('new'));
  expect((await project.cli('baseline')).stdout).toBe(`${FILE}: added 1 rule; it holds 1. Review and commit it.\n`);
  expect([templates(project), (await project.cli('verify')).code]).toEqual([['new'], 0]);
});

const EDITED = `# Ours.

allow:
  # About figs.
  - template: 'fig <*>' # loosened
    reason: Figs are late.
  - pear

# The end.
`;

test.each(['\n', '\r\n'])('a second run keeps edits, comments and the line ending %j', async (ending) => {
  const project = await baselined(errors('fig tree', 'apple', 'kiwi'), { [FILE]: EDITED.replaceAll('\n', ending) });
  const rule = (name) =>
    `  - template: "${name}"\n    level: error\n    logger: "com.shop.Service"\n    cause: none\n    exact: true\n`;
  const expected = EDITED.replace('  # About', `${rule('apple')}  # About`).replace(
    '  - pear',
    `${rule('kiwi')}  - pear`,
  );
  expect(project.read(FILE)).toBe(expected.replaceAll('\n', ending));
});

test.each([
  '# Ours.\n',
  '# Ours.\nallow:\n',
  'allow: [] # Ours.\n',
  'allow:\n  # Ours.\n',
  '# Ours.\nallow: [pear]\n',
  'allow: pear # Ours.\n',
])('the baseline %j takes a rule and keeps its comment', async (text) => {
  const project = await baselined(errors('apple'), { [FILE]: text });
  expect(project.read(FILE)).toContain('# Ours.');
  expect(await project.messages('scan')).toEqual([]);
});

test('--prune drops the rules that no longer hit, and leaves the config alone', async () => {
  const project = await baselined(errors('apple', 'fig'), { '.logcheck.yml': 'allow: never' });
  project.write('a.log', errors('fig', 'kiwi'));
  expect((await project.report('scan')).notices.at(-1).message).toContain('logcheck baseline --prune');
  expect(await project.report('baseline a.log --prune')).toMatchObject({ added: 1, pruned: 1, rules: 2 });
  expect([templates(project), project.read('.logcheck.yml')]).toEqual([['fig', 'kiwi'], 'allow: never']);
});

test('--prune keeps a rule to which others refer', async () => {
  const text = 'allow:\n  - { contains: apple, reason: &why Old. }\n  - { contains: fig, reason: *why }\n  - kiwi\n';
  const project = await baselined(errors('fig'), { [FILE]: text }, ' --prune');
  expect(project.read(FILE)).toBe(text.replace('  - kiwi\n', ''));
});

test('messages of values alone get rules for those values, never wildcards', async () => {
  const project = await baselined(errors('404', '500', '<*>'));
  expect(templates(project)).toMatchObject(['404', '500', { contains: '<*>' }]);
  project.append('a.log', errors('503', 'lost 404'));
  expect(await project.messages('scan')).toEqual(['503', 'lost 404']);
});

test('it does not lift a limit or an expiry date, and says so', async () => {
  const config = 'allow:\n  - { contains: fig, max: 1 }\n  - { contains: kiwi, expires: 2020-01-01 }';
  const project = new Project({ '.logcheck.yml': config, 'a.log': errors('fig', 'fig', 'kiwi') });
  expect((await project.cli('baseline a.log')).stdout).toContain('2 findings will still fail');
  expect(templates(project)).toEqual([]);
});

test('under requireReason its rules have a reason', async () => {
  const project = await baselined(errors('fig'), { '.logcheck.yml': 'requireReason: true' });
  project.append('a.log', errors('kiwi'));
  await project.cli('baseline a.log --reason Later.');
  expect((await project.report('scan')).rules.map(({ reason }) => reason)).toEqual([
    expect.stringContaining('since'),
    'Later.',
  ]);
});

test('an incomplete check changes nothing', async () => {
  const project = new Project({ [FILE]: EDITED, 'a.log': errors('kiwi') });
  expect((await project.cli('baseline a.log none.log --prune')).code).toBe(2);
  expect(project.read(FILE)).toBe(EDITED);
});

test('it takes more kinds than one check keeps', async () => {
  const word = (number) => `${number}`.replace(/\d/g, (digit) => 'ghijklmnop'[digit]);
  const project = new Project({
    'a.log': Array.from({ length: 5010 }, (_, index) => `ERROR: no ${word(index)}\n`).join(''),
  });
  expect(await project.report('baseline a.log')).toMatchObject({ added: 5010, rules: 5010, remaining: 0 });
});

const OLD = `allow:
  # From the spring.
  - template: "request failed"
    level: error
    exact: true
    reason: Old.
  - template: "upstream <*> returned HTTP <*>"
    level: error
    exact: true
  - template: "no answer from api.example.com, sent Cookie: sid=fake"
    level: error
    exact: true
  - template: "gone"
    level: error
    exact: true
`;
const records = (...pairs) => pairs.map(([msg, err]) => `${JSON.stringify({ level: 'error', msg, err })}\n`).join('');
const SEEN = records(
  ['request failed', 'context canceled'],
  ['request failed', 'timeout'],
  ['upstream 10.0.0.1 returned HTTP 404'],
  ['upstream 10.0.0.1 returned HTTP 410'],
  ['no answer from api.example.com, sent Cookie: sid=fake'],
);
const UNSEEN = records(
  ['request failed', 'no such table'],
  ['request failed'],
  ['upstream 10.0.0.2 returned HTTP 500'],
);

test('the rules of release 0.1.0 excuse what they did and no more, and one notice names those with several causes', async () => {
  const project = new Project({ [FILE]: OLD });
  const stdin = SEEN + UNSEEN + records(['upstream api.example.com returned HTTP 404']);
  const { total, notices } = await project.report('scan -', { stdin });
  expect([total, notices.filter(({ code }) => code === 'several-causes')]).toEqual([
    1,
    [
      {
        code: 'several-causes',
        message: expect.stringMatching(
          /"context canceled" and "timeout".*"404" and "410".*baseline --narrow" with the same logs/,
        ),
      },
    ],
  ]);
});

test('--narrow ties old rules to the causes seen now, and leaves those that saw none', async () => {
  const project = new Project({ [FILE]: OLD });
  expect(await project.report('baseline - --narrow', { stdin: SEEN })).toMatchObject({
    added: 0,
    narrowed: 3,
    rules: 6,
  });
  expect(project.read(FILE)).toMatch(
    /# From the spring.\n.*request failed"\n.*\n.*context canceled"\n.*\n.*reason: "Old."/,
  );
  expect(project.read(FILE)).not.toContain('fake');
  const { total, allowed, notices } = await project.report('scan -', {
    stdin: SEEN + UNSEEN + records(['gone', 'why']),
  });
  expect([total, allowed, notices]).toEqual([3, 6, []]);
});

test('--narrow does not share out a limit', async () => {
  const project = new Project({ [FILE]: OLD.replace('reason: Old.', 'max: 5') });
  await project.cli('baseline - --narrow', { stdin: SEEN });
  expect(parse(project.read(FILE)).allow[0]).toEqual({
    template: 'request failed',
    level: 'error',
    exact: true,
    max: 5,
  });
});

test('parallel commands lose no rule and write none twice', async () => {
  const names = ['apple', 'fig', 'kiwi', 'pear'];
  const project = new Project(Object.fromEntries(names.map((name) => [`${name}.log`, errors(name, 'shared')])));
  await Promise.all(names.map((name) => project.spawn(['baseline', `${name}.log`]).done));
  expect([templates(project), project.exists(`${FILE}.lock`)]).toEqual([[...names, 'shared'], false]);
});

test('it waits for a lock, but not for one whose owner is long gone', async () => {
  const project = new Project({ 'a.log': errors('fig'), [`${FILE}.lock/x`]: '' });
  const done = project.cli('baseline a.log');
  await sleep(150);
  expect(project.exists(FILE)).toBe(false);
  utimesSync(project.path(`${FILE}.lock`), 1, 1);
  expect([(await done).code, templates(project)]).toEqual([0, ['fig']]);
});

const reportOf = (tests) =>
  `<testsuite>${Object.entries(tests)
    .map(
      ([name, message]) =>
        `<testcase classname="Pay" name="${name}"><system-out>${errors(message)}</system-out></testcase>`,
    )
    .join('')}</testsuite>`;
const scopes = (project) => parse(project.read(FILE)).allow.map(({ scope }) => scope);

test('--by-test writes one rule for a kind, which holds in its tests alone, with any parameters', async () => {
  const project = new Project({
    'r.xml': reportOf({ 'refunds[cash]': 'lost', 'refunds[card]': 'lost', pays: 'lost' }),
    'a.log': errors('late'),
  });
  await project.cli('baseline r.xml a.log --by-test');
  expect(scopes(project)).toEqual([['<no test>'], ['Pay > pays', 'Pay > refunds[*]']]);
  project.write('r.xml', reportOf({ 'refunds[gold]': 'lost', ships: 'lost', pays: 'late' }));
  project.append('a.log', errors('lost'));
  const { findings } = await project.report('scan r.xml a.log');
  expect(findings.map(({ message, scope }) => `${message} ${scope}`).sort()).toEqual([
    'late Pay > pays',
    'lost Pay > ships',
    'lost undefined',
  ]);
});

test('a later --by-test adds to the list of tests, and --prune drops from it', async () => {
  const project = new Project({ 'r.xml': reportOf({ 'refunds[cash]': 'lost', pays: 'lost' }) });
  await project.cli('baseline r.xml --by-test');
  project.write('r.xml', reportOf({ 'refunds[card]': 'lost', ships: 'lost' }));
  await project.cli('baseline r.xml --by-test --prune');
  expect(scopes(project)).toEqual([['Pay > refunds[*]', 'Pay > ships']]);
});

test('after a bare run it takes the findings of that run', async () => {
  const project = new Project();
  const run = ['run', '--', process.execPath, '-e', 'console.log("ERROR: old noise")'];
  const codes = [];
  for (const args of [run, ['baseline'], run]) codes.push((await project.spawn(args).done).code);
  expect(codes).toEqual([1, 0, 0]);
});

test('after a run with a flood of one cause, the baseline holds the other cause too', async () => {
  const project = new Project();
  const script = `for (let n = 0; n <= 1500; n++) console.log('level=error msg=failed err=' + (n < 1500 ? 'timeout' : 'corrupt'))`;
  const run = ['run', '--', process.execPath, '-e', script];
  expect((await project.cli(run)).code).toBe(1);
  expect(await project.report('baseline')).toMatchObject({ added: 2 });
  expect((await project.cli(run)).code).toBe(0);
});
