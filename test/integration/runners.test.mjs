import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { installedProject } from '../support/installed.mjs';
import { BIN, REPOSITORY } from '../support/project.mjs';

const jestStyle = (json) =>
  JSON.parse(json).testResults.flatMap(({ assertionResults }) =>
    assertionResults.map(({ title, status, failureMessages }) => [
      title,
      status === 'passed' || failureMessages.join(),
    ]),
  );

/** For each runner: its arguments, and its results as pairs of a test's title and `true` or its failure. */
const RUNNERS = {
  vitest: {
    args: (spec) => ['node_modules/vitest/vitest.mjs', 'run', spec, '--reporter=json', '--outputFile=out.json'],
    results: (project) => jestStyle(project.read('out.json')),
  },
  jest: {
    args: (spec) => [
      'node_modules/jest/bin/jest.js',
      spec,
      '--json',
      '--outputFile=out.json',
      '--cacheDirectory=cache',
    ],
    results: (project) => jestStyle(project.read('out.json')),
  },
  'node-test': {
    args: (spec) => ['--import', 'logcheck/node-test', '--test', '--test-reporter=tap', `${spec}.spec.mjs`],
    results: (_, stdout) =>
      [...stdout.matchAll(/(not )?ok \d+ - (.*)\n([\s\S]*?)\n *\.\.\./g)]
        .filter(([, , , details]) => !details.includes("type: 'suite'"))
        .map(([, failed, title, details]) => [title, !failed || details]),
  },
  playwright: {
    args: (spec) => ['node_modules/@playwright/test/cli.js', 'test', spec, '--reporter=json'],
    results: (_, stdout) =>
      JSON.parse(stdout).suites[0].suites[0].specs.map(({ title, ok, tests }) => [
        title,
        ok || tests[0].results[0].error.message,
      ]),
  },
};

function fixture(runner) {
  const project = installedProject({ 'package.json': '{}', 'app.log': '' });
  cpSync(join(REPOSITORY, 'fixtures/runners', runner), project.root, { recursive: true });
  cpSync(join(REPOSITORY, 'fixtures/runners/app.cjs'), project.path('app.cjs'));
  return project;
}

async function runSuite(runner, spec) {
  const project = fixture(runner);
  await project.cli('start');
  const { code, stdout } = await project.node(RUNNERS[runner].args(spec)).done;
  const { findings } = await project.report('verify');
  return {
    code,
    results: Object.fromEntries(RUNNERS[runner].results(project, stdout)),
    findings: Object.fromEntries(findings.map(({ message, scope }) => [message, scope])),
    total: findings.length,
  };
}

describe.each(Object.keys(RUNNERS))('under %s', (runner) => {
  test('exactly the noisy test fails, and verify reports only its record', async () => {
    expect(await runSuite(runner, 'shop')).toEqual({
      code: 1,
      results: {
        'is quiet': true,
        'is noisy': expect.stringContaining('stock count is negative'),
        'expects its error': true,
      },
      findings: { 'stock count is negative': 'shop > is noisy' },
      total: 1,
    });
  });

  // A Playwright worker runs one test at a time, and retries in a new process.
  if (runner === 'playwright') return;
  test('concurrency, retries and clean-up hide nothing and blame no other test', async () => {
    const { results, findings, total } = await runSuite(runner, 'traps');
    const retries = runner !== 'node-test';
    expect(results).toEqual({
      noisy: expect.stringContaining('from one of two'),
      quiet: true,
      logs: expect.stringContaining('while cleaning up'),
      ...(retries
        ? { retried: expect.stringContaining('only the first time'), 'fakes its timers': true }
        : { parent: true, expects: true }),
    });
    expect(findings).toEqual({
      'before any test': undefined,
      'from one of two': 'concurrent > noisy',
      'while cleaning up': 'clean-up > logs',
      ...(retries && { 'only the first time': 'retried' }),
    });
    expect(total).toBe(retries ? 4 : 3);
  });
});

test('under "run", with no snapshot, what a test expected stays excused', async () => {
  const project = fixture('node-test');
  const suite = [
    process.execPath,
    '--import',
    'logcheck/node-test',
    '--test',
    '--test-name-pattern=expects',
    'shop.spec.mjs',
  ];
  const { code, stderr } = await project.node([BIN, 'run', '--', ...suite]).done;
  expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining('1 allowed') });
});

test("under vitest, captured stdout includes winston's Console transport", async () => {
  const project = fixture('vitest');
  project.write('.logcheck.yml', 'tests: { capture: [console, stdout] }');
  project.write(
    'winston.spec.mjs',
    `import { test } from 'vitest';
    import winston from 'winston';
    test('logs', () => void winston.createLogger({ transports: new winston.transports.Console() }).error('boom'));`,
  );
  await project.node(RUNNERS.vitest.args('winston')).done;
  expect(RUNNERS.vitest.results(project)).toEqual([['logs', expect.stringContaining('boom')]]);
});

test('under jest, verify reports what a timer prints after the last test', async () => {
  const project = fixture('jest');
  project.write('late.spec.cjs', "test('ends early', () => void setTimeout(() => console.error('afterwards'), 500));");
  await project.cli('start');
  await project.node(RUNNERS.jest.args('late')).done;
  expect(await project.messages('verify')).toEqual(['afterwards']);
});
