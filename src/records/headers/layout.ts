import type { Level } from '../level';
import type { Row } from '../row';

/**
 * A layout that the general reader cannot walk. Its pattern names the groups `level`, `timestamp` and `logger`, and ends
 * where the message starts. Names and letters of levels need no triggers.
 */
export interface Layout extends Row {
  readonly name: string;
  /** The layout's own spellings of levels. */
  readonly levels?: Readonly<Record<string, Level | undefined>>;
  /** The level of any other spelling. */
  readonly otherwise?: Level;
  /** Tidies the rest of the line into the message. */
  readonly message?: (rest: string) => string;
  /** The message follows on lines that are indented by this much more. */
  readonly bodyIndent?: number;
}

export const SYSLOG_SEVERITIES: NonNullable<Layout['levels']> = {
  0: 'fatal',
  1: 'fatal',
  2: 'fatal',
  3: 'error',
  4: 'warn',
  5: 'info',
  6: 'info',
  7: 'debug',
};
