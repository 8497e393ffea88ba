import type { Level } from '../records/level';
import type { ReaderOrigin } from '../records/reader';
import type { PlacedRecord } from '../records/record';
import type { CallSite } from './finding';
import { REDACTED, type Redactor } from './kinds/redact';
import { templateOf } from './kinds/template';
import type { Conditions, Rule } from './rules/rule';

const LONGEST_NAME = 300;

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
  /** The process whose test it was, and whether that test's check failed. */
  readonly writer?: string | undefined;
  readonly failed?: boolean | undefined;
}

/** Allows every record. */
export const EVERYTHING: Scope = { allow: [{}] };

/** Whether some scope that excuses records ends between the two lists. What it excused must not take in the lines after it. */
export function leavesExcuse(before: readonly Scope[], after: readonly Scope[]): boolean {
  return before.some((scope) => Boolean(scope.allow?.length || scope.expect?.length) && !after.includes(scope));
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
  readonly site?: CallSite | undefined;
}

export type SourcedRecord = PlacedRecord<Origin>;

/** A record under judgement, with what rules and groups both need worked out once. */
export class Subject {
  private cachedTemplate: string | undefined;
  private cachedSearchText: string | undefined;

  constructor(
    readonly record: SourcedRecord,
    private readonly redactor: Redactor,
    /** Rules that matched the record before its secrets were masked, and so match whatever it says now. */
    readonly known?: readonly Rule[],
  ) {}

  /** A record with no message, such as a JSON object of fields alone, is known by its first line. */
  get template(): string {
    this.cachedTemplate ??= templateOf(
      this.redactor.redact(this.record.message || (this.record.text.trimStart().split('\n', 1)[0] as string)),
    );
    return this.cachedTemplate;
  }

  /** The start of the message, redacted. */
  excerpt(length: number): string {
    return this.redactor.redactStart(this.record.message, length);
  }

  get searchText(): string {
    this.cachedSearchText ??= this.record.searchText;
    return this.cachedSearchText;
  }

  /** The logger with a star for each part that varies, as when a layout puts a worker's number there. */
  get loggerPattern(): string | undefined {
    const pattern = this.patternOf(this.record.logger);
    return pattern === undefined || !/\d/.test(pattern)
      ? pattern
      : pattern.replace(/(?<![A-Za-z\d])(?:[a-f]*\d[\da-f]*)(?![A-Za-z\d])|\d{3,}/g, '*');
  }

  get exceptionPattern(): string | undefined {
    return this.patternOf(this.record.exception);
  }

  /** A name as a rule may hold it: with a star for what is secret, blank or too long. */
  private patternOf(name: string | undefined): string | undefined {
    if (name === undefined) return undefined;
    const shown = this.redactor.redactName(name);
    const pattern = shown === name ? name : shown.replaceAll(REDACTED, '*');
    return pattern.length > LONGEST_NAME || pattern.trim() === '' ? `${pattern.slice(0, LONGEST_NAME)}*` : pattern;
  }

  get scopeName(): string | undefined {
    return this.record.origin.scopes.findLast((scope) => scope.name !== undefined)?.name;
  }
}
