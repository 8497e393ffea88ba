import type { Level } from '../level';
import type { Crash } from '../traces/crash';

export const FORMATS = ['text', 'json', 'logfmt'] as const;
export type Format = (typeof FORMATS)[number];

export function formatBit(format: Format): number {
  return format === 'text' ? 1 : format === 'json' ? 2 : 4;
}

/** What a header says besides its level. Most records are harmless, so this is worked out on demand. */
export interface Fields {
  message: string;
  logger?: string | undefined;
  timestamp?: string | undefined;
  /** The values of a structured record with their escapes undone, for rules to search. */
  decoded?: string | undefined;
  /** The type of the exception that a structured record holds. */
  exception?: string | undefined;
  /** A stack trace that a structured record holds. */
  trace?: string | undefined;
}

export interface Header {
  readonly format: Format;
  /** The name of the layout, as `explain` shows it. */
  readonly layout: string;
  readonly level: Level | undefined;
  readonly stamped: boolean;
  /**
   * - `opens`: starts a record wherever it stands.
   * - `exception`: `Error: …`, which heads a stack trace if frames follow and is a record otherwise.
   * - `indented`: starts a record if it is a warning or worse, has none to continue, or lines up with that one.
   * - `detail`: has a header of its own but continues the record before it.
   */
  readonly role: 'opens' | 'exception' | 'indented' | 'detail';
  /** The line that was read, and the index just after its level. */
  readonly line: string;
  readonly levelEnd: number;
  /** Where the level starts, if the general reader found it. */
  readonly levelStart?: number;
  /** Set by the readers that find everything at once. */
  readonly fields?: Fields;
  /** Found before the level. */
  readonly logger?: string | undefined;
  readonly timestamp?: string | undefined;
  /** Its message follows on lines that are indented by this much more, whatever they look like. */
  readonly bodyIndent?: number | undefined;
  /** The row by which it is a crash or a runtime's warning. */
  readonly crash?: Crash;
  /** The bracket that is still open at `levelEnd`. */
  readonly closer?: string | undefined;
}
