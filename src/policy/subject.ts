import type { Level } from '../records/level';
import type { ReaderOrigin } from '../records/reader';
import type { PlacedRecord } from '../records/record';
import type { Redactor } from './redact';
import type { Conditions } from './rule';
import { templateOf } from './template';

export type FailOn = Level | 'any';

/** A file or a stream, as the policy sees it. */
export interface Source {
  readonly name: string;
  /** The name of the live log, for a rotated file; otherwise the same as `name`. */
  readonly family: string;
  readonly failOn: FailOn;
  readonly strict: boolean;
}

/** A stretch of time with rules of its own: a test, a mark, a block. */
export interface Scope {
  readonly name?: string | undefined;
  readonly allow?: readonly Conditions[] | undefined;
  /** Records that must occur, in this order within a source. */
  readonly expect?: readonly Conditions[] | undefined;
  /** Its expectations were judged when it closed. They still excuse their records, but are not missed again. */
  readonly settled?: boolean | undefined;
}

/** How many lines stand before the first one that was read. Counting them is slow, so it waits until it is `wanted`. */
export interface LineBase {
  count: number | undefined;
  wanted: boolean;
}

export interface Origin extends ReaderOrigin {
  readonly source: Source;
  readonly lineBase: LineBase;
  /** Outermost first. */
  readonly scopes: readonly Scope[];
}

export type SourcedRecord = PlacedRecord<Origin>;

/** A record under judgement, with what rules and groups both need worked out once. */
export class Subject {
  private cachedTemplate: string | undefined;
  private cachedSearchText: string | undefined;

  constructor(
    readonly record: SourcedRecord,
    private readonly redactor: Redactor,
  ) {}

  get template(): string {
    this.cachedTemplate ??= templateOf(this.redactor.redact(this.record.message));
    return this.cachedTemplate;
  }

  get searchText(): string {
    this.cachedSearchText ??= this.record.searchText;
    return this.cachedSearchText;
  }

  /** The logger with a star for each part that varies, as when a layout puts a worker's number there. */
  get loggerPattern(): string | undefined {
    const { logger } = this.record;
    if (logger === undefined) return undefined;
    const shown = this.redactor.redact(logger);
    return shown === logger && !/\d/.test(logger)
      ? logger
      : shown.replace(/\[redacted\]|(?<![A-Za-z\d])(?:[a-f]*\d[\da-f]*)(?![A-Za-z\d])|\d{3,}/g, '*');
  }

  get scopeName(): string | undefined {
    return this.record.origin.scopes.findLast((scope) => scope.name !== undefined)?.name;
  }
}
