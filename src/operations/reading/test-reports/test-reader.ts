import type { SourceSettings } from '../../../config/source-settings';
import { COPY, type Origin, type Scope, type SourcedRecord } from '../../../policy/subject';
import { detached } from '../../../records/memo';
import type { RecordReader } from '../../../records/reader';
import type { Channel, OutputTraits, TestOutput } from '../../../sources/test-reports/parser';
import type { Check } from '../../check';
import { Copies } from '../copies';
import { Markers } from '../markers';
import type { SourceStats } from '../source-stats';
import { LineMap } from './line-map';

const BATCH_LENGTH = 64 * 1024;

/** The report that a test is in. */
export interface ReportSource {
  readonly check: Check;
  readonly stats: SourceStats;
  readonly sourceSettings: SourceSettings;
  /** Those around the whole report. */
  readonly scopes: readonly Scope[];
  /** Where its records may turn up a second time. */
  readonly copies: Copies;
}

/** Reads what one test printed as a log of its own. */
export class TestReader implements TestOutput {
  private current: { channel: Channel; reader: RecordReader<Origin>; lines: LineMap } | undefined;
  private batch = '';
  private scopes: readonly Scope[] | undefined;
  private markers: Markers | undefined;
  /** A logger's records may be on a stream too. */
  private ownCopies: Copies | undefined;

  constructor(
    private readonly report: ReportSource,
    private readonly name: string | undefined,
    private readonly traits: OutputTraits,
  ) {}

  write(channel: Channel, line: string, lineNumber: number): void {
    if (this.current?.channel !== channel) this.enter(channel);
    for (const part of line.includes('\r') ? line.split('\r') : [line]) {
      this.current?.lines.add(lineNumber);
      this.batch += `${part}\n`;
    }
    if (this.batch.length >= BATCH_LENGTH) this.flush();
  }

  close(): void {
    this.endChannel();
    const { testReport } = this.report.stats;
    if (this.traits.isShared && this.markers?.hasOpenAllowance && typeof testReport === 'object')
      testReport.openAllowance ??= this.name;
  }

  private endChannel(): void {
    this.flush();
    this.current?.reader.end();
    this.current = undefined;
  }

  private flush(): void {
    if (this.batch !== '') this.current?.reader.push(Buffer.from(this.batch));
    this.batch = '';
  }

  private enter(channel: Channel): void {
    this.endChannel();
    const { check, stats, sourceSettings, scopes } = this.report;
    const settings = channel === 'log' ? sourceSettings : check.settings.sources.ofStreamIn(sourceSettings, channel);
    this.scopes ??= this.name === undefined ? scopes : [...scopes, { name: detached(this.name) }];
    this.markers ??= new Markers(check);
    const lines = new LineMap();
    const reader = check.reader(settings, check.streamOrigin(stats, settings, this.scopes), {
      markers: this.markers,
      admit: (record) => this.admit(record, channel, lines),
    });
    this.current = { channel, reader, lines };
  }

  private admit(record: SourcedRecord, channel: Channel, lines: LineMap): boolean {
    const { check, copies } = this.report;
    const { origin } = record;
    Object.assign(record, { line: lines.at(record.line), endLine: lines.at(record.endLine) });
    const offends = check.judge.failureKind(record) !== undefined;
    const isAwaited = origin.scopes.some(({ expect }) => expect?.length);
    if (!offends && !isAwaited) return true;
    this.ownCopies ??= new Copies();
    const isNewOffence = origin.source.failOn === 'any' && channel !== 'log';
    if (this.ownCopies.isCopy(record, channel === 'log' ? 'log' : 'stream') && !isNewOffence) return false;
    if (!offends || !copies.isCopy(record, this.traits.repeats ? 'repeat' : 'report')) return true;
    // The markers were copied too, and wait for it.
    Object.assign(record, { origin: { ...origin, scopes: [...origin.scopes, COPY] } });
    return origin.scopes.slice(this.scopes?.length).some(({ expect }) => expect?.length);
  }
}
