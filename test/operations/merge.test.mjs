import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { line, noise } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

/** Scans each log as a shard, whose report is `shards/N.json`. */
async function sharded(config, logs, numbered = true) {
  const project = new Project({ '.logcheck.yml': config });
  const codes = [];
  for (const [index, log] of logs.entries()) {
    project.write('a.log', log);
    const shard = numbered ? ` --shard ${index + 1}/${logs.length}` : '';
    codes.push((await project.cli(`scan --report json=shards/${index + 1}.json${shard}`)).code);
  }
  project.remove('.logcheck.yml');
  return { project, codes, merged: () => project.report('merge shards/*.json') };
}

const error = (message) => line('ERROR', message);

test('groups, hits and what was read are summed', async () => {
  const { project, merged } = await sharded('allow: known', [
    error('lost 1') + error('known'),
    error('lost 2') + error('known') + line('FATAL', 'dead'),
  ]);
  expect(await merged()).toMatchObject({
    verdict: 'fail',
    total: 3,
    groups: [{ template: 'dead' }, { template: 'lost <*>', count: 2 }],
    rules: [{ hits: 2, status: 'used' }],
  });
  const { code, stdout } = await project.cli('merge shards/1.json shards/2.json shards/1.json');
  expect(code).toBe(1);
  expect(stdout).toContain('3 problems of 2 kinds · 5 lines in 2 files · 2 allowed');
});

test.each([
  [[1, 1], 0],
  [[2, 1], 1],
  [[3, 2], 3],
  [[4, 0], 2],
])('hits of %j against max: 2 leave %i findings', async (hits, total) => {
  const { merged } = await sharded(
    'allow: { contains: flaky, max: 2 }',
    hits.map((count) => noise(1) + error('flaky').repeat(count)),
  );
  expect(await merged()).toMatchObject({ total, allowed: 2 });
});

test('a rule that is over its limit in a shard, and further in all, is one kind', async () => {
  const { merged } = await sharded('allow: { contains: flaky, max: 2 }', [
    error('flaky').repeat(3),
    error('flaky').repeat(2),
  ]);
  expect((await merged()).groups).toMatchObject([{ template: 'flaky', count: 3 }]);
});

test("the exit code of a shard's command is named, and is not claimed as the merge's", async () => {
  const project = new Project();
  await project.cli(['run', '--report', 'json=1.json', '--', process.execPath, '-e', 'process.exit(3)']);
  const { code, stdout } = await project.cli('merge 1.json');
  expect(code).toBe(0);
  expect(stdout).toContain('! In the shard of 1.json, the command exited with 3. "merge" judges only the logs.');
});

test.each([
  [['timeout'], [2]],
  [
    ['timeout', 'no such table'],
    [1, 1, 1],
  ],
])('a kind of the first release joins a new one only if no other could be meant: %j', async (causes, counts) => {
  const failed = (cause) => `level=error msg="request failed" err="${cause}"\n`;
  const { project, merged } = await sharded('', [failed('timeout'), causes.map(failed).join('')]);
  const [{ fingerprint, formerFingerprint }] = JSON.parse(project.read('shards/1.json')).groups;
  const old = project
    .read('shards/1.json')
    .replaceAll(fingerprint, formerFingerprint)
    .replace(/"(?:fingerprintVersion|formerFingerprint|cause)"/g, '"unknown"');
  project.write('shards/1.json', old);
  const { groups, findings } = await merged();
  expect(groups.map(({ count }) => count)).toEqual(counts);
  expect(new Set(findings.map((finding) => finding.fingerprint)).size).toBe(counts.length);
});

const WHOLE = 'failOnUnusedRules: true\nallow: known\nexpect: { contains: audit, max: 1 }';

test('--shard leaves expectations and unused rules to the merge', async () => {
  const { codes, merged } = await sharded(WHOLE, [error('known'), line('INFO', 'audit')]);
  expect([codes, (await merged()).verdict]).toEqual([[0, 0], 'pass']);
});

test('without --shard the shards fail on them, and the merge still judges the whole', async () => {
  const { codes, merged } = await sharded(WHOLE, [error('known'), line('INFO', 'audit')], false);
  expect([codes, (await merged()).verdict]).toEqual([[1, 1], 'pass']);
});

test.each([0, 1])('%i audit records in each shard fail the merge, as does the unused rule', async (count) => {
  const log = noise(1) + line('INFO', 'audit').repeat(count);
  const { merged } = await sharded(WHOLE, [log, log]);
  expect((await merged()).findings.map(({ kind }) => kind)).toEqual(['expectation', 'unused-rule']);
});

test('a surplus record of a scope is kept, though it names an expired rule', async () => {
  const project = new Project({ '.logcheck.yml': 'allow: { contains: slow, expires: 2020-01-01 }', 'a.log': '' });
  await project.cli('start');
  await project.cli('mark test --expect warn:slow');
  project.append('a.log', line('WARN', 'slow').repeat(2));
  await project.cli('verify --report json=1.json');
  expect(await project.report('merge 1.json')).toMatchObject({ verdict: 'fail', total: 1 });
});

test.each([
  ['is empty', () => '', 'it is empty'],
  ['is cut off', (json) => json.slice(0, 200), 'cut off'],
  ['is other JSON', () => '[]', 'missing or wrong'],
  ['lacks a field', (json) => json.replace('"groups"', '"kinds"'), '"groups" is missing'],
  ['contradicts itself', (json) => json.replace('"pass"', '"fail"'), 'disagree'],
  ['is newer', (json) => json.replace('"version": 1', '"version": 2'), 'Upgrade'],
  ['has the number of another', (json) => json.replace('"index": 2', '"index": 1'), 'both shard 1/2'],
  ['is of another run', (json) => json.replace('"count": 2', '"count": 3'), 'one run'],
])('a report that %s exits 2, and the others are still shown', async (_, damage, words) => {
  const { project } = await sharded('', [error('lost'), noise(1)]);
  project.write('shards/2.json', damage(project.read('shards/2.json')));
  const { code, stdout, stderr } = await project.cli('merge shards/*.json');
  expect(code).toBe(2);
  expect(stderr).toContain(words);
  expect(stdout).toContain('lost');
});

test('a missing shard, a missing file and an incomplete shard exit 2', async () => {
  const { project } = await sharded('', [noise(1), noise(1)]);
  await project.cli('verify --report json=broken.json');
  const codes = async (args) => (await project.report(`merge ${args}`)).errors.map(({ code }) => code);
  expect(await codes('shards/1.json')).toEqual(['shards']);
  expect(await codes('none/*.json')).toEqual(['no-match']);
  expect(await codes('broken.json')).toEqual(['no-snapshot']);
});

test.skipIf(process.platform === 'win32')('a match that is no readable file is not passed over', async () => {
  const { project, merged } = await sharded('', [noise(1)], false);
  symlinkSync('gone', project.path('shards/2.json'));
  expect((await merged()).errors).toMatchObject([{ code: 'unreadable', source: 'shards/2.json' }]);
});

test('a report that PowerShell saved as UTF-16, with a field of a later release, is read', async () => {
  const { project, merged } = await sharded('', [error('lost')]);
  project.write(
    'shards/1.json',
    Buffer.from(`\ufeff${project.read('shards/1.json').replace('{', '{"later":1,')}`, 'utf16le'),
  );
  expect(await merged()).toMatchObject({ verdict: 'fail', total: 1 });
});
