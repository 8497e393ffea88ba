import { Counts, RecordReader } from '../../src/records/reader';
import { Vocabulary } from '../../src/records/vocabulary';

/** A new syntax each time, as the fast path keeps what it learns for as long as a syntax lives. */
export function syntaxOf(overrides = {}) {
  return { vocabulary: new Vocabulary(), levelPatterns: [], strays: 'none', ...overrides };
}

/** Reads chunks, or one text, and gives the records in line order with the counts. A ceiling above 0 allows the fast path. */
export function read(input, { syntax = syntaxOf(), ceiling = 0 } = {}) {
  const records = [];
  const counts = new Counts();
  const reader = new RecordReader(syntax, { counts, ceiling }, (record) => {
    const { line, endLine, level, message, logger, timestamp, exception, hasTrace, layout, text } = record;
    records.push({ line, endLine, level, message, logger, timestamp, exception, hasTrace, layout, text });
  });
  for (const chunk of [input].flat()) reader.push(Buffer.from(chunk));
  reader.end();
  return { records: records.sort((a, b) => a.line - b.line), counts };
}

export function recordsOf(input, options) {
  return read(input, options).records;
}
