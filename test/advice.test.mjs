// Each test takes a command or a snippet out of a message, follows it, and requires what the message promised.
import { utimesSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { line } from './support/lines.mjs';
import { Project } from './support/project.mjs';

const printing = (text) => [process.execPath, '-e', 'process.stdout.write(process.argv[1])', text];
/** The start of an xz archive. */
const PACKED = Buffer.from('fd377a585a000004e6d6b446', 'hex');
const WORDS =
  'ant bee cat dog elk fox gnu hen ibis jay kite lark mole newt owl pig quail rat seal toad vole wren'.split(' ');
/** More kinds than a report suggests rules for. */
const kinds = (level) => WORDS.map((word) => line(level, `${word} broke`)).join('');

/** The first group of `pattern` in what a command prints, whose lines may be wrapped. */
async function advice(project, args, pattern, options) {
  const { stdout, stderr } = await project.cli(args, options);
  const text = `${stderr}${stdout}`.replace(/\n {2}(?! *[│-])/g, ' ');
  expect(text).toMatch(pattern);
  return pattern.exec(text)[1];
}

const words = (commandLine) => commandLine.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
const codeOf = async (project, args, options) => (await project.cli(args, options)).code;

test.each(['.logcheck.yml', '.logcheck.yaml', 'ci/logs.yml'])(
  'a suggested rule, added to the config %s that the report names, excuses the finding',
  async (config) => {
    const project = new Project({ [config]: 'failOn: error\n', 'app.log': line('ERROR', 'pay "4711": declined #2') });
    const scan = `scan app.log --config ${config}`;
    const [, named, rules] = /add to (\S+):\n(.*?)\n\n/s.exec((await project.cli(scan)).stdout);
    for (const format of ['markdown', 'html'])
      expect((await project.cli(`${scan} --format ${format}`)).stdout).toContain(config);
    project.append(named, rules);
    expect(await codeOf(project, scan)).toBe(0);
  },
);

test.each([
  ['verify', 'ERROR', ''],
  ['verify', 'WARN', ' --fail-on warn'],
  ['scan', 'ERROR', ' app.log'],
])('after %s of %s records%s, the suggested baseline accepts them', async (command, level, same) => {
  const project = new Project();
  await project.cli('start');
  project.write('app.log', kinds(level));
  const suggested = await advice(project, command + same, /run "logcheck (baseline)" with the same/);
  expect([await codeOf(project, suggested + same), await codeOf(project, command + same)]).toEqual([0, 0]);
});

test('after a run, the suggested baseline accepts what its command printed', async () => {
  const project = new Project();
  const run = ['run', '--', ...printing(kinds('ERROR'))];
  await project.cli(await advice(project, run, /run "logcheck (baseline)"/));
  expect(await codeOf(project, run)).toBe(0);
});

test('with nothing to take a baseline from, the suggested command takes one', async () => {
  const project = new Project({ 'logs/app.log': line('ERROR', 'old') });
  await project.cli(words(await advice(project, 'baseline', /whole files: logcheck (.*")/)));
  expect(await codeOf(project, 'scan')).toBe(0);
});

test('the suggested pruning drops a rule that is unused', async () => {
  const project = new Project({ 'app.log': line('ERROR', 'mended since') });
  await project.cli('baseline app.log');
  await project.cli('start');
  await project.cli(await advice(project, 'verify', /"logcheck (baseline --prune)"/));
  expect(await project.report('verify')).toMatchObject({ rules: [], notices: [] });
});

test('with no snapshot, both suggested commands lead to a verdict', async () => {
  const project = new Project({ 'app.log': line('ERROR', 'old') });
  expect(await codeOf(project, await advice(project, 'verify', /whole files with "logcheck (.*?)"/))).toBe(1);
  await project.cli(await advice(project, 'verify', /Run "logcheck (.*?)"/));
  expect(await codeOf(project, 'verify')).toBe(0);
});

test('a damaged snapshot is mended as suggested', async () => {
  const project = new Project({ 'app.log': '', '.logcheck/snapshot.json': '{' });
  await project.cli(await advice(project, 'verify', /Run "logcheck (.*?)"/));
  expect(await codeOf(project, 'verify')).toBe(0);
});

test('what a second start dropped is found by the suggested command', async () => {
  const project = new Project();
  await project.cli('start');
  project.write('app.log', line('ERROR', 'unverified'));
  expect(await project.messages(await advice(project, 'start', /"logcheck (\w+)" checks/))).toEqual(['unverified']);
});

test('where no log file exists, each of the three suggestions gives a verdict', async () => {
  const output = `<system-out>${line('ERROR', 'in a test')}</system-out>`;
  const project = new Project({ 'r.xml': `<testsuite name="s"><testcase name="t">${output}</testcase></testsuite>` });
  const run = await advice(project, 'scan', /"logcheck (run --) COMMAND"/);
  expect(await project.messages([...words(run), ...printing('')])).toEqual([]);
  expect(await codeOf(project, [...words(run), ...printing(line('ERROR', 'printed'))])).toBe(1);
  const files = await advice(project, 'scan', /test reports.*?(--[\w-]+)/);
  expect(await project.messages(`scan ${files} r.xml`)).toEqual(['in a test']);
  expect(await codeOf(project, `scan ${await advice(project, 'scan', /pass (--[\w-]+)/)}`)).toBe(0);
});

test('a named log that may be absent is marked as suggested', async () => {
  const project = new Project({ '.logcheck.yml': 'files:\n  - path: absent.log\n' });
  project.append('.logcheck.yml', `    ${await advice(project, 'scan', /mark it "(.*?)"/)}`);
  expect(await codeOf(project, 'scan')).toBe(0);
});

test('a folder that was named as a log is read with the suggested glob', async () => {
  const project = new Project({ 'logs/deep/a.log': line('ERROR', 'inside') });
  expect(await project.messages(['scan', await advice(project, 'scan logs', /write "(.*?)"/)])).toEqual(['inside']);
});

test.each(['old.log', 'old [1].log', 'old (1).log'])('the unreadable %j is left out as suggested', async (name) => {
  const project = new Project({ 'app.log': '', [`logs/${name}`]: PACKED });
  const exclusion = await advice(project, 'scan', /leave it out with "(.*?)"/);
  expect(await codeOf(project, ['scan', exclusion])).toBe(0);
});

test.each([
  ['the config', 'start', 'files: ["*.txt"]'],
  ['start', 'start *.txt', 'failOn: error'],
])('the suggested exclusion, alone in a flag, keeps the other logs that %s named', async (_, start, config) => {
  const project = new Project({ '.logcheck.yml': config, 'app.txt': '', 'other.log': '' });
  await project.cli(start);
  project.write('old.log.txt', PACKED);
  project.append('app.txt', line('ERROR', 'kept'));
  const flag = `--files=${await advice(project, 'verify', /leave it out with "(.*?)"/)}`;
  const appending = [process.execPath, '-e', 'fs.appendFileSync("app.txt", "ERROR ran\\n")'];
  expect(await project.messages(['run', flag, '--', ...appending])).toEqual(['ran']);
  expect(await project.messages(['verify', flag])).toEqual(['kept', 'ran']);
});

test.each(['scan', 'start'])("an exclusion alone takes from the config's files under %s", async (command) => {
  const project = new Project({ '.logcheck.yml': 'files: ["*.txt"]', 'a.txt': '', 'b.txt': '', 'other.log': '' });
  const { files, sources } = await project.report(`${command} !b.txt`);
  expect(files ?? sources.map(({ name }) => name)).toEqual(['a.txt']);
});

test('a log that a dot hides is read once it is named, and not mentioned once it is left out', async () => {
  const project = new Project({ 'logs/a.log': '', 'logs/.tmp/b.log': line('ERROR', 'hidden') });
  const scan = ['scan', 'logs/**/*.log'];
  const exclusion = await advice(project, scan, /leave it out with "(.*?)"/);
  expect(await project.report([...scan, exclusion])).toMatchObject({ verdict: 'pass', notices: [] });
  expect(await project.report([...scan, exclusion.slice(1)])).toMatchObject({ total: 1, notices: [] });
});

test('a file that was taken for a rotated one is left out as suggested', async () => {
  const project = new Project();
  await project.cli('start app.log');
  project.write('app.log', line('INFO', 'fine'));
  project.write('app1.log', line('ERROR', 'of another program'));
  const exclusion = await advice(project, 'verify', /another log, leave it out with "(.*?)"/);
  expect(await project.report(`verify --files ${exclusion}`)).toMatchObject({ verdict: 'pass', notices: [] });
});

test('a log with a fixed clock is read once it is deleted before the suggested command', async () => {
  const same = line('ERROR', 'each time');
  const project = new Project({ 'app.log': same });
  await project.cli('start');
  project.write('app.log', same);
  utimesSync(project.path('app.log'), new Date(), new Date(Date.now() + 5000));
  const command = await advice(project, 'verify', /delete the log before "logcheck (.*?)"/);
  project.remove('app.log');
  await project.cli(command);
  project.write('app.log', same);
  expect(await project.messages('verify')).toEqual(['each time']);
});

test('an archive that is still being written is read after the suggested wait', async () => {
  const project = new Project({ 'app.log': '' });
  await project.cli('start');
  const packed = gzipSync(kinds('ERROR'));
  project.write('app.log.1.gz', packed.subarray(0, 60));
  const waiting = project.report(`verify ${await advice(project, 'verify', /as verify does with (--\w+ \w+)/)}`);
  setTimeout(() => project.append('app.log.1.gz', packed.subarray(60)), 200);
  expect(await waiting).toMatchObject({ verdict: 'fail', total: WORDS.length });
});

test("a package that a parent's snapshot does not cover is checked after the suggested command", async () => {
  const project = new Project({ '.git': '', 'root.log': '', 'shop/app.log': '' });
  await project.cli('start root.log');
  const inPackage = { cwd: 'shop' };
  await project.cli(await advice(project, 'verify', /run "logcheck (.*?)" here/, inPackage), inPackage);
  project.append('shop/app.log', line('ERROR', 'own'));
  expect(await project.messages('verify', inPackage)).toEqual(['own']);
});

test('a baseline rule that excuses several causes takes no new one after the suggested command', async () => {
  const failed = (cause) => `level=error msg="request failed" err="${cause}"\n`;
  const project = new Project({
    '.logcheck-baseline.yml': 'allow:\n  - { template: "request failed", level: error, exact: true }\n',
    'app.log': failed('timeout') + failed('no such table'),
  });
  await project.cli(`${await advice(project, 'scan', /"logcheck (baseline --\w+)"/)} app.log`);
  project.append('app.log', failed('disk full'));
  expect(await project.report('scan')).toMatchObject({ findings: [{ cause: 'disk full' }] });
});

test("a shard's damaged report merges once it is written again as suggested", async () => {
  const project = new Project({ 'app.log': line('ERROR', 'lost'), '1.json': '{"version":1,' });
  const flag = await advice(project, 'merge 1.json', /again with (--report json=)FILE/);
  await project.cli(`scan ${flag}1.json`);
  expect(await project.messages('merge 1.json')).toEqual(['lost']);
});

test('a log with no levels fails on any line once it has the suggested key', async () => {
  const project = new Project({ 'odd.log': 'the shelf is empty\n' });
  const key = await advice(project, 'scan', /or "(failOn.*?)"/);
  project.write('.logcheck.yml', `files:\n  - path: odd.log\n    ${key}`);
  expect(await project.report('scan')).toMatchObject({ total: 1, notices: [] });
});

test('a level that a pattern finds is known once it is added where suggested', async () => {
  const config = "files:\n  - { path: a.log, pattern: '^<(?<level>\\w+)>' }\n";
  const project = new Project({ '.logcheck.yml': config, 'a.log': '<KAPUTT> no gateway\n' });
  project.append('.logcheck.yml', `${await advice(project, 'scan', /Add it under "(.*?)"/)}: { KAPUTT: fatal }`);
  expect(await project.report('scan')).toMatchObject({ findings: [{ level: 'fatal' }], notices: [] });
});

test('suspect lines fail under the suggested flag', async () => {
  const project = new Project({ 'app.log': `worker 3 crashed unexpectedly\n${line('INFO', 'fine')}` });
  const flag = await advice(project, 'scan', /Fail on \w+ with (--[\w-]+)/);
  expect(await project.report(`scan ${flag}`)).toMatchObject({ findings: [{ kind: 'suspect' }] });
});

test('markers are obeyed under the suggested flag, and under the suggested key', async () => {
  const project = new Project({ 'app.log': line('INFO', 'logcheck: allow lost') + line('ERROR', 'lost') });
  expect(await codeOf(project, `scan ${await advice(project, 'scan', /Pass (--[\w-]+)/)}`)).toBe(0);
  project.write('.logcheck.yml', await advice(project, 'scan', /or set "(.*?)"/));
  expect(await codeOf(project, 'scan')).toBe(0);
});

test('a misspelt key works as it is respelt', async () => {
  const project = new Project({ '.logcheck.yml': 'failon: warn', 'app.log': line('WARN', 'slow') });
  project.write('.logcheck.yml', `${await advice(project, 'scan', /Did you mean "(.*?)"/)}: warn`);
  expect(await project.messages('scan')).toEqual(['slow']);
});

test.each(['--report', '--settle', '--settle-timeout', '--shard', '--context', '--max-findings'])(
  'the example that a bad %s is given is accepted',
  async (flag) => {
    const project = new Project({ 'app.log': '' });
    await project.cli('start');
    const example = await advice(project, `verify ${flag} wrong`, /(?:like|as in) (\S+?)(?:,|\.\s)/);
    expect(await codeOf(project, `verify ${flag} ${example}`)).toBe(0);
  },
);

test('a state folder that cannot be made is replaced as suggested', async () => {
  const project = new Project({ '.logcheck': 'a file', 'app.log': '' });
  const flag = await advice(project, 'start', /name another with (--\w+)/);
  expect([await codeOf(project, `start ${flag} s`), await codeOf(project, `verify ${flag} s`)]).toEqual([0, 0]);
});

test('the commands that init suggests work in their order', async () => {
  const project = new Project({ 'app.log': line('INFO', 'fine') });
  const [before, ...after] = (await project.cli('init')).stdout.match(/(?<=npx logcheck )\w+/g);
  await project.cli(before);
  project.append('app.log', line('ERROR', 'today'));
  const codes = [];
  for (const command of [...after, 'verify']) codes.push(await codeOf(project, command));
  expect(codes).toEqual([1, 0, 0]);
});
