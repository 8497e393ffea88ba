import type { SourceSettings } from '../../config/source-settings';
import { type LineBase, leavesExcuse, type Origin, type Scope, type SourcedRecord } from '../../policy/subject';
import type { RecordReader } from '../../records/reader';
import { Content } from '../../sources/decoding/content';
import { encodingOf, type Transcoder, transcoder } from '../../sources/decoding/encoding';
import { type Checkpoint, checkpointOf } from '../../sources/rotation/checkpoint';
import { type Generation, isShifted } from '../../sources/rotation/generation';
import { type Segment, segmentSplitter } from '../../sources/rotation/timeline';
import { sampleAfter } from '../../sources/sample';
import type { Check } from '../check';
import { LineCounter, type ReadStart } from './line-counter';
import type { SourceStats } from './source-stats';

/** The file that is being read, or was read last. */
interface CurrentFile extends ReadStart {
  readonly toUtf8: Transcoder;
  readonly reader: RecordReader<Origin>;
}

/** Reads one log through its generations, so that a line or a record may run on from one file into the next. */
export class LogReader {
  /** The place that was read up to. */
  at: Checkpoint | undefined;
  private current: CurrentFile | undefined;
  /** Those of the last byte that was read. */
  private scopes: readonly Scope[] = [];
  /** The last record has been ended, so reading cannot simply go on. */
  private ended = false;
  private readonly lineCounter = new LineCounter();

  constructor(
    private readonly check: Check,
    readonly sourceSettings: SourceSettings,
    private readonly family: string,
    /** Count the earlier lines before reading, for those who show findings as they come. */
    private readonly countsFirst: boolean,
  ) {}

  get pending(): SourcedRecord[] {
    return this.current?.reader.pending ?? [];
  }

  /** Hands a file's new bytes to the record reader. However it ends, `at` says how far it came. */
  async read(
    generation: Generation,
    stats: SourceStats,
    segments: readonly Segment<Scope>[],
    final: boolean,
  ): Promise<void> {
    const { file, from, start } = generation;
    const content = new Content(file);
    let keptOpen = false;
    try {
      // An archive of nothing must not come between the halves of a line.
      if (await content.isEmptyArchive()) return;
      const before = await content.lineBefore(from);
      const resumed = this.ended ? undefined : this.resumedBy(generation);
      const current = resumed ?? (await this.begin(content, from, before, stats, segments[0]?.labels ?? []));
      keptOpen = this.lineCounter.keepOpen(current, content);
      [this.current, this.at, this.ended] = [current, start, false];

      const push = segmentSplitter(
        segments,
        (scopes) => this.enterScopes(current, stats, scopes),
        (bytes) => current.reader.push(current.toUtf8(bytes)),
      );
      const reached = { size: from, tail: before };
      try {
        await content.readToEnd(from, final, (bytes, offset) => {
          reached.tail = sampleAfter(reached.tail, bytes);
          reached.size = offset + bytes.length;
          this.check.feed(() => push(bytes, offset));
          this.check.count(stats, bytes.length);
        });
      } finally {
        const isAtEnd = !file.gzip && reached.size === file.size;
        if (reached.size > from) this.at = isAtEnd ? generation.end : checkpointOf(file, reached);
      }
    } finally {
      if (!keptOpen) content.close();
    }
  }

  /** Notes where the file that was read last lies now: its last record may become a finding with no byte added. */
  recognise(generation: Generation): void {
    const current = this.resumedBy(generation);
    if (current) this.lineCounter.relocate(current, generation.file);
  }

  /** Ends the last record. */
  end(): void {
    this.check.feed(() => this.current?.reader.end());
    this.ended = true;
  }

  /** Counts the earlier lines of files in which something was found, or may yet be when they are out of reach. */
  async pause(final: boolean): Promise<void> {
    try {
      if (final) this.end();
      for (const record of this.pending) if (this.check.judge.failureKind(record)) record.origin.lineBase.wanted = true;
      await this.lineCounter.count((start) => start.lineBase.wanted || (!final && start !== this.current));
    } finally {
      this.close();
    }
  }

  close(): void {
    this.lineCounter.close();
  }

  /** The current file, if `generation` is that file and its new bytes start where reading stopped. */
  private resumedBy(generation: Generation): CurrentFile | undefined {
    const { at } = this;
    const { start } = generation;
    if (isShifted(generation)) return undefined;
    return at !== undefined && at.size === start?.size && at.tail === start.tail ? this.current : undefined;
  }

  /** Sets the record reader to a place in another file. `before` holds the start of that place's line. */
  private async begin(
    content: Content,
    offset: number,
    before: Buffer,
    stats: SourceStats,
    scopes: readonly Scope[],
  ): Promise<CurrentFile> {
    const encoding = encodingOf(content.file.head, this.sourceSettings.encoding);
    const toUtf8 = transcoder(encoding);
    const lineBase: LineBase = { count: offset === 0 ? 0 : undefined, wanted: false };
    if (this.countsFirst) lineBase.count ??= await content.linesBefore(offset, encoding);
    const origin = this.check.origin(stats, this.family, this.sourceSettings, lineBase, scopes);
    const reader = this.current?.reader ?? this.check.reader(this.sourceSettings, origin);
    if (offset === 0) reader.startFile(origin);
    else {
      const old = toUtf8(before);
      const lineStart = Math.max(old.lastIndexOf(10), old.subarray(0, -1).lastIndexOf(13)) + 1;
      this.check.feed(() => reader.startInside(origin, old.subarray(lineStart), old.includes(10)));
    }
    return { offset, encoding, lineBase, toUtf8, reader };
  }

  private enterScopes({ reader, lineBase }: CurrentFile, stats: SourceStats, scopes: readonly Scope[]): void {
    if (leavesExcuse(this.scopes, scopes)) reader.seal();
    this.scopes = scopes;
    reader.origin = this.check.origin(stats, this.family, this.sourceSettings, lineBase, scopes);
  }
}
