import { expect, test } from 'vitest';
import { INPUT_NAMES } from '../../action/inputs.mjs';
import { junit } from '../sources/test-reports/reports.mjs';
import { line, noise, TRACE } from '../support/lines.mjs';
import { Job, manifest } from './job.mjs';

test('one step takes a snapshot, and its post step fails the job with an annotation and a summary', async () => {
  const job = new Job({ 'app.log': line('ERROR', 'stale') });
  const step = await job.uses();
  expect(step.code).toBe(0);
  job.append('app.log', line('ERROR', 'fresh'));
  const post = await step.post();
  expect(post).toMatchObject({ code: 1, stderr: '', outputs: { verdict: 'fail', total: '1' } });
  expect(post.stdout).toMatch(/^::error file=app\.log,line=2,.*fresh/m);
  expect(post.summary).toContain('fresh');
  expect(post.stdout + post.summary).not.toContain('stale');
});

test('every input reaches the command', async () => {
  const job = new Job({
    'api/logs/a b.txt': '',
    'api/other.log': '',
    'api/ci.yml': 'allow: [known]\nexpect: [never logged]\n',
  });
  const step = await job.uses({
    'working-directory': 'api',
    files: 'logs/*.txt\n!logs/skip.txt\n',
    config: 'ci.yml',
    'fail-on': 'warn',
    settle: '10ms',
    shard: '1/2',
    report: 'json=out/r.json\njunit=out/r.xml',
  });
  job.append('api/logs/a b.txt', line('WARN', 'slow') + line('ERROR', 'known'));
  for (const name of ['api/logs/skip.txt', 'api/other.log']) job.append(name, line('ERROR', 'elsewhere'));
  expect((await step.post()).outputs).toEqual({ verdict: 'fail', total: '1' });
  expect(JSON.parse(job.read('api/out/r.json'))).toMatchObject({
    findings: [{ message: 'slow' }],
    shard: { index: 1, count: 2 },
  });
  expect(job.read('api/out/r.xml')).toContain('<failure');
});

test('two uses in a job keep their own snapshots', async () => {
  const job = new Job({ 'app.log': '' });
  const first = await job.uses();
  job.append('app.log', line('ERROR', 'between the two'));
  const second = await job.uses();
  expect([(await second.post()).code, (await first.post()).code]).toEqual([0, 1]);
});

test('explicit steps pair up by their inputs, and have nothing to do in their post steps', async () => {
  const job = new Job({ 'a.log': line('ERROR', 'old'), 'b.log': line('ERROR', 'old') });
  const steps = [
    await job.uses({ command: 'start', files: 'a.log' }),
    await job.uses({ command: 'start', files: 'b.log' }),
  ];
  job.append('a.log', line('ERROR', 'new'));
  steps.push(
    await job.uses({ command: 'verify', files: 'a.log' }),
    await job.uses({ command: 'verify' }),
    await job.uses({ command: 'scan' }),
  );
  expect(steps.slice(2).map(({ code, outputs }) => [code, outputs.verdict, outputs.total])).toEqual([
    [1, 'fail', '1'],
    [0, 'pass', '0'],
    [1, 'fail', '3'],
  ]);
  for (const step of steps) expect(await step.post()).toMatchObject({ code: 0, stdout: '' });
});

test('marks in later steps reach the snapshot of the action', async () => {
  const job = new Job({ 'app.log': '' });
  const step = await job.uses();
  await job.cli('mark declines --expect error', { env: job.env });
  job.append('app.log', line('ERROR', 'declined'));
  expect((await step.post()).outputs.verdict).toBe('pass');
});

test("the workspace's own logcheck is the one that runs", async () => {
  const job = new Job({
    'node_modules/logcheck/dist/cli.js': '',
    'node_modules/logcheck/bin/logcheck.js': 'console.log("own", process.argv[2])',
  });
  expect((await job.uses()).stdout).toBe('own start\n');
});

test('an input is never a shell command or a flag', async () => {
  const job = new Job({ 'app.log': noise(1) });
  const step = await job.uses({ command: 'scan', files: '$(touch made); touch made\n--allow-missing' });
  expect(step).toMatchObject({ code: 2, outputs: { verdict: 'error' } });
  expect(step.stderr).toContain('"--allow-missing"');
  expect(job.exists('made')).toBe(false);
});

