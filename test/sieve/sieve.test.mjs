import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { UserRegex } from '../../src/policy/rules/user-regex';
import { FORMATS } from '../../src/records/headers/header';
import { LAYOUTS } from '../../src/records/headers/layouts';
import { RARE_LAYOUTS } from '../../src/records/headers/rare-layouts';
import { RANK, rankOf } from '../../src/records/level';
import { formatTriggers, SERIOUS_ROWS, seriousTriggers } from '../../src/records/triggers';
import { Vocabulary } from '../../src/records/vocabulary';
import { kernel } from '../../src/sieve/kernel';
import { INPUT } from '../../src/sieve/memory';
import { SievedReader } from '../../src/sieve/sieved-reader';
import { chunked, jsonRecord, logfmtRecord, SEED, textRecord } from '../records/generated.mjs';
import { linesMatching } from '../records/matching.mjs';
import { read, syntaxOf } from '../records/reading.mjs';
import { ANNOTATED, CAPTURED, PREFIXES, RECORDS } from '../records/samples.mjs';
import { line } from '../support/lines.mjs';
import { BIN, Project } from '../support/project.mjs';

const RUNS = Number(process.env.LOGCHECK_RUNS ?? 1);
const check = (runs, ...property) => fc.assert(fc.property(...property), { seed: SEED + RUNS, numRuns: runs * RUNS });

let skipped = 0;
class Reader extends SievedReader {
  isWorthScanning() {
    return true;
  }
  skip(lines) {
    skipped += lines;
    super.skip(lines);
  }
}

/** Asserts that the sieve changes nothing that a report is made from, and gives how many lines it passed over. */
function compare(chunks, { ceiling = RANK.error, wanted = [], ...overrides } = {}) {
  const syntax = syntaxOf(overrides);
  const matters = ({ level, hasTrace, suspect, unparsed, text }) =>
    rankOf(level) >= ceiling ||
    hasTrace ||
    suspect ||
    (unparsed && syntax.strays === 'all') ||
    wanted.some((word) => text.toLowerCase().includes(word));
  const outcome = ({ records, counts: { skippedWarnings, formats, ...counts } }) => ({
    ...counts,
    levelled: formats !== 0,
    records: records.filter(matters),
    warnings: skippedWarnings + records.filter(({ level }) => level === 'warn').length,
  });
  skipped = 0;
  expect(outcome(read(chunks, { syntax, ceiling, wanted, Reader }))).toEqual(outcome(read(chunks, { syntax })));
  return skipped;
}

const name = (index) => `${['main', 'worker', 'http-nio-8080-exec', 'io'][index % 4]}-${7 ** (index % 6)}`;
const logger = (index) => `com.shop.${'Pay'.repeat(1 + (index % 5))}`;
const level = (index) => ['INFO', 'DEBUG', 'INFO', 'WARN', 'INFO'][index % 5];
const time = (index) => new Date(Date.UTC(2026, 0, 5) + index * 977).toISOString();
const NOISE = {
  Logback: (i) => `${time(i)} [${name(i)}] ${level(i).padEnd(5)} ${logger(i)} - request ${i} had 0 errors`,
  'Spring Boot': (i) => `${time(i)} ${level(i)} ${i} --- [${name(i).padStart(20)}] ${logger(i)} : ERROR ${i}`,
  colours: (i) => `\x1b[2m${time(i)}\x1b[0m \x1b[3${i % 8}m${level(i)}\x1b[0m request ${i} served\r`,
  pino: (i) => JSON.stringify({ level: [30, 20, 40][i % 3], time: i, name: name(i), msg: `error page ${i} served` }),
  JSON: (i) => JSON.stringify({ time: time(i), thread: name(i), level: level(i), job: { level: 'error' } }),
  logfmt: (i) => `time="${time(i)}" level=${level(i).toLowerCase()} msg="request ${i}" thread=${name(i)}`,
  access: (i) => `10.0.0.${i % 99} - - [05/Jan/2026:10:00:01 +0000] "GET /error/${i} HTTP/1.1" 200 ${i}`,
  plain: (i) => `request ${i} served`,
};
const noise = (write, count) => Array.from({ length: count }, (_, i) => `${write(i)}\n`).join('');
/** More lines than any record reaches over. */
const QUIET = noise(NOISE.plain, 230);
const among = (text) => QUIET + text + QUIET;

