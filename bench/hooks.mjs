import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median, run } from './measure.mjs';

const REPOSITORY = fileURLToPath(new URL('..', import.meta.url));
const LIMIT = 1.1;
const [FILES, TESTS, PAIRS] = [8, 50, 5];

/** A service that logs each request with pino, to stdout and to a file. */
const SERVICE = `const pino = require('pino');
const log = pino({}, pino.multistream([process.stdout, pino.destination('app.log')]));
exports.start = async () => {
  const server = require('node:http').createServer((request, response) => {
    log[request.url === '/fails' ? 'error' : 'info']({ url: request.url }, 'request served');
    response.end(JSON.stringify({ id: request.url }));
  });
  await require('node:events').once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    get: async (path) => (await fetch('http://127.0.0.1:' + server.address().port + path)).json(),
    stop: () => server.close().closeAllConnections(),
  };
};`;
const SUITE = `describe('orders', () => {
  let service;
  before(async () => { service = await require('./service.cjs').start(); });
  after(() => { service.stop(); });
  for (let order = 0; order < ${TESTS}; order++)
    it('reads order ' + order, async () => {
      const path = process.env.FAILS && order === 0 ? '/fails' : '/orders/' + order;
      require('node:assert').equal((await service.get(path)).id, path);
    });
});`;
const REQUIRE = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";
const PLAYWRIGHT = 'const [it, { describe, beforeAll: before, afterAll: after }] = [test, test];';

/** @typedef {{ extension: string, header: string, args: string[], config?: [string, string] }} SetUp */

/** @type {Record<string, (hooked: boolean) => SetUp>} */
const RUNNERS = {
  Vitest: (hooked) => ({
    extension: 'mjs',
    header: `import { afterAll as after, beforeAll as before, describe, it } from 'vitest'; ${REQUIRE}`,
    args: ['node_modules/vitest/vitest.mjs', 'run', `--config=${hooked}.config.mjs`],
    config: [
      `${hooked}.config.mjs`,
      `export default { test: { setupFiles: [${hooked ? "'logcheck/vitest'" : ''}] } };`,
    ],
  }),
  Jest: (hooked) => ({
    extension: 'cjs',
    header: 'const [before, after] = [beforeAll, afterAll];',
    args: ['node_modules/jest/bin/jest.js', '--cacheDirectory=.cache', `--env=${hooked ? 'logcheck/jest' : 'node'}`],
    config: ['jest.config.json', '{ "testMatch": ["**/*.spec.cjs"], "transform": {} }'],
  }),
  'node:test': (hooked) => ({
    extension: 'cjs',
    header: "const { after, before, describe, it } = require('node:test');",
    args: [...(hooked ? ['--import', 'logcheck/node-test'] : []), '--test'],
  }),
  Mocha: (hooked) => ({
    extension: 'cjs',
    header: '',
    args: ['node_modules/mocha/bin/mocha.js', ...(hooked ? ['--require', 'logcheck/mocha'] : [])],
  }),
  Playwright: (hooked) => ({
    extension: 'cjs',
    header: `const { test } = require('${hooked ? 'logcheck/playwright' : '@playwright/test'}'); ${PLAYWRIGHT}`,
    args: ['node_modules/@playwright/test/cli.js', 'test', '--reporter=dot'],
    config: ['playwright.config.cjs', "module.exports = { testMatch: '*.spec.cjs' };"],
  }),
};

/** @param {string} cwd */
function install(cwd) {
  const copied = ['package.json', 'dist'].map((name) => [name, `logcheck/${name}`]);
  // Mocha looks for a required package from its own real folder.
  for (const [from = '', to = ''] of [...copied, ['node_modules/mocha', 'mocha']])
    cpSync(join(REPOSITORY, from), join(cwd, 'node_modules', to), { recursive: true });
  for (const name of readdirSync(join(REPOSITORY, 'node_modules')).filter((name) => !/^\.|^mocha$/.test(name)))
    symlinkSync(join(REPOSITORY, 'node_modules', name), join(cwd, 'node_modules', name));
  writeFileSync(join(cwd, 'package.json'), '{}');
  writeFileSync(join(cwd, 'service.cjs'), SERVICE);
}

/**
 * Runs the suite, and gives its exit code and the CPU time of all its processes.
 * @param {string} cwd
 * @param {SetUp} setUp
 * @param {string} [fails]
 */
function runSuite(cwd, { extension, header, args, config }, fails = '') {
  const specs = Array.from({ length: FILES }, (_, file) => `orders${file}.spec.${extension}`);
  for (const spec of specs) writeFileSync(join(cwd, spec), `${header}\n${SUITE}`);
  if (config) writeFileSync(join(cwd, config[0]), config[1]);
  const script = `FAILS=${fails} "$@" >/dev/null 2>&1; echo $?; times`;
  const lines = run({ cwd, argv: ['sh', '-c', script, 'sh', process.execPath, ...args, ...specs] }).stdout.split('\n');
  const times = [...(lines[2] ?? '').matchAll(/(\d+)m([\d.]+)s/g)];
  return {
    code: Number(lines[0]),
    ms: times.reduce((sum, [, m, s]) => sum + 60_000 * Number(m) + 1000 * Number(s), 0),
  };
}

/**
 * @param {string} cwd
 * @param {string} where
 * @returns {import('./cases.mjs').Row[]}
 */
function besideBareRunners(cwd, where) {
  install(cwd);
  return Object.entries(RUNNERS).map(([name, setUp]) => {
    // These also warm the caches.
    assert.notEqual(runSuite(cwd, setUp(true), 'yes').code, 0);
    assert.equal(runSuite(cwd, setUp(false), 'yes').code, 0);
    const timed = (/** @type {boolean} */ hooked) => {
      const { code, ms } = runSuite(cwd, setUp(hooked));
      assert.equal(code, 0);
      return ms;
    };
    const pairs = Array.from({ length: PAIRS }, () => ({ ours: timed(true), other: timed(false) }));
    const ratio = median(pairs.map(({ ours, other }) => ours / other));
    return {
      work: `CPU time of ${FILES * TESTS} HTTP tests in ${FILES} files, with the hook for ${name}${where}`,
      beside: 'no hook',
      ours: median(pairs.map(({ ours }) => ours)),
      other: median(pairs.map(({ other }) => other)),
      ratio,
      limit: `${LIMIT}×`,
      met: ratio <= LIMIT,
    };
  });
}

/** @type {Record<string, (folder: string) => import('./cases.mjs').Row[]>} */
export const HOOK_CASES = {
  hooks: (cwd) => besideBareRunners(cwd, ''),

  repository(cwd) {
    for (let file = 0; file < 100_000; file++) {
      const folder = join(cwd, 'packages', `p${file % 50}`, 'src', `m${file % 5000}`);
      if (file < 5000) mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, `f${file}.ts`), '');
    }
    return besideBareRunners(cwd, ', among 100,000 files');
  },
};
