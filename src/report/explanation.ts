import picocolors from 'picocolors';
import type { FindingKind } from '../policy/finding';
import type { Level } from '../records/level';
import { shortened } from './phrases';
import { printableLine } from './sanitise';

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
  outcome: 'harmless' | 'finding' | 'allowed' | 'expected';
  kind?: FindingKind | undefined;
  rule?: string | undefined;
  because?: string | undefined;
}

const OUTCOMES = { harmless: 'ok', finding: 'FAILS', allowed: 'allowed', expected: 'expected' } as const;
const REASONS: Partial<Record<FindingKind, string>> = {
  exception: 'It has a stack trace.',
  output: 'Any line fails here (failOn: any).',
  unparsed: 'It is neither a header nor part of a stack trace (strict).',
};

function row(lines: string, format: string, level: string, outcome: string, rest: string): string {
  return `${lines.padStart(9)}  ${format.padEnd(10)}  ${level.padEnd(5)}  ${outcome}  ${rest}`;
}

export function explanationHeading(source: string): string {
  return `${printableLine(source)}\n${row('lines', 'format', 'level', 'verdict ', '[logger] message')}\n`;
}

export function explanationRow(record: Explanation, colour: boolean): string {
  const paint = picocolors.createColors(colour);
  const { line, endLine, format, layout, level, logger, exception, message, outcome, kind } = record;
  const tint = { harmless: paint.dim, finding: paint.red, allowed: paint.cyan, expected: paint.cyan }[outcome];
  const said = printableLine(
    `${logger ? `[${logger}] ` : ''}${shortened(message, 200)}${exception ? ` (${exception})` : ''}`,
  );
  const because = record.because ?? (kind && REASONS[kind]);
  const main = row(
    endLine > line ? `${line}-${endLine}` : `${line}`,
    format === 'text' || format === 'none' ? layout : format,
    level ?? '-',
    tint(OUTCOMES[outcome].padEnd(8)),
    said,
  );
  return `${main}\n${because ? `${row('', '', '', tint(`↳ ${printableLine(because)}`), '').trimEnd()}\n` : ''}`;
}