test.each([RANK.warn, RANK.error, RANK.fatal])('the sieve changes no sample, below rank %i', (ceiling) => {
  for (const { text } of [...ANNOTATED, ...CAPTURED]) expect(compare(among(text), { ceiling })).toBeGreaterThan(100);
});

test('it finds every record of the samples when that stands alone', () => {
  for (const { text } of RECORDS)
    for (const end of ['\n', '  \n']) compare(`\n${text.replaceAll('\n', end)}${noise(NOISE.Logback, 3)}`);
});

test.each(Object.entries(NOISE))('it passes over most %s lines and none of the errors among them', (_, write) => {
  const errors = RECORDS.filter(({ fails }, index) => fails && index % 12 === 0);
  expect(compare(errors.map(({ text }) => noise(write, 400) + text).join(''))).toBeGreaterThan(errors.length * 200);
});

test('it changes nothing in random mixtures of records, with prefixes and cuts, in any chunks', () => {
  const prefixed = fc
    .tuple(fc.constantFrom(...RECORDS), fc.constantFrom('', '', '', 'pay ', 'api > ', ...PREFIXES))
    .map(([{ text }, prefix]) => text.replace(/^(?=[^\n]*\n)/gm, prefix));
  const quiet = fc.tuple(fc.constantFrom(...Object.values(NOISE)), fc.nat(130)).map((pair) => noise(...pair));
  const generated = fc.oneof(textRecord, jsonRecord, logfmtRecord).map(({ text }) => `${text}\n`);
  const cut = fc.tuple(prefixed, fc.nat(150)).map(([text, length]) => text.slice(0, length));
  const parts = fc.array(fc.oneof(prefixed, prefixed, quiet, generated, cut), { maxLength: 14, size: 'max' });
  const options = fc.constantFrom({}, {}, { ceiling: RANK.warn }, { context: 3 }, { wanted: ['shut'] });
  check(400, parts, fc.integer({ min: 200, max: 40_000 }), options, (texts, size, chosen) => {
    compare(chunked(Buffer.from(texts.join('') + QUIET + noise(NOISE.Logback, 1)), [size]), chosen);
  });
});

test('it passes over the call sites that Jest prints, and over no frame like them', () => {
  const logged = '  console.log\n    served\n\n      at pay (a.js:1:2)\n      at b (b.js:1:2)\n\n'.repeat(100);
  expect(compare(logged + QUIET)).toBeGreaterThan(700);
  const thrown = `${logged}    TypeError: no gateway\n      at pay (a.js:1:2)\n${logged}`;
  compare(thrown);
  expect(read(thrown).records.filter(({ hasTrace }) => hasTrace)).toHaveLength(1);
});

test.each([1, 60, 99, 100, 101])(
  'a line that fails only behind a known tag is read, %i lines after that shows',
  (gap) => {
    const doubtful = 'pay info: served\n  logs a fatal exception\n'.repeat(80);
    for (const tag of ['pay', '支払'])
      compare(
        among(`${doubtful}${tag} 10:00:01 INFO up\n${noise(NOISE.plain, gap - 1)}${tag} warn: slow\n${doubtful}`),
      );
  },
);

test('a word that was no trigger is one when the bytes far after it differ', () => {
  const row = (level) => `{"level":${' '.repeat(20)}${level},"msg":"served"}\n`;
  compare(among(row(30).repeat(5) + row(50) + row(30)));
});

test('lines that differ only in digits are told apart where a digit is the level', () => {
  const forms = [
    (n) => `{"level":${n},"msg":"error page"}`,
    (n) => `{"severity":${n}0,"msg":"error page"}`,
    (n) => `{"SeverityNumber":${n},"msg":"error page"}`,
    (n) => `<${n}>Jan  5 10:00:01 web-1 shop[41]: error page`,
    (n) => `%LINK-${n % 10}-UPDOWN: error page`,
    (n) => `tests: ${n % 10} failed, in time`,
  ];
  for (const form of forms) compare(among(noise((n) => form(70 - n) + '\nserved'.repeat(3), 70)));
});

