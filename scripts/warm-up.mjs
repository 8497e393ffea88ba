// Takes the built command through its common paths, so that their functions are compiled, and saves the bytecode.
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';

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

/** @type {typeof import('../src/cli/launch.js')} */
const { CACHE, compile } = createRequire(import.meta.url)(join(process.cwd(), 'dist/launch.js'));
const { script, cli } = compile();
const cwd = mkdtempSync(join(tmpdir(), 'logcheck-build-'));
const nowhere = { write: () => {}, stream: process.stderr };
const stderr = { write: console.error, stream: process.stderr };
try {
  writeFileSync(join(cwd, '.logcheck.yml'), CONFIG);
  for (const args of [['start'], ['mark', 'a test'], ['verify'], ['scan', 'app.log', '--format', 'json']]) {
    appendFileSync(join(cwd, 'app.log'), LOG.repeat(3));
    const code = await cli.main(args, {
      stdin: Readable.from([]),
      stdout: nowhere,
      stderr,
      env: {},
      cwd,
    });
    if (code === 2) throw new Error(`The built command cannot run "${args.join(' ')}".`);
  }
} finally {
  rmSync(cwd, { recursive: true });
}
writeFileSync(CACHE, script.createCachedData());
