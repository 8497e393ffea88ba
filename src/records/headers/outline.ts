/**
 * A stretch of a header that may vary without changing how the header is read.
 * - `digits`, `spaces`: one or more of them.
 * - `name`: letters, digits and `_.$@#-`, not a level name. `word` also starts with a letter, and
 *   `qualified` also holds something other than letters.
 * - `string`: the inside of a quoted value that has no escapes.
 */
export type Gap = 'digits' | 'spaces' | 'name' | 'word' | 'qualified' | 'string';

/**
 * A header reader's account of what its verdict on one line rested on. Every line that starts the same way,
 * but for other digits and other contents in the gaps, opens a record of the same level.
 */
export class Outline {
  readonly gaps: { gap: Gap; start: number; end: number }[] = [];
  /** Digits in this range name the level, so they may not vary. */
  exactStart = 0;
  exactEnd = 0;
  /** How much of the line was looked at. It stays 0 when the reader cannot vouch for similar lines. */
  end = 0;
  /** `word`: a word that is no level name must come next. `no-level-key`: no key named like "level" may follow. */
  guard: 'word' | 'no-level-key' | undefined;

  gap(gap: Gap, start: number, end: number): void {
    this.gaps.push({ gap, start, end });
  }

  /** Turns the outline of `line.slice(offset)` into that of `line`. */
  shift(offset: number): void {
    if (this.end === 0) return;
    for (const gap of this.gaps) {
      gap.start += offset;
      gap.end += offset;
    }
    this.exactStart += offset;
    this.exactEnd += offset;
    this.end += offset;
  }
}
