// Runs the shop's tests between `logcheck start` and `logcheck verify`.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
// The finding is meant, so it must not become an annotation of whatever job runs the demo.
const env = { ...process.env, GITHUB_ACTIONS: undefined, LOGCHECK_STATE: undefined };

/**
 * @param {string} shown
 * @param {string[]} args
 */
function run(shown, args) {
  console.log(`\n$ ${shown}`);
  return spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status;
}

mkdirSync('logs', { recursive: true });
writeFileSync(
  'logs/shop.log',
  `${JSON.stringify({ level: 50, time: Date.now() - 86_400_000, msg: 'an error from yesterday' })}\n`,
);

const started = run('logcheck start', ['../bin/logcheck.js', 'start']);
const tested = run('node --test', ['--test', '--test-reporter=spec', 'shop.spec.mjs']);
const verified = run('logcheck verify', ['../bin/logcheck.js', 'verify']);

if (started === 0 && tested === 0 && verified === 1) {
  console.log('\nThe tests passed, but the server logged an error and swallowed it.');
  console.log("logcheck caught it and exited 1, which fails a build. Yesterday's error was ignored.");
} else {
  console.error(
    `\nThe demo went wrong: start, the tests and verify exited ${started}, ${tested} and ${verified}, not 0, 0 and 1.`,
  );
  process.exitCode = 1;
}
