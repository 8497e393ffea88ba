// Takes the built command and library through their common paths, so that their functions are compiled, and saves the bytecode.
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';

const CONFIG = `# A comment
files:
  - '**/*.log'
  - { path: app.log, optional: true }
failOn: error
allow:
  - plain text
  - regex: 'retry \\d+'
  - template: "pool <*> closed"
    reason: Known.
`;
const LOG = `2026-01-05 10:00:00.000 INFO  [main] shop.Orders - order 1 placed
{"level":30,"time":1767607200000,"msg":"order 2 placed"}
2026-01-05T10:00:01Z [main] ERROR shop.Orders - order 3 lost
java.lang.IllegalStateException: no gateway
\tat shop.Pay.charge(Pay.java:41)
`;

/** Enough for the sieve. */
const HARMLESS = '2026-01-05 10:00:02.000 INFO  [main] shop.Orders - error page served\n'.repeat(300);

/** @type {typeof import('../src/cli/launch.js')} */
const { cacheOf, compile } = createRequire(import.meta.url)(join(process.cwd(), 'dist/launch.js'));
const bundles = { cli: compile('cli'), library: compile('library') };
const cli = /** @type {typeof import('../src/cli/process.js')} */ (bundles.cli.exports);
const library = /** @type {typeof import('../src/testing/library.js')} */ (bundles.library.exports);
const home = process.cwd();
const cwd = mkdtempSync(join(tmpdir(), 'logcheck-build-'));
const nowhere = { write: () => {}, stream: process.stderr };
const stderr = { write: console.error, stream: process.stderr };

/** @param {string} config */
async function playTests(config) {
  writeFileSync('.logcheck.yml', config);
  const silent = new console.Console(new PassThrough());
  const hooks = new library.TestHooks({ runnerPid: process.pid, file: join(cwd, 'a.test.js'), console: silent });
  for (const text of ['', LOG.slice(0, LOG.indexOf('\n') + 1), LOG]) {
    const scope = hooks.begin('a test');
    appendFileSync('app.log', text);
    if (text) library.runningIn(scope, () => silent.log(text))();
    await hooks.finish(scope, {}, false);
  }
  await hooks.stop();
  rmSync('.logcheck', { recursive: true });
}

try {
  writeFileSync(join(cwd, '.logcheck.yml'), CONFIG);
  for (const args of [['start'], ['mark', 'a test'], ['verify'], ['scan', 'app.log', '--format', 'json']]) {
    appendFileSync(join(cwd, 'app.log'), LOG.repeat(3) + HARMLESS);
    const code = await cli.main(args, {
      stdin: Readable.from([]),
      stdout: nowhere,
      stderr,
      env: {},
      cwd,
    });
    if (code === 2) throw new Error(`The built command cannot run "${args.join(' ')}".`);
  }
  // The hooks take their settings from the process.
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) if (name.startsWith('LOGCHECK_')) delete process.env[name];
  for (const config of [CONFIG, '']) await playTests(config);
} finally {
  process.chdir(home);
  rmSync(cwd, { recursive: true });
}
for (const name of /** @type {const} */ (['cli', 'library']))
  writeFileSync(cacheOf(name), bundles[name].script.createCachedData());
