/**
 * Text that a line must hold, by which the sieve finds it. It is written like a regex that has only characters,
 * `[classes]`, `\d`, `\t`, `\n`, `\r`, `\xNN` and `*`. A small letter stands for either case, and a capital for itself.
 * Letters at its start begin a word, or a part of one in CamelCase. Where one digit makes the difference, name digits.
 */
export type Trigger = string;

/** A row of a table of prefixes, layouts, frames or crashes. A test checks each against its sample. */
export interface Row {
  readonly pattern: RegExp;
  /** Every line that the row makes matter holds one of these, or a level's name or a failure word. */
  readonly triggers?: readonly Trigger[];
  /** A line that it takes. */
  readonly sample: string;
}

/** Bounds keep a pattern from running away on a long line. A short one needs none, and is matched sooner without. */
const SHORT = 300;
const LONG_BOUND = /\{([01]),(?:[4-9]\d|\d{3,})\}/g;

/** Finds the first row that a line matches. One test covers all rows, as most lines match none. */
export class Table<Kind extends Pick<Row, 'pattern'>> {
  private bounded: RegExp | undefined;
  private unbounded: RegExp | undefined;

  constructor(private readonly rows: readonly Kind[]) {}

  mayMatch(line: string): boolean {
    if (line.length > SHORT) {
      this.bounded ??= new RegExp(this.source);
      return this.bounded.test(line);
    }
    this.unbounded ??= new RegExp(this.source.replace(LONG_BOUND, (_, least) => (least === '0' ? '*' : '+')));
    return this.unbounded.test(line);
  }

  private get source(): string {
    return this.rows.map(({ pattern }) => pattern.source.replace(/\(\?<\w+>/g, '(?:')).join('|');
  }

  find(line: string): Kind | undefined {
    return this.mayMatch(line) ? this.rows.find(({ pattern }) => pattern.test(line)) : undefined;
  }
}
