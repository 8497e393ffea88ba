import type { Level } from './level';
import type { Vocabulary } from './vocabulary';

/** A user's regular expression, which its owner keeps from running away. */
export interface Pattern {
  exec(text: string): RegExpExecArray | null;
  /** Whether it may match a part of the text, if that part stood alone. */
  mayMatchInside(text: string): boolean;
  /** It may match a line and not one that has other digits. */
  readonly namesDigits: boolean;
  /** Texts of which every match holds one if ASCII case is ignored; undefined if some match needs none. */
  readonly triggers?: readonly string[] | undefined;
}

/** How the lines of one source are read. */
export interface Syntax {
  readonly vocabulary: Vocabulary;
  readonly pattern?: Pattern | undefined;
  readonly levelField?: string | undefined;
  /** Worst level first. */
  readonly levelPatterns: readonly { readonly level: Level; readonly pattern: Pattern }[];
  /**
   * Which lines with no header stand alone rather than continue the record before them: `none`, the `unindented`
   * ones (so that `failOn: any` sees each), or `all` that are no part of a stack trace (for `strict`).
   */
  readonly strays: 'none' | 'unindented' | 'all';
  /** How many of the lines before it each record keeps. */
  readonly context?: number | undefined;
}
