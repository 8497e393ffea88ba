// The speed on real layouts and under the settings that change how lines are read, beside a loop with one regex.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LogWriter } from './logs.mjs';
import { checked, logcheck, median, paired, readlineLoop, run } from './measure.mjs';

const CAPTURED = fileURLToPath(new URL('../fixtures/logs/captured', import.meta.url));
const SIZE = 64 * 2 ** 20;
const BESIDE = 'the `readline` loop';
const SETTINGS = {
  levelPatterns: String.raw`{ files: [app.log], levelPatterns: { error: [deadlock detected, '" 5\d\d ', 'Out[Oo]f[Mm]emory'] } }`,
  pattern: String.raw`files: [{ path: app.log, pattern: '^(?<timestamp>\S+ \S+) (?<level>\w+) +\[.*?\] (?<logger>\S+) - (?<message>.*)' }]`,
  strict: 'files: [{ path: app.log, strict: true }]',
  expect: '{ files: [app.log], expect: [{ contains: audit trail written, min: 0 }] }',
};

/** The lines of a captured log that are in no warning or error. @param {string} name */
function harmlessLines(name) {
  const { stdout } = run(logcheck(CAPTURED, 'scan', name, '--fail-on', 'warn', '--format', 'json'));
  /** @type {{ line: number, endLine: number }[]} */
  const findings = JSON.parse(stdout).findings;
  return readFileSync(join(CAPTURED, name), 'latin1')
    .split(/(?<=\n)/)
    .filter((text, at) => text.endsWith('\n') && !findings.some(({ line, endLine }) => at >= line - 1 && at < endLine));
}

/** @param {string} cwd @param {string[]} lines */
function timeRepeated(cwd, lines) {
  const text = lines.join('');
  writeFileSync(join(cwd, 'app.log'), text.repeat(SIZE / text.length), 'latin1');
  const job = logcheck(cwd, 'scan', 'app.log');
  return { peak: checked(job, { total: 0 }), ...paired(job, readlineLoop(cwd), 3) };
}

/** @type {Record<string, (folder: string) => import('./cases.mjs').Row[]>} */
export const LAYOUT_CASES = {
  layouts(cwd) {
    const logs = readdirSync(CAPTURED)
      .filter((name) => /^(?:go|java|js|node|php|python|rust|server|web)-.*\.log$/.test(name))
      .map((name) => ({ name, lines: harmlessLines(name) }))
      .filter(({ lines }) => lines.length >= 5);
    const rows = logs
      .map(({ name, lines }) => ({ name, ...timeRepeated(cwd, lines) }))
      .sort((a, b) => a.ratio - b.ratio);
    const middle = median(rows.map(({ ratio }) => ratio));
    return [
      { row: rows.find(({ ratio }) => ratio === middle), which: 'the median', limit: 0.5 },
      { row: rows.at(-1), which: `the slowest, \`${rows.at(-1)?.name}\``, limit: 1.5 },
    ].flatMap(({ row, which, limit }) => {
      const work = `64 MiB of the harmless lines of each of ${rows.length} captured logs: ${which}`;
      return row ? { ...row, work, beside: BESIDE, limit: `${limit}×`, met: row.ratio <= limit } : [];
    });
  },

  settings(cwd) {
    const { errors, lines } = new LogWriter({ errorShare: 0.0001 }).append(join(cwd, 'app.log'), SIZE);
    return Object.entries(SETTINGS).map(([key, config]) => {
      writeFileSync(join(cwd, '.logcheck.yml'), config);
      const peak = checked(logcheck(cwd, 'scan'), { total: errors, lines });
      const times = paired(logcheck(cwd, 'scan'), readlineLoop(cwd), 5);
      return {
        work: `64 MiB of text with \`${key}\``,
        beside: BESIDE,
        ...times,
        peak,
        limit: '1.5×',
        met: times.ratio <= 1.5,
      };
    });
  },
};
