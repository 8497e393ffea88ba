// npm run bench [-- CASE…]: generates logs, checks the answers, and prints a table of paired times and peak memory.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { CASES as GENERATED_CASES } from './cases.mjs';
import { HOOK_CASES } from './hooks.mjs';
import { LAYOUT_CASES } from './layouts.mjs';
import { TEST_REPORT_CASES } from './test-reports.mjs';

const CASES = { ...LAYOUT_CASES, ...GENERATED_CASES, ...TEST_REPORT_CASES, ...HOOK_CASES };
const MEMORY_LIMIT_MIB = 150;
const NEED_RIPGREP = ['text', 'json'];

/** @param {number | undefined} ms */
const time = (ms) => (ms === undefined ? '' : `${ms.toFixed(ms < 10 ? 1 : 0)} ms`);
/** @param {string[]} cells */
const printRow = (cells) => console.log(`| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`);

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES);
const ripgrep = spawnSync('rg', ['--version'], { encoding: 'utf8' }).stdout?.split('\n')[0];
const unknown = names.find((name) => !Object.hasOwn(CASES, name));
if (unknown || (!ripgrep && names.some((name) => NEED_RIPGREP.includes(name)))) {
  console.error(
    unknown
      ? `There is no case "${unknown}". The cases are: ${Object.keys(CASES).join(', ')}.`
      : 'The cases text and json need ripgrep (rg). Install it, or name other cases.',
  );
  process.exit(2);
}

console.log(
  `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}, Node ${process.version}, ${ripgrep ?? 'no ripgrep'}\n`,
);
printRow(['Work', 'Time', 'Beside', 'Its time', 'Ratio', 'Limit', 'Peak memory']);
console.log('|---|--:|---|--:|--:|--:|--:|');
for (const name of names) {
  const folder = mkdtempSync(join(tmpdir(), 'logcheck-bench-'));
  try {
    for (const { work, ours, beside = '', other, ratio, limit = '', met, peak } of CASES[name]?.(folder) ?? []) {
      const memory = peak === undefined ? '' : `${Math.round(peak)} MiB${peak < MEMORY_LIMIT_MIB ? '' : ', missed'}`;
      printRow([
        work,
        time(ours),
        beside,
        time(other),
        ratio ? `${ratio.toFixed(2)}×` : '',
        met === false ? `${limit}, missed` : limit,
        memory,
      ]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
