import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chunked, jsonRecord, logfmtRecord, SEED, textRecord } from './generated.mjs';
import { read, recordsOf } from './reading.mjs';
import { ANNOTATED, CAPTURED } from './samples.mjs';

const SAMPLES = [...ANNOTATED, ...CAPTURED];
const check = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: SEED, numRuns });

test.each([
  ['text', textRecord],
  ['JSON', jsonRecord],
  ['logfmt', logfmtRecord],
])('a %s record has the level in its slot, whatever level names stand elsewhere', (_, record) => {
  check(3000, record, ({ text, level }) => {
    expect(recordsOf(`${text}\n`).map((found) => found.level)).toEqual([level]);
  });
});

test.each(['\n', '\r\n', '\r'])('two chunks give the same records wherever they meet, with %j line ends', (end) => {
  const rows = [
    '\ufeff10:00:01 \x1b[31mERROR\x1b[0m Größe € 𝄞',
    'java.io.IOException: x',
    '',
    '\tat a.B.c(B.java:1)',
    '\0\0\0\0\0{"level":40}',
    'ERROR:root:last',
  ];
  const bytes = Buffer.from(rows.join(end));
  const whole = read(bytes);
  expect(whole.records.map(({ line, level }) => `${line} ${level}`)).toEqual(['1 error', '5 warn', '6 error']);
  for (let at = 1; at < bytes.length; at++) expect(read([bytes.subarray(0, at), bytes.subarray(at)])).toEqual(whole);
});

test('every sample gives the same records byte by byte', () => {
  for (const { name, text } of ANNOTATED) expect(read(chunked(Buffer.from(text), [1])), name).toEqual(read(text));
});

test('every sample gives the same records in chunks of any size', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
  check(300, fc.constantFrom(...SAMPLES), sizes, ({ text }, cuts) => {
    expect(read(chunked(Buffer.from(text), cuts))).toEqual(read(text));
  });
});

test('arbitrary bytes, alone or among pieces of real logs, are read to their end in any chunks', () => {
  const scrap = fc
    .tuple(fc.constantFrom(...SAMPLES), fc.nat(), fc.nat(200))
    .map(([{ text }, start, length]) => Buffer.from(text.slice(start % text.length).slice(0, length)));
  const part = fc.oneof(
    fc.uint8Array({ maxLength: 40 }),
    scrap,
    fc.constantFrom('\n', '\r', '\0', '{', '"').map(Buffer.from),
  );
  check(1500, fc.array(part, { maxLength: 30 }), (parts) => {
    const chunks = [...parts, Buffer.from('\n2026-01-05 10:00:01 FATAL the end\n')];
    const records = recordsOf(chunks);
    expect(records).toEqual(recordsOf(Buffer.concat(chunks)));
    expect(records.at(-1)).toMatchObject({ level: 'fatal', message: 'the end' });
  });
});
