import { Counts, RecordReader } from '../../src/records/reader';
import { Vocabulary } from '../../src/records/vocabulary';

const vocabulary = new Vocabulary();

export function syntaxOf(overrides = {}) {
  return { vocabulary, levelPatterns: [], strays: 'none', ...overrides };
}

/** Reads chunks, or one text, and gives the records in line order with the counts. */
export function read(input, { syntax = syntaxOf(), ceiling = 0, wanted, Reader = RecordReader } = {}) {
  const records = [];
  const counts = new Counts();
  const reader = new Reader(syntax, { counts, ceiling, wanted }, (record) => {
    const { line, endLine, level, message, logger, timestamp, exception, hasTrace, layout, text } = record;
    const { suspect, unparsed, before } = record;
    const content = { level, message, logger, timestamp, exception, hasTrace, layout, text, suspect, unparsed, before };
    records.push({ line, endLine, ...content });
  });
  for (const chunk of [input].flat()) reader.push(Buffer.from(chunk));
  reader.end();
  return { records: records.sort((a, b) => a.line - b.line), counts };
}

export function recordsOf(input, options) {
  return read(input, options).records;
}