describe('triggers', () => {
  test('the kernel can find each of them', () => {
    const syntax = syntaxOf({ levelField: 'meta.sev' });
    const all = [...seriousTriggers(syntax), ...FORMATS.flatMap((format) => formatTriggers(format, syntax.vocabulary))];
    const { bytes, setTriggers } = kernel();
    const findable = (triggers) => setTriggers(INPUT, INPUT + bytes.write(`${triggers.join('\n')}\n`, INPUT));
    expect(all.filter((trigger) => !findable([trigger]))).toEqual([]);
    expect(findable(all)).toBe(1);
  });

  test.each(['.', ', <$rows> line 3.', ', <$rows> chunk 3.'])("they find Perl's die when it ends in %j", (end) => {
    const text = among(`no gateway at pay.pl line 41${end}\n`);
    compare(text);
    expect(read(text).records.filter(({ suspect }) => suspect)).toHaveLength(1);
  });

  test.each([...SERIOUS_ROWS, ...LAYOUTS, ...RARE_LAYOUTS])(
    'those of the row for $sample find whatever its pattern matches',
    ({ sample, pattern }) => {
      const records = noise(NOISE.Logback, 2);
      compare(among(`${sample}\n`));
      for (const row of linesMatching(pattern, 60 * RUNS, SEED + RUNS))
        compare(`${records}${row}\n${records}`, { ceiling: RANK.warn });
    },
  );
});

describe('under the settings of a source', () => {
  const text = noise(NOISE.Logback, 300) + noise(NOISE.access, 300);
  const raising = (source) => ({ levelPatterns: [{ level: 'error', pattern: new UserRegex(source, '') }] });
  const pattern = (source) => ({ pattern: new UserRegex(source, '', 'capture') });
  test.each([
    ['a level pattern inside a word', raising('[Oo]ut[Oo]f[Mm]em'), 'caught RanOutOfMemory'],
    ['a level pattern with a digit', raising('" 5\\d\\d '), NOISE.access(1).replace(' 200 ', ' 503 ')],
    ['a level pattern with no literal', raising('^[45]\\d{2}\\W\\w$'), 'api-1  | 503!x'],
    ['a level pattern across colours', raising('disk full'), 'disk \x1b[1mfull\x1b[0m'],
    ["a level pattern in Docker's JSON", raising('"x" <1>'), '{"log":"\\"x\\" \\u003c1\\u003e\\n","stream":"stdout"}'],
    ['a pattern', pattern('^@(?<level>\\w+) '), '@i fine\n@audit unknown\n@e broken'],
    ['a pattern with a digit', pattern('^@5\\d\\d (?<level>\\w)'), '@200 e fine\n@500 e broken'],
    ['a level field', { levelField: 'meta.rank' }, '{"meta":{"rank":6}}\n{"meta":{"rank":3}}'],
    ['a name of its own', { vocabulary: new Vocabulary({ alarm: 'error' }) }, '10:00:01 ALARM a'],
    ['a name that is a number', { vocabulary: new Vocabulary({ 7: 'error' }) }, '{"level":8}\n{"level":7}'],
  ])('%s is found', (_, overrides, rows) => {
    const log = `${text}${rows}\n${text}`;
    expect(compare(log, overrides)).toBeGreaterThan(600);
    expect(read(log, { syntax: syntaxOf(overrides) }).records.filter((one) => one.level === 'error')).toHaveLength(1);
  });

  test('strict finds each stray line', () => {
    for (const sample of CAPTURED)
      compare(noise(NOISE.Logback, 20) + sample.text + noise(NOISE.pino, 20), { strays: 'all' });
    expect(compare(noise(NOISE.Logback, 300), { strays: 'all' })).toBeGreaterThan(290);
  });
});

test.each([
  ['JSON', '{"level":30,"msg":"fine"}'],
  ['logfmt', 'level=info msg=fine'],
  ['text', line('INFO', 'fine').trim()],
])('one harmless %s record among lines with no level gives the format', (_, row) => {
  const options = { ceiling: RANK.error, Reader };
  expect(read(among(`${row}\n`), options).counts).toEqual(read(among(`${row}\n`)).counts);
});

test.each([[[]], [['--jitless']]])(
  'the command finds an error across the end of a block, with Node flags %j',
  (flags) => {
    const filler = noise(NOISE.Logback, 10_000)
      .slice(0, 1024 * 1024 - 100)
      .replace(/[^\n]*$/, '');
    const project = new Project({
      'app.log': `${filler}${line('INFO', 'retrying')}java.io.IOException: x\n\tat a.B.c(B.java:1)\n${QUIET}`,
    });
    const { stdout } = spawnSync(process.execPath, [...flags, BIN, 'scan', '--format', 'json'], {
      cwd: project.root,
      encoding: 'utf8',
    });
    expect(JSON.parse(stdout).findings).toMatchObject([{ line: filler.split('\n').length, message: 'retrying' }]);
  },
);
