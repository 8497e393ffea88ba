import fc from 'fast-check';

export const SEED = 20260105;
export const LEVEL_OF = {
  TRACE: 'trace',
  DEBUG: 'debug',
  INFO: 'info',
  WARN: 'warn',
  WARNING: 'warn',
  ERROR: 'error',
  SEVERE: 'error',
  FATAL: 'fatal',
};

const pick = (...values) => fc.constantFrom(...values);
const levelName = pick(...Object.keys(LEVEL_OF));
const planted = fc.tuple(levelName, fc.boolean()).map(([name, lower]) => (lower ? name.toLowerCase() : name));
const filled = (...templates) => fc.tuple(pick(...templates), planted).map(([text, word]) => text.replace('%', word));

const timestamp = pick(
  '2026-01-05 10:00:01,120',
  '2026-01-05T10:00:01.120Z',
  '[2026-01-05 10:00:01 +0100]',
  '2026/01/05 10:00:01',
  '05-Jan-2026 10:00:01.120',
  '[Mon Jan 05 10:00:01.120000 2026]',
  '10:00:01.120',
  '260105 100001',
  '1767607201.120',
);
const thread = filled('[main]', '[%-pool-1]', '[pool-%-7]', '[Thread-12 (%)]', '(%-worker)', '[     exec-%]');
const logger = filled('com.shop.Pay', 'com.%.Pay', 'com.shop.%Handler', '%_log', '[shop.%.pay]', 'shop::%');
const message = filled(
  'served',
  'set level to %',
  '% count is 0',
  'typed %: hello',
  '[%] is a tag',
  'level=% is text',
  '{"level":"%"}',
);

/** A text record whose fields stand in any order, with level names planted everywhere but in the level's slot. */
export const textRecord = fc
  .record({
    timestamp,
    name: levelName,
    dress: pick('%', '[%]', '% ', '[% ]'),
    others: fc.tuple(thread, logger, fc.nat(99999)).chain((fields) => fc.shuffledSubarray(fields)),
    place: fc.nat(3),
    separator: pick(' ', '  ', ' - ', ' | ', '\t'),
    message,
  })
  .map(({ timestamp, name, dress, others, place, separator, message }) => {
    const fields = [timestamp, ...others.toSpliced(place, 0, dress.replace('%', name))];
    return { level: LEVEL_OF[name], text: `${fields.join(separator)} - ${message}` };
  });

const members = fc.tuple(levelName, message, planted, fc.nat()).chain(([name, msg, word, time]) =>
  fc
    .shuffledSubarray(Object.entries({ level: name.toLowerCase(), msg, time, logger: word, job: { level: word } }), {
      minLength: 5,
    })
    .map((entries) => ({ level: LEVEL_OF[name], entries })),
);

export const jsonRecord = members.map(({ level, entries }) => ({
  level,
  text: JSON.stringify(Object.fromEntries(entries)),
}));

export const logfmtRecord = members.map(({ level, entries }) => ({
  level,
  text: entries
    .filter(([key]) => key !== 'job')
    .map(([key, value]) => `${key}=${key === 'msg' ? JSON.stringify(value) : value}`)
    .join(' '),
}));

/** Cuts bytes into chunks of these sizes, over and over. */
export function chunked(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length)
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  return chunks;
}