test.each([
  [{ command: 'check' }, 'Write start, verify or scan'],
  [{ 'working-directory': 'nowhere' }, 'is not a folder'],
  [{ command: 'verify' }, 'command: start.*logcheck start'],
  [{ 'fail-on': 'loud' }, 'The input "fail-on"'],
  [{ strict: 'yes' }, 'Write true or false'],
])('%j fails the step with an annotation', async (inputs, mend) => {
  const step = await new Job().uses(inputs);
  expect(step.code).toBe(2);
  expect(step.stdout).toMatch(new RegExp(`^::error .*${mend}`, 'm'));
  expect((await step.post()).code).toBe(0);
});

test('a "logcheck start" in a later step hides nothing from the action', async () => {
  const job = new Job({ 'app.log': '' });
  const step = await job.uses();
  job.append('app.log', line('ERROR', 'before the second start'));
  await job.cli('start', { env: job.env });
  expect((await step.post()).outputs).toEqual({ verdict: 'fail', total: '1' });
});

test('the manifest has each input that stands for a flag', () => {
  const names = [...new URLSearchParams(INPUT_NAMES).keys(), 'command', 'working-directory'];
  expect(Object.keys(manifest.inputs).sort()).toEqual(names.sort());
});

test.each([
  [{ 'fail-on-exception': 'False' }, line('INFO', 'retry') + TRACE, '0'],
  [{ 'fail-on-suspect': 'true' }, 'worker 3 crashed unexpectedly\n', '1'],
  [{ strict: 'true' }, `${noise(1)}stray\n`, '1'],
  [{ strict: 'false' }, `${noise(1)}stray\n`, '0'],
  [{ markers: 'true' }, line('INFO', 'logcheck: allow lost') + line('ERROR', 'lost'), '0'],
  [{ allow: 'one\ntwo' }, line('ERROR', 'one') + line('ERROR', 'two') + line('ERROR', 'three'), '1'],
])('the input %j changes the verdict', async (inputs, log, total) => {
  const { outputs } = await new Job({ 'app.log': log }).uses({ command: 'scan', ...inputs });
  expect(outputs).toEqual({ verdict: total === '0' ? 'pass' : 'fail', total });
});

test('inputs shape the report', async () => {
  const job = new Job({ 'app.log': '' });
  const inputs = { context: '1', 'max-findings': '1', 'by-test': 'true', 'settle-timeout': '1s' };
  const step = await job.uses({ ...inputs, report: 'json=r.json' });
  job.append('app.log', line('INFO', 'just before') + line('ERROR', 'a') + line('ERROR', 'b'));
  await step.post();
  expect(JSON.parse(job.read('r.json'))).toMatchObject({ total: 2, findings: [{ message: 'a' }] });
  expect(job.read('r.json')).toContain('just before');
});

test('a test report that the job wrote names its guilty test, and a stale one is not read', async () => {
  const job = new Job({ 'out/stale.xml': junit({ a: line('ERROR', 'old') }) });
  const step = await job.uses({ files: 'out/*.xml' });
  job.write('out/fresh.xml', junit({ b: line('ERROR', 'lost') }));
  const { code, outputs, stdout } = await step.post();
  expect([code, outputs.total]).toEqual([1, '1']);
  expect(stdout).toMatch(/^::error file=out\/fresh.xml,line=3,.* in "Pay > b"/m);
});

test('with no log, the advice names an input, and that input works', async () => {
  const { stdout, summary } = await (await new Job().uses()).post();
  expect(stdout + summary).not.toMatch(/--allow-missing|--files/);
  const [, name, value] = /set the input "(.+?): (.+?)"/.exec(stdout);
  expect((await (await new Job().uses({ [name]: value })).post()).outputs.verdict).toBe('pass');
});

test('later steps can call logcheck, and the post step counts what a run there read', async () => {
  const job = new Job({ 'app.js': 'console.log("INFO fine")' });
  const step = await job.uses();
  expect((await job.shell('logcheck run -- node app.js', { env: job.env })).code).toBe(0);
  expect((await step.post()).outputs.verdict).toBe('pass');
});
