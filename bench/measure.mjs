import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const BIN = fileURLToPath(new URL('../bin/logcheck.js', import.meta.url));
const PEAK = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';
const READLINE = `let hits = 0;
require('node:readline').createInterface({ input: require('node:fs').createReadStream('app.log'), crlfDelay: Infinity })
  .on('line', (line) => { if (/WARN|ERROR|FATAL/.test(line)) hits++; }).on('close', () => console.log(hits));`;
// Extra certificates add to the start-up of every Node process, and would flatter the ratios.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, GITHUB_ACTIONS: undefined, LOGCHECK_STATE: undefined };

/** @typedef {{ cwd: string, argv: string[] }} Job */

/**
 * @param {string} cwd
 * @param {string[]} args
 * @returns {Job}
 */
export const node = (cwd, ...args) => ({ cwd, argv: [process.execPath, ...args] });

/**
 * @param {string} cwd
 * @param {string[]} args
 */
export const logcheck = (cwd, ...args) => node(cwd, BIN, ...args);

/** What a project would write instead of using logcheck. @param {string} cwd */
export const readlineLoop = (cwd) => node(cwd, '-e', READLINE);

/** @param {Job} job */
export function run({ cwd, argv: [file = '', ...args] }) {
  const began = performance.now();
  const { stdout, stderr, status, error } = spawnSync(file, args, { cwd, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (error || status === 2) throw new Error(`${file} failed: ${error?.message ?? stderr}`);
  return { ms: performance.now() - began, stdout, stderr };
}

/** With its peak memory in MiB. @param {Job} job */
export function runWithPeak({ cwd, argv }) {
  const result = run(node(cwd, '--import', PEAK, ...argv.slice(1)));
  return { ...result, peak: Number(result.stderr) / 1024 };
}

/**
 * Checks a command's answer, and gives its peak memory in MiB.
 * @param {Job} job
 * @param {{ total: number, lines?: number, allowed?: number }} [wanted]
 */
export function checked({ cwd, argv }, wanted) {
  const { stdout, peak } = runWithPeak({ cwd, argv: [...argv, '--format', 'json'] });
  if (wanted) {
    /** @type {{ total: number, allowed: number, sources: { lines: number }[] }} */
    const { total, allowed, sources } = JSON.parse(stdout);
    const found = { total, allowed, lines: sources.reduce((sum, { lines }) => sum + lines, 0) };
    assert.deepEqual(found, { ...found, ...wanted });
  }
  return peak;
}

/** @param {number[]} values */
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

/**
 * Times two jobs in turn, so that both meet the same weather, after one pair that warms the cache.
 * @param {Job} ours
 * @param {Job} other
 * @param {number} count
 */
export function paired(ours, other, count) {
  const pairs = Array.from({ length: count + 1 }, () => ({ a: run(ours).ms, b: run(other).ms })).slice(1);
  return {
    ours: median(pairs.map(({ a }) => a)),
    other: median(pairs.map(({ b }) => b)),
    ratio: median(pairs.map(({ a, b }) => a / b)),
  };
}
