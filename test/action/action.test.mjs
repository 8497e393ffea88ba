import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { line, noise } from '../support/lines.mjs';
import { Project, REPOSITORY } from '../support/project.mjs';

const manifest = parse(readFileSync(join(REPOSITORY, 'action.yml'), 'utf8'));

function variables(text) {
  return Object.fromEntries(
    [...text.matchAll(/^(\w+)(?:=(.*)|<<(.+)\n([\s\S]*?)\n\3)$/gm)].map(([, name, value, , long]) => [
      name,
      value ?? long,
    ]),
  );
}

/** Drives the action as the runner does. */
class Job extends Project {
  #temp = new Project();
  env = {};

  async #run(script, inputs, state = {}) {
    const files = ['GITHUB_OUTPUT', 'GITHUB_STATE', 'GITHUB_ENV', 'GITHUB_STEP_SUMMARY'];
    for (const name of files) this.#temp.write(name, '');
    const env = {
      ...this.env,
      GITHUB_ACTIONS: 'true',
      GITHUB_WORKSPACE: this.root,
      RUNNER_TEMP: this.#temp.root,
      ...Object.fromEntries(files.map((name) => [name, this.#temp.path(name)])),
      ...Object.fromEntries(
        Object.keys(manifest.inputs).map((name) => [`INPUT_${name.toUpperCase()}`, inputs[name] ?? '']),
      ),
      ...Object.fromEntries(Object.entries(state).map(([name, value]) => [`STATE_${name}`, value])),
    };
    const result = await this.node([join(REPOSITORY, script)], { env }).done;
    const [outputs, saved, exported] = files.map((name) => variables(this.#temp.read(name)));
    Object.assign(this.env, exported);
    return { ...result, outputs, saved, summary: this.#temp.read('GITHUB_STEP_SUMMARY') };
  }

  async uses(inputs = {}) {
    const main = await this.#run(manifest.runs.main, inputs);
    return { ...main, post: () => this.#run(manifest.runs.post, inputs, main.saved) };
  }
}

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
  [{ command: 'verify' }, 'logcheck start'],
  [{ 'fail-on': 'loud' }, '--fail-on'],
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
