import type { Level } from '../level';
import type { Row } from '../row';

/** What a runtime prints by itself, with no logger and so no level. The group `message` defaults to the whole line. */
export interface Crash extends Row {
  readonly name: string;
  /** Error by default. */
  readonly level?: Level;
  /** What follows: only indented lines by default, free `text` and a trace, or a `block` up to its `last` line. */
  readonly body?: 'text' | 'block';
  readonly last?: RegExp;
  /** The exception under it, if there is one, gives the message. */
  readonly heading?: true;
}
