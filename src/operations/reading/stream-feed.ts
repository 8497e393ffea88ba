import type { SourceSettings, StreamName } from '../../config/source-settings';
import { leavesExcuse, type Origin, type Scope, type SourcedRecord } from '../../policy/subject';
import type { RecordReader } from '../../records/reader';
import type { Transcoder } from '../../sources/decoding/encoding';
import {
  decoderFor,
  formatOf,
  LONGEST_PROLOG,
  type ReportFormat,
  reportStartIn,
} from '../../sources/test-reports/recognise';
import type { Check } from '../check';
import { Copies } from './copies';
import type { SourceStats } from './source-stats';
import { ReportFeed } from './test-reports/report-feed';

/** Enough to tell UTF-16 from UTF-8. */
const HEAD_BYTES = 64;
const LF = 10;

/** Feeds a check with a stream's bytes as they come. Standard input and output may turn out to be a test report. */
export class StreamFeed {
  private readonly sourceSettings: SourceSettings;
  private readonly stats: SourceStats;
  private readonly reader: RecordReader<Origin>;
  private toUtf8: Transcoder | undefined;
  private head: Buffer = Buffer.alloc(0);
  private mayBeReport: boolean;
  private report: ReportFeed | undefined;

  constructor(
    private readonly check: Check,
    stream: StreamName,
    scopes: readonly Scope[] = [],
  ) {
    this.sourceSettings = check.settings.sources.ofStream(stream);
    // A command's output is mostly not a log, so a lack of levels there is no news.
    this.stats = check.stats(
      `<${stream}>`,
      this.sourceSettings.failOn !== 'any' && (stream === 'stdin' || this.sourceSettings.syntax.pattern !== undefined),
    );
    this.reader = check.reader(this.sourceSettings, this.originIn(scopes));
    this.mayBeReport = stream === 'stdin' || stream === 'stdout';
  }

  get pending(): SourcedRecord[] {
    return this.reader.pending;
  }

  /** The next bytes lie in these scopes. A stream that has scopes of its own is no test report. */
  enter(scopes: readonly Scope[], site?: Origin['site']): void {
    this.mayBeReport = false;
    this.release(true);
    if (leavesExcuse(this.reader.origin.scopes, scopes)) this.reader.seal();
    this.reader.origin = { ...this.originIn(scopes), site };
  }

  push(bytes: Buffer): void {
    this.check.count(this.stats, bytes.length);
    if (this.toUtf8) this.read(this.toUtf8(bytes));
    else {
      this.head = Buffer.concat([this.head, bytes]);
      if (this.head.length >= HEAD_BYTES || (this.head.includes(LF) && !this.head.includes(0))) this.release(false);
    }
  }

  end(): void {
    this.release(true);
    if (this.report) this.report.end();
    else this.check.guard(() => this.reader.end());
  }

  /** Decides how the stream is read, unless its head does not show that yet and more may come. */
  private release(now: boolean): void {
    const { head } = this;
    if (this.toUtf8 || head.length === 0) return;
    const toUtf8 = decoderFor(head.subarray(0, 1024), this.sourceSettings.encoding);
    const bytes = toUtf8(head);
    const format = this.mayBeReport ? formatOf(bytes.toString('utf8', 0, LONGEST_PROLOG)) : undefined;
    if (format === 'undecided' && !now && bytes.length < LONGEST_PROLOG) return;
    this.toUtf8 = toUtf8;
    if (format === 'xml') this.startReport(format);
    this.read(bytes);
  }

  private read(bytes: Buffer): void {
    const start = this.mayBeReport && !this.report ? reportStartIn(bytes) : undefined;
    const logEnd = this.report ? 0 : (start?.byteOffset ?? bytes.length);
    if (logEnd > 0) this.check.guard(() => this.reader.push(bytes.subarray(0, logEnd)));
    if (start) this.startReport(start.format);
    this.report?.push(bytes.subarray(logEnd));
  }

  private startReport(format: ReportFormat): void {
    const { check, stats, sourceSettings, reader } = this;
    check.guard(() => reader.end());
    // Not the check's copies: `run` compares a stream's records with those, and each would be taken for its own copy.
    const source = { check, stats, sourceSettings, scopes: reader.origin.scopes, copies: new Copies() };
    this.report = new ReportFeed(source, format);
  }

  private originIn(scopes: readonly Scope[]): Origin {
    return this.check.streamOrigin(this.stats, this.sourceSettings, scopes);
  }
}
