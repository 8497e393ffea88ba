import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { Project, REPOSITORY } from '../../support/project.mjs';

/** Another node_modules folder tries other versions of the runners. */
export const PACKAGES = realpathSync(process.env.RUNNER_PACKAGES ?? join(REPOSITORY, 'node_modules'));
const REQUIRE = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

function jestStyle(project) {
  const files = JSON.parse(project.read('out.json')).testResults;
  return files.flatMap(({ assertionResults }) =>
    assertionResults.map(({ title, status, failureMessages }) => [
      title,
      status === 'passed' || failureMessages.join(),
    ]),
  );
}

const specsIn = ({ specs = [], suites = [] }) => [...specs, ...suites.flatMap(specsIn)];

/**
 * For each runner: its files' extension; a line that gives them `test`, `describe`, `beforeAll`, `afterAll` and `require`;
 * its arguments; those that make it report to a program; and its results, as pairs of a title and `true` or the failure.
 */
export const RUNNERS = {
  vitest: {
    extension: 'mjs',
    header: `import { afterAll, beforeAll, describe, test } from 'vitest'; ${REQUIRE}`,
    args: ['node_modules/vitest/vitest.mjs', 'run'],
    reporter: ['--reporter=default', '--reporter=json', '--outputFile=out.json'],
    results: jestStyle,
  },
  jest: {
    extension: 'cjs',
    header: '',
    args: ['node_modules/jest/bin/jest.js', '--cacheDirectory=.cache'],
    reporter: ['--json', '--outputFile=out.json'],
    results: jestStyle,
  },
  'node-test': {
    extension: 'mjs',
    header: `import { after as afterAll, before as beforeAll, describe, test } from 'node:test'; ${REQUIRE}`,
    args: ['--import', 'logcheck/node-test', '--test'],
    reporter: ['--test-reporter=tap'],
    results: (_, stdout) =>
      [...stdout.matchAll(/(not )?ok \d+ - (.*)\n([\s\S]*?)\n *\.\.\./g)]
        .filter(([, , title, details]) => !details.includes("type: 'suite'") && !title.includes('.spec.'))
        .map(([, failed, title, details]) => [title, !failed || details]),
  },
  mocha: {
    extension: 'cjs',
    header: 'const [test, beforeAll, afterAll] = [it, before, after];',
    args: ['node_modules/mocha/bin/mocha.js', '--timeout=60000'],
    reporter: ['--reporter=json', '--reporter-option=output=out.json'],
    results(project) {
      const { passes, failures } = JSON.parse(project.read('out.json'));
      const failed = failures.filter(({ title }) => !title.startsWith('logs outside'));
      return [...passes.map(({ title }) => [title, true]), ...failed.map(({ title, err }) => [title, err.stack])];
    },
  },
  playwright: {
    extension: 'mjs',
    header: `import { expect, test } from 'logcheck/playwright'; const { afterAll, beforeAll, describe } = test; ${REQUIRE}`,
    args: ['node_modules/@playwright/test/cli.js', 'test'],
    reporter: ['--reporter=json,dot'],
    results: (project) =>
      specsIn(JSON.parse(project.read('out.json'))).map(({ title, ok, tests }) => [
        title,
        ok || tests[0].results[0].error.stack,
      ]),
  },
};

let unpacked;
beforeAll(() => {
  unpacked = mkdtempSync(join(tmpdir(), 'logcheck-pack-'));
  execSync(`npm pack --ignore-scripts --silent --pack-destination "${unpacked}"`, { cwd: REPOSITORY });
  execSync(`tar -xzf ${readdirSync(unpacked)[0]}`, { cwd: unpacked });
});
afterAll(() => rmSync(unpacked, { recursive: true }));

/** A project with the packed product, a runner that is set up to use it, and an application that logs to app.log. */
export class Suite extends Project {
  constructor(name, files = {}) {
    super({ 'package.json': '{}', '.git/HEAD': '', 'app.log': '' });
    this.runner = RUNNERS[name];
    mkdirSync(this.path('node_modules'));
    cpSync(join(unpacked, 'package'), this.path('node_modules/logcheck'), { recursive: true });
    // Mocha looks for a required package from its own real folder.
    if (name === 'mocha') cpSync(join(PACKAGES, name), this.path('node_modules/mocha'), { recursive: true });
    for (const entry of readdirSync(PACKAGES).filter((entry) => !/^\.|^(?:logcheck|mocha)$/.test(entry)))
      symlinkSync(join(PACKAGES, entry), this.path(`node_modules/${entry}`), 'junction');
    cpSync(join(REPOSITORY, 'fixtures/runners', name), this.root, { recursive: true });
    cpSync(join(REPOSITORY, 'fixtures/runners/app.cjs'), this.path('app.cjs'));
    for (const [file, content] of Object.entries(files)) this.write(file, content);
  }

  fileOf(spec) {
    return `${spec}.spec.${this.runner.extension}`;
  }

  /** Writes a test file, whose first line is that of `body`. It may use `log` and `currentScope`. */
  spec(name, body) {
    const own = "const { log, meeting } = require('./app.cjs'); const { currentScope } = require('logcheck');";
    this.write(this.fileOf(name), `${this.runner.header} ${own} ${body}`);
    return this;
  }

  /** Node's arguments for running these test files. */
  argv(specs, flags = []) {
    return [...this.runner.args, ...flags, ...[specs].flat().map((spec) => this.fileOf(spec))];
  }

  /** Gives the exit code, all that was printed, and for each test's title `true` or its failure. */
  async test(specs, flags = []) {
    const env = { PLAYWRIGHT_JSON_OUTPUT_NAME: 'out.json', NO_COLOR: '1' };
    const { code, stdout, stderr } = await this.node(this.argv(specs, [...this.runner.reporter, ...flags]), { env })
      .done;
    const pairs = this.runner.results(this, stdout);
    return { code, output: stdout + stderr, count: pairs.length, results: Object.fromEntries(pairs) };
  }

  /** Runs the installed command. */
  logcheck(...args) {
    return this.node(['node_modules/logcheck/bin/logcheck.js', ...args]);
  }

  /** Gives the exit code and the report of `logcheck run` around the test files. */
  async underRun(specs, flags = []) {
    const args = ['run', ...flags, '--report', 'json=run.json', '--', process.execPath, ...this.argv(specs)];
    const { code } = await this.logcheck(...args).done;
    return { code, report: JSON.parse(this.read('run.json')) };
  }
}
