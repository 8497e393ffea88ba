import type { Settings } from '../../config/settings';
import { parseAllowance, parseExpectation } from '../../config/values';
import type { Conditions } from '../../policy/rules/rule';
import type { Origin, Scope, SourcedRecord } from '../../policy/subject';
import { detached } from '../../records/memo';
import { Counts, RecordReader } from '../../records/reader';
import type { Syntax } from '../../records/syntax';
import { MARKER_SIGN } from '../../records/traces/runner-lines';
import { type Notice, Trouble } from '../../trouble';

const MARKER = /^logcheck: (?:(end)|(test|expect|allow)(?: +(.*))?)$/;
/** Records of several writers end out of order, but not by more markers than this. */
const REMEMBERED = 100;
const MARKERS_OFF: Notice = {
  code: 'markers-off',
  message: 'The logs hold "logcheck:" markers, which were not obeyed. Pass --markers, or set "markers: true".',
};

/** The check that markers act on. */
export interface MarkerTarget {
  readonly settings: Settings;
  addScope(scope: Scope): void;
  notice(notice: Notice): void;
  fail(notice: Notice): void;
}

interface Marker {
  readonly verb: string;
  readonly argument: string;
}

/** The marker that is the whole of a record's message. */
function markerIn(record: SourcedRecord): Marker | undefined {
  if (!record.text.includes(MARKER_SIGN)) return undefined;
  const { message, logger, text } = record;
  // Where a layout has no logger, the marker's first word is taken for one.
  const whole =
    logger === 'logcheck' && text.includes(`${MARKER_SIGN} ${message}`) ? `${MARKER_SIGN} ${message}` : message;
  const [, end, verb = end, argument = ''] = MARKER.exec(whole.trim()) ?? [];
  return verb === undefined ? undefined : { verb, argument: detached(argument) };
}

/** The records in the lines after a marker's, such as a stack trace that was printed next. */
function recordsAfterMarker({ origin, text, line, endLine, format }: SourcedRecord, syntax: Syntax): SourcedRecord[] {
  if (endLine === line || format === 'json') return [];
  const lines = text.split('\n');
  const skipped = lines.findIndex((one) => one.includes(MARKER_SIGN)) + 1;
  const records: SourcedRecord[] = [];
  const reader = new RecordReader(syntax, { ...origin, counts: new Counts() }, (record) => records.push(record));
  reader.push(Buffer.from(lines.slice(skipped).join('\n')));
  reader.end();
  const base = line + skipped - 1;
  return records.map((record) =>
    Object.assign(record, { origin, line: base + record.line, endLine: base + record.endLine }),
  );
}

/** The scopes that markers have opened, from one marker to the next. */
interface Stretch {
  readonly place: Pick<SourcedRecord, 'line'> & Pick<Origin, 'lineBase'>;
  /** The scope in which they were written, and with which they end. */
  readonly within: Scope | undefined;
  readonly scopes: readonly Scope[];
}

/** The markers of one source, or of one test in a report. */
export class Markers {
  private readonly stretches: Stretch[] = [];
  /** The list of the scope that holds the expectations. It grows, so that they keep one order. */
  private expected: Conditions[] | undefined;

  constructor(private readonly check: MarkerTarget) {}

  /** Whether an `allow` marker holds that no `test` marker confines. */
  get hasOpenAllowance(): boolean {
    const scopes = this.stretches.at(-1)?.scopes ?? [];
    return scopes.some(({ allow }) => allow) && !scopes.some(({ name, expect }) => name && !expect);
  }

  /** Stands between a reader and `take`: obeys and removes the markers, and puts other records in their scopes. */
  filter(syntax: Syntax, pending: () => SourcedRecord[], take: (record: SourcedRecord) => void) {
    return (record: SourcedRecord): void => {
      if (!this.check.settings.markers) {
        if (markerIn(record)) this.check.notice(MARKERS_OFF);
        take(record);
        return;
      }
      // Where several programs write to one source, an earlier marker may be waiting for its writer's next line.
      for (const other of pending()) if (other.line < record.line) this.heed(other);
      for (const one of this.heed(record) ? recordsAfterMarker(record, syntax) : [record])
        take(Object.assign(one, { origin: this.originOf(one) }));
    };
  }

  /** Says whether the record is a marker. */
  private heed(record: SourcedRecord): boolean {
    const marker = markerIn(record);
    try {
      if (marker) this.obey(marker, record);
    } catch (error) {
      if (!(error instanceof Trouble)) throw error;
      const source = record.origin.source.name;
      const message = `A marker in ${source} cannot be obeyed. ${MARKER_SIGN} ${error.message}`;
      this.check.fail({ code: 'marker', source, message: this.check.settings.policy.redactor.redact(message) });
    }
    return marker !== undefined;
  }

  /** Once, however often the marker is shown. */
  private obey({ verb, argument }: Marker, { origin, line }: SourcedRecord): void {
    const { lineBase } = origin;
    if (this.stretches.some(({ place }) => place.lineBase === lineBase && place.line === line)) return;
    const kept = verb === 'test' || verb === 'end' ? [] : this.scopesOf(this.stretches.at(-1), origin);
    if (!kept.some(({ expect }) => expect)) this.expected = undefined;
    const scopes = [...kept];
    if (verb === 'test') scopes.push({ name: argument || 'unnamed' });
    else if (verb === 'allow') scopes.push({ allow: [parseAllowance(argument, 'allow')] });
    else if (verb === 'expect') {
      const conditions = parseExpectation(argument, 'expect');
      if (this.expected) this.expected.push(conditions);
      else {
        this.expected = [conditions];
        const scope = { name: [...origin.scopes, ...kept].findLast(({ name }) => name)?.name, expect: this.expected };
        this.check.addScope(scope);
        scopes.push(scope);
      }
    }
    if (this.stretches.push({ place: { lineBase, line }, within: origin.scopes.at(-1), scopes }) > REMEMBERED)
      this.stretches.shift();
  }

  /** A record's origin with the scopes that were open at its line. */
  private originOf({ origin, line }: SourcedRecord): Origin {
    const stretch = this.stretches.findLast(({ place }) => place.lineBase !== origin.lineBase || place.line <= line);
    const scopes = this.scopesOf(stretch, origin);
    return scopes.length === 0 ? origin : { ...origin, scopes: [...origin.scopes, ...scopes] };
  }

  private scopesOf(stretch: Stretch | undefined, { scopes }: Origin): readonly Scope[] {
    return stretch && (!stretch.within || scopes.includes(stretch.within)) ? stretch.scopes : [];
  }
}
