import { undoEscapes } from '../records/headers/logfmt-fields';
import { LEVELS, type Level, RANK, rankOf, worse } from '../records/level';
import type { ReaderOrigin } from '../records/reader';
import type { PlacedRecord } from '../records/record';
import type { CallSite, FindingKind } from './finding';
import { causeOf } from './kinds/cause';
import { codesIn } from './kinds/codes';
import { withoutFields } from './kinds/error-fields';
import type { Kind } from './kinds/kind';
import { composed } from './kinds/template';
import type { Templates } from './kinds/templates';
import type { Conditions, Rule } from './rules/rule';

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

/** Holds a record that was judged where it came first. It can meet an expectation here, and is not counted again. */
export const COPY: Scope = { allow: [{}] };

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

const composedOrNull = (text: string | undefined) => (text === undefined ? null : composed(text));

/** A record under judgement, with what rules and groups both need worked out once. Its texts are in Unicode's composed form. */
export class Subject {
  private cachedMessage: string | undefined;
  private cachedLogger: string | null | undefined;
  private cachedException: string | null | undefined;
  private cachedTitle: string | undefined;
  private cachedTemplate: string | undefined;
  private cachedFormerTemplate: string | undefined;
  private cachedSearchText: string | undefined;
  private cachedCause: string | null | undefined;
  private cachedCauseTemplate: string | null | undefined;

  constructor(
    readonly record: SourcedRecord,
    private readonly templates: Templates,
    /** Rules that matched the record before its secrets were masked, and so match whatever it says now. */
    readonly known?: readonly Rule[],
  ) {}

  get message(): string {
    this.cachedMessage ??= composed(this.record.message);
    return this.cachedMessage;
  }

  get logger(): string | undefined {
    if (this.cachedLogger === undefined) this.cachedLogger = composedOrNull(this.record.logger);
    return this.cachedLogger ?? undefined;
  }

  get exception(): string | undefined {
    if (this.cachedException === undefined) this.cachedException = composedOrNull(this.record.exception);
    return this.cachedException ?? undefined;
  }

  /** A record with no message, such as a JSON object of fields alone, is known by its first line. */
  private get firstLine(): string {
    return this.message || composed(this.record.text.trimStart().split('\n', 1)[0] as string);
  }

  /** What the template is made from. Fields are no part of it, if the cause says all that they do of the failure. */
  get title(): string {
    if (this.cachedTitle === undefined) {
      const { firstLine, record } = this;
      const own = record.format === 'json' || record.format === 'logfmt' ? firstLine : withoutFields(firstLine);
      const cause = own === firstLine ? undefined : causeOf(record, own);
      const isWhole = cause !== undefined && codesIn(firstLine.slice(own.length)).every((code) => cause.includes(code));
      this.cachedTitle = isWhole ? own : firstLine;
      if (isWhole) this.cachedCause = composed(cause);
    }
    return this.cachedTitle;
  }

  get template(): string {
    this.cachedTemplate ??= this.templates.of(this.title);
    return this.cachedTemplate;
  }

  /** The template that release 0.1.0 gave it, by which rules with no `cause` go. Not for showing. */
  get formerTemplate(): string {
    this.cachedFormerTemplate ??= this.templates.formerOf(this.firstLine);
    return this.cachedFormerTemplate;
  }

  /** Not redacted. */
  get cause(): string | undefined {
    // Cutting the fields off the title finds the cause.
    if (this.cachedCause === undefined && this.title === this.firstLine)
      this.cachedCause = composed(causeOf(this.record) ?? '') || null;
    return this.cachedCause ?? undefined;
  }

  get causeTemplate(): string | undefined {
    if (this.cachedCauseTemplate === undefined) {
      const { cause } = this;
      // The number in "KeyError: 42" is no code.
      const isKey = cause !== undefined && this.record.hasTrace && /^-?\d+$/.test(cause);
      this.cachedCauseTemplate = (cause === undefined || isKey ? undefined : this.templates.ofCause(cause)) ?? null;
    }
    return this.cachedCauseTemplate ?? undefined;
  }

  /** The template of the cause, unless the message says the same. */
  get furtherCause(): string | undefined {
    const { causeTemplate } = this;
    if (causeTemplate === undefined) return undefined;
    const { template } = this;
    const isRepeat =
      template.includes(causeTemplate) || (template.includes('\\') && undoEscapes(template).includes(causeTemplate));
    return isRepeat ? undefined : causeTemplate;
  }

  /** `failure` is why it fails. A trace below the threshold may have nothing to do with the record before it. */
  kind(failure?: FindingKind): Kind {
    const { level, origin } = this.record;
    const type = this.exception;
    const exception = type === undefined ? undefined : this.templates.ofName(type);
    if (failure === 'exception' && exception !== undefined) {
      const below = LEVELS[Math.min(RANK.warn, rankOf(origin.source.failOn as Level) - 1)];
      const highest = worse(level, below);
      return { level: highest, logger: undefined, template: undefined, exception, cause: this.causeTemplate };
    }
    const pattern = this.logger === undefined ? undefined : this.templates.ofLogger(this.logger);
    return { level, logger: pattern, template: this.template, exception, cause: this.furtherCause };
  }

  /** Its kind as release 0.1.0 saw it, for merging that release's reports. */
  get formerKind(): Kind {
    return { ...this.kind(), template: this.formerTemplate, cause: undefined };
  }

  /** The start of the message, redacted. */
  excerpt(length: number): string {
    return this.templates.redactor.redactStart(this.record.message, length);
  }

  get searchText(): string {
    this.cachedSearchText ??= composed(this.record.searchText);
    return this.cachedSearchText;
  }

  get redactedText(): string {
    return this.templates.redactor.redact(this.searchText);
  }

  get scopeName(): string | undefined {
    return this.record.origin.scopes.findLast((scope) => scope.name !== undefined)?.name;
  }
}
