import assert from 'node:assert/strict';
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { KINDS, LogWriter, word } from './logs.mjs';
import { checked, logcheck, node, paired, readlineLoop, run, runWithPeak } from './measure.mjs';

const MIB = 2 ** 20;
const GIB = 2 ** 30;
const SCOPES = fileURLToPath(new URL('scopes.mjs', import.meta.url));

/** @typedef {{ work: string, beside?: string, ours?: number, other?: number, ratio?: number, limit?: string, met?: boolean, peak?: number }} Row */
/** @typedef {import('./measure.mjs').Job} Job */

/**
 * @param {{ work: string, beside: string, limit: number, pairs?: number }} about
 * @param {Job} ours
 * @param {Job} other
 * @param {Parameters<typeof checked>[1]} [wanted]
 * @returns {Row}
 */
function compare({ work, beside, limit, pairs = 7 }, ours, other, wanted) {
  const peak = checked(ours, wanted);
  const times = paired(ours, other, pairs);
  return { work, beside, ...times, peak, limit: `${limit.toFixed(1)}×`, met: times.ratio <= limit };
}

/**
 * @param {string} parent
 * @param {string} name
 */
function subfolder(parent, name) {
  mkdirSync(join(parent, name));
  return join(parent, name);
}

/**
 * Rules of three kinds in turn. The first 200 excuse the generated errors, and any more match nothing.
 * @param {string} folder
 * @param {number} count
 */
function writeRules(folder, count) {
  const rules = Array.from({ length: count }, (_, index) => {
    const template = KINDS[index] ?? `${word(index)} <*> is broken after <*> ms`;
    if (index % 3 === 0) return `  - template: "${template}"`;
    return index % 3 === 1
      ? `  - regex: '${template.replaceAll('<*>', '\\d+')}'`
      : `  - { contains: "${template.split(' <*> ')[1]}", regex: '- ${template.split(' ')[0]} ' }`;
  });
  writeFileSync(join(folder, '.logcheck.yml'), `files: [app.log]\nallow:\n${rules.join('\n')}\n`);
}

/**
 * @param {string} cwd
 * @param {boolean} json
 * @param {string} pattern
 */
function besideRipgrep(cwd, json, pattern) {
  const { errors, lines } = new LogWriter({ json, errorShare: 0.0001 }).append(join(cwd, 'app.log'), GIB);
  const rg = { cwd, argv: ['rg', '-n', pattern, 'app.log'] };
  assert.equal(run(rg).stdout.split('\n').length - 1, errors);
  const about = {
    work: `1 GiB of ${json ? 'JSON lines' : 'text'}, 0.01% errors`,
    beside: `\`rg -n '${pattern}'\``,
    limit: json ? 1.5 : 1,
  };
  const ours = logcheck(cwd, 'scan', 'app.log');
  const rows = [compare(about, ours, rg, { total: errors, lines })];
  const earlier = process.env.LOGCHECK_EARLIER;
  if (!earlier) return rows;
  const same = { work: 'The same', beside: 'an earlier release', limit: 1 };
  return [...rows, compare(same, ours, node(cwd, earlier, 'scan', 'app.log'), { total: errors, lines })];
}

/**
 * The same work at one size and at ten times that.
 * @param {string} folder
 * @param {[string, string]} names
 * @param {(cwd: string, factor: number) => [Job, Parameters<typeof checked>[1]]} prepare
 */
function tenfold(folder, [work, beside], prepare) {
  const [small, smallAnswer] = prepare(subfolder(folder, 'small'), 1);
  const [large, largeAnswer] = prepare(subfolder(folder, 'large'), 10);
  checked(small, smallAnswer);
  return compare({ work, beside, limit: 11, pairs: 5 }, large, small, largeAnswer);
}

