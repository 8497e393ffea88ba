import type { Level } from '../level';
import type { Row } from '../row';
import type { Vocabulary } from '../vocabulary';

/** What a prefix says about the line behind it. */
export interface Peeled {
  /** Which writer the line is from. Writers interleave, so each has its own records. */
  writer: string;
  body: string;
  /** The collector split a long line, and the rest follows. */
  partial?: boolean;
  /** The level of the collector, with its name for the program and its time. */
  level?: Level | undefined;
  logger?: string | undefined;
  timestamp?: string | undefined;
  /** How many records the line stands for. */
  repeats?: number;
}

/** What a collector or a runner puts on the lines of a program. Its pattern may name the group `writer`. */
export interface Prefix extends Row {
  readonly name: string;
  /** It is an encoding, which reports leave out. */
  readonly hidden?: true;
  /** A message with several lines may have it on the first alone. */
  readonly firstLineOnly?: true;
  /** Each line behind it was logged by itself. */
  readonly entry?: true;
  /** It may be the program's own header, so the whole line is read if the rest says nothing. */
  readonly ambiguous?: true;
  /** Corrects what the pattern found, or gives nothing if this is no prefix after all. */
  readonly read?: (found: Peeled, match: RegExpExecArray, vocabulary: Vocabulary) => Peeled | undefined;
}
