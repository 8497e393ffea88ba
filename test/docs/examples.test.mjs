// Runs what the manual and the help show, so that they stay true.
import { expect, test } from 'vitest';
import { version } from '../../package.json';
import { manifest } from '../action/job.mjs';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';
import { blocks, COMMANDS, callsIn, nodesOf, PAGES, SPANS, words } from './pages.mjs';

const printing = (text) => [process.execPath, '-e', 'process.stdout.write(process.argv[1])', text];
const inShard = (call, index) =>
  call.replace(/\$\{\{ matrix\.shard \}\}|\$CI_NODE_INDEX/g, index).replaceAll('$CI_NODE_TOTAL', 3);

/** The arguments of a call, with a stand-in for the program that `run` is given. */
function argumentsOf(call, output = line('INFO', 'served')) {
  const args = words(call);
  return args[0] === 'run' ? [...args.slice(0, args.indexOf('--') + 1), ...printing(output)] : args;
}

/** Makes a file for each glob that a call names. */
async function provideFiles(project, [command, ...args]) {
  const isNamed = (at) => args[at - 1] === '--files' || (command !== 'mark' && !args[at - 1]?.startsWith('--'));
  const own = command === 'run' ? args.slice(0, args.indexOf('--')) : args;
  for (const glob of own.filter((word, at) => !/^[-!]/.test(word) && isNamed(at))) {
    const name = glob.replaceAll('**/', '').replaceAll('*', 'a');
    const log = line('ERROR', 'declined');
    const report = `<testsuite name="s"><testcase name="t"><system-out>${log}</system-out></testcase></testsuite>`;
    if (command === 'merge') {
      if (!project.exists('shards')) await project.cli(['scan', '--report', `json=${name}`]);
    } else if (name.endsWith('.gz')) {
      project.write(name.slice(0, -3), log);
      project.gzip(name.slice(0, -3));
    } else project.write(name, name.endsWith('.xml') ? report : log);
  }
}

/** Runs calls in order, in a project that has a log and a snapshot. Each must reach a verdict. */
async function expectToRun(calls) {
  const project = new Project({ 'app.log': '' });
  await project.cli('start');
  for (const call of calls) {
    expect(call, 'cmd.exe takes single quotes literally').not.toMatch(/(?:^| )'/);
    const args = argumentsOf(call);
    await provideFiles(project, args);
    // `watch` ends only on a signal or a finding.
    const logError = () => provideFiles(project, ['watch', 'app.log', ...args.slice(1)]);
    const writer = args[0] === 'watch' && setInterval(logError, 50);
    const { code, stderr } = await project
      .cli(writer ? [...args, '--fail-fast'] : args, { stdin: line('INFO', 'piped') })
      .finally(() => clearInterval(writer));
    expect(code, `logcheck ${call}\n${stderr}`).toBeLessThan(2);
  }
}

const scripts = [
  ...blocks('sh').map(([page, text]) => [page, callsIn(text.split('\n'))]),
  ...SPANS.filter(([, text]) => /npx logcheck \w/.test(text)).map(([page, text]) => [page, callsIn([text])]),
].filter(([, calls]) => calls.length > 0);

const workflows = blocks('yaml')
  .map(([page, text]) => [page, callsIn(nodesOf(text).filter((node) => typeof node === 'string'))])
  .filter(([, calls]) => calls.length > 0);
const merges = ([, calls]) => calls.some((call) => call.startsWith('merge'));

test.each([...scripts, ...workflows.filter((one) => !merges(one))])('%s: %j runs', (_, calls) => expectToRun(calls));

test.each(COMMANDS)('the examples in the help of %s run', async (command) => {
  const calls = callsIn((await new Project().cli([command, '--help'])).stdout.split('Examples:')[1].split('\n'));
  expect(calls).not.toEqual([]);
  for (const call of calls) await expectToRun([call]);
});

test('the shard examples, for GitHub and for GitLab, merge what each shard found', async () => {
  const examples = workflows.filter(merges);
  expect(examples).toHaveLength(2);
  for (const [, [shard, merge]] of examples) {
    const last = new Project();
    for (const index of [1, 2, 3]) {
      const job = new Project();
      const args = argumentsOf(inShard(shard, index), line('ERROR', 'lost'));
      await job.cli(args);
      const artifact = args.find((word) => word.startsWith('json=')).slice('json='.length);
      last.write(`shards/${artifact.split('/').at(-1)}`, job.read(artifact));
    }
    expect(await last.report(words(merge))).toMatchObject({ verdict: 'fail', total: 3, errors: [] });
  }
});

test.each(blocks('console'))('%s: a transcript is what the commands print', async (_, text) => {
  const project = new Project();
  for (const [, command, output] of text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    if (command.startsWith('cat ')) project.write(command.slice('cat '.length), output);
    else expect((await project.cli(words(callsIn([command])[0]))).stdout).toBe(output);
  }
});

test("the README's report is what verify prints", async () => {
  const [, shown] = blocks('text').find(([page]) => page === 'README.md');
  const record = shown.match(/(?<=^ {2}│ ).*\n/gm).join('');
  const project = new Project();
  await project.cli('start');
  project.write('logs/api.log', ['4711', '4712', '4713'].map((id) => record.replace('4711', id)).join(''));
  expect((await project.cli('verify')).stdout).toBe(shown);
});

const isWorkflow = (text) => /^\s*(?:- )?(?:uses|script|run):/m.test(text);

test.each(blocks('yaml').filter(([, text]) => !isWorkflow(text)))('%s: the config %j loads', async (_, text) => {
  expect(await new Project({ '.logcheck.yml': text }).cli('start')).toMatchObject({ code: 0, stderr: '' });
});

test('the workflows give the Action only inputs that it has, and its page names them all', () => {
  const steps = blocks('yaml').flatMap(([, text]) =>
    nodesOf(text).filter((node) => node?.uses?.includes('/logcheck@')),
  );
  const given = steps.flatMap((step) => Object.keys(step.with ?? {}));
  expect(given).toContain('command');
  expect(Object.keys(manifest.inputs)).toEqual(expect.arrayContaining([...new Set(given)]));
  expect(Object.keys(manifest.inputs).filter((name) => !PAGES['docs/ci.md'].includes(`\`${name}\``))).toEqual([]);
});

test("the tarball that the manual names is this version's", () => {
  const names = Object.values(PAGES).flatMap((text) => text.match(/logcheck-\d[\d.]*\.tgz/g) ?? []);
  expect([...new Set(names)]).toEqual([`logcheck-${version}.tgz`]);
});
