import type { Header } from '../headers/header';
import type { Level } from '../level';
import type { Peeled } from '../prefixes/prefix';
import type { Frame } from '../traces/frames';
import { isSuspect, isSuspectObject } from '../traces/suspects';

/** One line, as far as it can be understood without its neighbours. */
export class Line<Origin = unknown> {
  /** The reader sets these four when it takes the line. `index` counts all lines that it has seen, and only grows. */
  origin = undefined as Origin;
  number = 0;
  index = 0;
  before: readonly string[] | undefined = undefined;
  /** The number of the last line, if this stands for several. */
  endNumber = 0;

  /** What the report shows. */
  text: string;
  /** The text without its prefixes. */
  unwrapped: string;
  /** Also without a leading timestamp that no level follows. */
  body: string;
  /** The prefixes that name its writer, outermost first. One that every line of that writer has ends in a line feed. */
  writer = '';
  /** The last of them, if it is known by its form alone. */
  tag = '';
  /** What starts the body, and is a prefix if the next line starts with it too. */
  likelyTag = '';
  header: Header | undefined = undefined;
  frame: Frame | undefined = undefined;
  /** It has no level but a timestamp of its own, so it is an entry and not the rest of a message. */
  entry = false;
  /** It is a line of a test runner's own report. */
  runner = false;
  /** It would be alarming if its first words proved to be a prefix. */
  doubtful = false;
  /** What a collector that splits long lines put in it. */
  piece: Peeled | undefined = undefined;
  repeats: number | undefined = undefined;
  /** The level that `levelPatterns` give it. */
  raised: Level | undefined = undefined;
  /** It does not match the user's `pattern`. */
  offPattern = false;
  /** It matches the user's `pattern` with this level name, which is not known. */
  unknownLevel: string | undefined = undefined;
  private isSuspect: boolean | undefined = undefined;

  constructor(text: string) {
    this.text = this.unwrapped = this.body = text;
  }

  /** In columns, or -1 if it is blank. */
  get indent(): number {
    const { body } = this;
    for (let [at, columns] = [0, 0]; at < body.length; at++) {
      const code = body.charCodeAt(at);
      if (code > 32) return columns;
      columns += code === 9 ? 8 : 1;
    }
    return -1;
  }

  /** It has no level, and says that something failed. */
  get suspect(): boolean {
    const { header } = this;
    this.isSuspect ??= header
      ? header.format === 'json' && header.level === undefined && isSuspectObject(header.line)
      : this.frame === undefined && !this.runner && isSuspect(this.body);
    return this.isSuspect;
  }

  copy<Other>(): Line<Other> {
    return Object.assign(new Line<Other>(this.text), this as Line);
  }

  /** Takes the place of another reading of the same line. */
  placedAs({ origin, number, index, before }: Line<Origin>): this {
    return Object.assign(this, { origin, number, index, before });
  }
}
