import type { FindingKind } from '../policy/finding';
import type { Level } from '../records/level';
import { paintOf } from './paint';
import { shortened } from './phrases';
import { printableLine } from './sanitise';
import { wrapped } from './wrap';

/** How one record was read, and what became of it. */
export interface Explanation {
  source: string;
  line: number;
  endLine: number;
  format: string;
  layout: string;
  level: Level | undefined;
  timestamp: string | undefined;
  logger: string | undefined;
  exception: string | undefined;
  message: string;
  cause: string | undefined;
  outcome: 'harmless' | 'suspect' | 'finding' | 'allowed' | 'expected';
  kind?: FindingKind | undefined;
  rule?: string | undefined;
  because?: string | undefined;
}

const OUTCOMES = {
  harmless: 'ok',
  suspect: 'suspect',
  finding: 'FAILS',
  allowed: 'allowed',
  expected: 'expected',
} as const;
const REASONS: Partial<Record<FindingKind, string>> = {
  exception: 'It has a stack trace.',
  output: 'Any line fails here (failOn: any).',
  unparsed: 'It is neither a header nor part of a stack trace (strict).',
  suspect: 'It has no level, but says that something failed (failOnSuspect).',
};
const SUSPECT = 'It has no level, but says that something failed. It fails with --fail-on-suspect.';

function cells(lines: string, format: string, level: string, outcome: string): string {
  return `${lines.padStart(7)} ${format.padEnd(8)} ${level.padEnd(5)} ${outcome} `;
}

const HEADS = cells('lines', 'format', 'level', 'verdict ');
const INDENT = ' '.repeat(HEADS.length);
/** For a range of lines that is wider than its column. */
const SLACK = 4;

export function explanationHeading(source: string): string {
  return `${printableLine(source)}\n${HEADS}message (exception) [logger]\n`;
}

export function explanationRow(record: Explanation, colour: boolean, columns?: number): string {
  const paint = paintOf(colour);
  const { line, endLine, format, layout, level, logger, exception, message, cause, outcome, kind } = record;
  const tint = {
    harmless: paint.dim,
    suspect: paint.yellow,
    finding: paint.red,
    allowed: paint.cyan,
    expected: paint.cyan,
  }[outcome];
  const width = Math.max(30, (columns || Number.POSITIVE_INFINITY) - INDENT.length - SLACK);
  const rows = (text: string) => wrapped(printableLine(text), width).map(printableLine);
  const said = [shortened(message, 200), exception && `(${exception})`, logger && `[${logger}]`];
  const because = record.because ?? (outcome === 'suspect' ? SUSPECT : kind && REASONS[kind]);
  const lead = cells(
    endLine > line ? `${line}-${endLine}` : `${line}`,
    format === 'text' || format === 'none' ? layout : format,
    level ?? '-',
    tint(OUTCOMES[outcome].padEnd(8)),
  );
  const body = [
    ...rows(said.filter(Boolean).join(' ')),
    ...(cause && !message.includes(cause) ? rows(`cause: ${shortened(cause, 200)}`) : []),
    ...(because ? rows(`↳ ${because}`) : []).map((row) => tint(row)),
  ];
  return `${lead}${body.join(`\n${INDENT}`)}\n`;
}
