import type { Header } from '../headers/header';
import type { Vocabulary } from '../vocabulary';

const ENTITIES: Readonly<Record<string, string>> = { '&lt;': '<', '&gt;': '>', '&amp;': '&' };

/** `<record>`, the date, the milliseconds, the nanoseconds, the sequence number and the logger. */
const MAX_LINES_ABOVE_LEVEL = 6;

/** The text of an element of the record itself, if the line starts one. */
export function xmlField(line: string, name: string): string | undefined {
  if (!line.startsWith(`  <${name}>`)) return undefined;
  const end = line.indexOf('</');
  const text = line.slice(name.length + 4, end < 0 ? undefined : end);
  return text.replace(/&(?:lt|gt|amp);/g, (entity) => ENTITIES[entity] as string);
}

/** The header of what a `FileHandler` writes by default, given a way to look back from the line of its `<level>`. */
export function xmlHeader(
  lineAt: (back: number) => string | undefined,
  vocabulary: Vocabulary,
): (Header & { linesAbove: number }) | undefined {
  const recent = Array.from({ length: MAX_LINES_ABOVE_LEVEL + 1 }, (_, back) => lineAt(back) ?? '');
  const linesAbove = recent.indexOf('<record>');
  const lines = recent.slice(0, linesAbove + 1);
  const [date, millis, logger, levelName] = ['date', 'millis', 'logger', 'level'].map((name) =>
    lines.map((line) => xmlField(line, name)).find((value) => value !== undefined),
  );
  const level = vocabulary.find(levelName ?? '')?.level;
  if (millis === undefined || level === undefined) return undefined;
  const fields = { message: '', logger, timestamp: date };
  return {
    format: 'text',
    layout: 'java.util.logging',
    level,
    stamped: true,
    role: 'opens',
    line: '',
    levelEnd: 0,
    fields,
    linesAbove,
  };
}
