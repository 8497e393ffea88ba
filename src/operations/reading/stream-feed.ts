import type { SourceSettings, StreamName } from '../../config/source-settings';
import { leavesExcuse, type Origin, type Scope, type SourcedRecord } from '../../policy/subject';
import type { RecordReader } from '../../records/reader';
import { encodingOf, type Transcoder, transcoder } from '../../sources/decoding/encoding';
import type { Check } from '../check';
import type { SourceStats } from './source-stats';

/** Enough to tell UTF-16 from UTF-8. */
const HEAD_BYTES = 64;

/** Feeds a check with a stream's bytes as they come. */
export class StreamFeed {
  private readonly sourceSettings: SourceSettings;
  private readonly stats: SourceStats;
  private readonly reader: RecordReader<Origin>;
  private toUtf8: Transcoder | undefined;
  private head: Buffer = Buffer.alloc(0);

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
  }

  get pending(): SourcedRecord[] {
    return this.reader.pending;
  }

  /** The next bytes lie in these scopes. */
  enter(scopes: readonly Scope[]): void {
    this.release();
    if (leavesExcuse(this.reader.origin.scopes, scopes)) this.reader.seal();
    this.reader.origin = this.originIn(scopes);
  }

  push(bytes: Buffer): void {
    this.check.count(this.stats, bytes.length);
    const { toUtf8 } = this;
    if (toUtf8) this.check.guard(() => this.reader.push(toUtf8(bytes)));
    else {
      this.head = Buffer.concat([this.head, bytes]);
      if (this.head.length >= HEAD_BYTES || (this.head.includes(10) && !this.head.includes(0))) this.release();
    }
  }

  end(): void {
    this.release();
    this.check.guard(() => this.reader.end());
  }

  private release(): void {
    const { head } = this;
    if (this.toUtf8 || head.length === 0) return;
    const toUtf8 = transcoder(encodingOf(head.subarray(0, 1024), this.sourceSettings.encoding));
    this.toUtf8 = toUtf8;
    this.check.guard(() => this.reader.push(toUtf8(head)));
  }

  private originIn(scopes: readonly Scope[]): Origin {
    return this.check.streamOrigin(this.stats, this.sourceSettings, scopes);
  }
}