/** @type {Record<string, (folder: string) => Row[]>} */
export const CASES = {
  text: (cwd) => besideRipgrep(cwd, false, 'WARN|ERROR|FATAL'),
  json: (cwd) => besideRipgrep(cwd, true, '"level":"(warn|error|fatal)"'),

  noisy(cwd) {
    const { errors, lines } = new LogWriter({ errorShare: 0.05, traceShare: 0.2 }).append(
      join(cwd, 'app.log'),
      256 * MIB,
    );
    writeRules(cwd, 200);
    const about = {
      work: '256 MiB, 5% errors, a fifth with traces, 200 rules',
      beside: 'a `readline` loop with one regex',
      limit: 1,
    };
    const rows = [compare(about, logcheck(cwd, 'scan'), readlineLoop(cwd), { total: 0, allowed: errors, lines })];
    writeRules(cwd, 0);
    return [
      ...rows,
      compare(
        { ...about, work: 'The same with no rules, so that every error is a finding' },
        logcheck(cwd, 'scan'),
        readlineLoop(cwd),
        { total: errors },
      ),
    ];
  },

  startup(cwd) {
    writeRules(cwd, 5);
    new LogWriter().append(join(cwd, 'app.log'), MIB);
    run(logcheck(cwd, 'start'));
    const { lines } = new LogWriter().append(join(cwd, 'app.log'), MIB);
    const about = { work: '`verify` with a config and 1 MiB of new lines', beside: '`node -e 0`', limit: 2, pairs: 41 };
    return [compare(about, logcheck(cwd, 'verify'), node(cwd, '-e', '0'), { total: 0, lines })];
  },

  old(folder) {
    const [full, empty] = [subfolder(folder, 'full'), subfolder(folder, 'empty')];
    new LogWriter({ errorShare: 0.01 }).append(join(full, 'app.log'), 64 * MIB);
    const block = readFileSync(join(full, 'app.log'));
    for (let size = block.length; size < 5 * GIB; size += block.length) appendFileSync(join(full, 'app.log'), block);
    writeFileSync(join(empty, 'app.log'), '');
    const about = { beside: 'the same over an empty log', limit: 1.2, pairs: 21 };
    const starting = compare(
      { ...about, work: '`start` over 5 GiB of old log' },
      logcheck(full, 'start'),
      logcheck(empty, 'start'),
    );
    const [lines = 0] = [full, empty].map((cwd) => new LogWriter().append(join(cwd, 'app.log'), 4096).lines);
    return [
      starting,
      compare({ ...about, work: 'A clean `verify` after it' }, logcheck(full, 'verify'), logcheck(empty, 'verify'), {
        total: 0,
        lines,
      }),
    ];
  },

  plain(cwd) {
    const { errors, lines } = new LogWriter({ errorShare: 0.0001 }).append(join(cwd, 'app.log'), 64 * MIB);
    const job = logcheck(cwd, 'scan', '--markers');
    const peak = checked(job, { total: errors, lines });
    const work = '64 MiB of text without the sieve';
    return [{ work, peak, beside: 'the `readline` loop', ...paired(job, readlineLoop(cwd), 5) }];
  },

  object(cwd) {
    const rows = Array.from({ length: 100_000 }, (_, id) => ({ id, name: word(id), tags: ['new', 'paid'] }));
    writeFileSync(join(cwd, 'app.log'), `${JSON.stringify({ level: 'error', msg: 'bad export', rows }, null, 2)}\n`);
    const job = logcheck(cwd, 'scan');
    const { ms, peak } = runWithPeak(job);
    return [
      { work: 'One pretty-printed JSON record of 11 MB', peak, ours: ms },
      { work: 'The same with `--format json`, which prints it whole', peak: checked(job, { total: 1 }) },
    ];
  },

  baseline(cwd) {
    new LogWriter({ errorShare: 1, distinct: true }).append(join(cwd, 'app.log'), GIB, 20_000);
    const { ms, peak } = runWithPeak(logcheck(cwd, 'baseline', 'app.log'));
    checked(logcheck(cwd, 'scan', 'app.log'), { total: 0, allowed: 20_000 });
    return [{ work: '`baseline` of 20,000 kinds', peak, ours: ms }];
  },

  distinct(cwd) {
    new LogWriter({ errorShare: 1, distinct: true }).append(join(cwd, 'app.log'), GIB, 1e6);
    const job = logcheck(cwd, 'scan');
    return [{ work: 'A million distinct errors', peak: checked(job, { total: 1e6 }), ours: run(job).ms }];
  },

  bytes: (folder) => [
    tenfold(folder, ['500 MiB, 1% errors', '50 MiB'], (cwd, factor) => {
      const { errors, lines } = new LogWriter({ errorShare: 0.01, traceShare: 0.2 }).append(
        join(cwd, 'app.log'),
        factor * 50 * MIB,
      );
      return [logcheck(cwd, 'scan'), { total: errors, lines }];
    }),
  ],

  files: (folder) => [
    tenfold(folder, ['`verify` of 10,000 files that all grew', '1,000 files'], (cwd, factor) => {
      const paths = Array.from({ length: factor * 1000 }, (_, index) => join(cwd, `${word(index)}.log`));
      const [before, after] = [new LogWriter(), new LogWriter({ errorShare: 0.001 })];
      for (const path of paths) before.append(path, 2048);
      run(logcheck(cwd, 'start'));
      for (const path of paths) after.append(path, 2048);
      return [logcheck(cwd, 'verify'), { total: after.errors, lines: after.lines }];
    }),
  ],

  rules: (folder) => [
    tenfold(folder, ['64 MiB, 5% errors, 2,000 rules', '200 rules'], (cwd, factor) => {
      const { errors } = new LogWriter({ errorShare: 0.05, traceShare: 0.2 }).append(join(cwd, 'app.log'), 64 * MIB);
      writeRules(cwd, factor * 200);
      return [logcheck(cwd, 'scan'), { total: 0, allowed: errors }];
    }),
  ],

  scopes(folder) {
    let perTest = 0;
    const verifying = tenfold(folder, ['`verify` with 10,000 scopes', '1,000 scopes'], (cwd, factor) => {
      const answer = JSON.parse(run(node(cwd, SCOPES, String(factor * 1000))).stdout);
      perTest = Math.max(perTest, answer.perTest);
      return [logcheck(cwd, 'verify'), { total: 0, allowed: answer.expected }];
    });
    return [
      verifying,
      {
        work: "A test's hook, with ten logs of which three grow (mean)",
        ours: perTest,
        limit: '5 ms',
        met: perTest < 5,
      },
    ];
  },
};
