import type { SourceSettings } from '../../config/source-settings';
import { type LineBase, leavesExcuse, type Origin, type Scope, type SourcedRecord } from '../../policy/subject';
import { DATA_BYTES } from '../../records/fast/kernel/layout';
import type { RecordReader } from '../../records/reader';
import { Content } from '../../sources/decoding/content';
import { encodingOf, type Transcoder, transcoder } from '../../sources/decoding/encoding';
import { type LogFile, SAMPLE_BYTES } from '../../sources/log-file';
import { type Checkpoint, checkpointOf } from '../../sources/rotation/checkpoint';
import type { Generation } from '../../sources/rotation/generation';
import type { Segment } from '../../sources/rotation/timeline';
import type { Check } from '../check';
import type { SourceStats } from './source-stats';

/** How far back the start of a line that the snapshot cut is looked for. */
const LOOK_BACK = [4096, 1024 * 1024];
/** Below this, a second thread takes longer to start than it saves. */
export const WORTH_TWO_CORES = 256 * 1024 * 1024;
const NOTHING = Buffer.alloc(0);

/** Where reading began in a file, and the lines before that. */
interface Entry {
  readonly offset: number;
  readonly lineBase: LineBase;
  readonly encoding: string;
  readonly toUtf8: Transcoder;
}

/** Reads one log through its generations, so that a line or a record may run on from one file into the next. */
export class LogReader {
  /** The place that was read up to. */
  at: Checkpoint | undefined;
  private reader: RecordReader<Origin> | undefined;
  private entry: Entry | undefined;
  /** Those of the last byte that was read. */
  private scopes: readonly Scope[] = [];
  /** The last record has been ended, so reading cannot simply go on. */
  private ended = false;
  /** Entries whose earlier lines may have to be counted. A file that was read stays open, so that no rename hides it. */
  private readonly uncounted = new Map<Entry, Content | LogFile>();

  constructor(
    private readonly check: Check,
    readonly sourceSettings: SourceSettings,
    private readonly family: string,
    /** Count the earlier lines before reading, for those who show findings as they come. */
    private readonly countsFirst: boolean,
  ) {}

  get pending(): SourcedRecord[] {
    return this.reader?.pending ?? [];
  }

  /** However it ends, `at` says how far it came. A `final` read also looks for text inside the file's NUL padding. */
  async read(
    generation: Generation,
    stats: SourceStats,
    segments: readonly Segment<Scope>[],
    final: boolean,
  ): Promise<void> {
    const { check } = this;
    const { file, from, claim } = generation;
    const content = new Content(file);
    let [size, tail]: [number, Buffer] = [from, NOTHING];
    let keptOpen = false;
    try {
      // An archive of nothing must not come between the halves of a line.
      if (file.gzip && file.head.length === 0 && (await content.slice(0, 1)).length === 0) return;
      const originIn = (scopes: readonly Scope[], { lineBase }: Entry) =>
        check.origin(stats, this.family, this.sourceSettings, lineBase, scopes);
      const before = await this.lookBack(content, from);
      tail = before.subarray(-SAMPLE_BYTES);
      const resumes = !this.ended && this.stoppedIn(generation);
      const entry = resumes
        ? (this.entry as Entry)
        : await this.enter(content, from, before, (fresh) => originIn(segments[0]?.labels ?? [], fresh));
      const reader = this.reader as RecordReader<Origin>;
      this.entry = entry;
      this.at = claim;
      this.ended = false;
      keptOpen = entry.lineBase.count === undefined && !(this.uncounted.get(entry) instanceof Content);
      if (keptOpen) this.uncounted.set(entry, content);

      let next = 0;
      const push = (bytes: Buffer, offset: number) => {
        for (let done = 0; done < bytes.length; ) {
          for (; (segments[next]?.offset ?? Number.POSITIVE_INFINITY) <= offset + done; next++) {
            const scopes = segments[next]?.labels ?? [];
            if (leavesExcuse(this.scopes, scopes)) reader.seal();
            this.scopes = scopes;
            reader.origin = originIn(scopes, entry);
          }
          const end = Math.min(bytes.length, (segments[next]?.offset ?? Number.POSITIVE_INFINITY) - offset);
          reader.push(entry.toUtf8(bytes.subarray(done, end)));
          done = end;
        }
      };
      const take = (bytes: Buffer, offset: number) => {
        tail = Buffer.concat([tail, bytes.subarray(-SAMPLE_BYTES)]).subarray(-SAMPLE_BYTES);
        size = offset + bytes.length;
        check.feed(() => push(bytes, offset));
        check.count(stats, bytes.length);
      };
      if (!file.gzip && entry.encoding === 'utf-8' && segments.length <= 1 && file.end - from >= WORTH_TWO_CORES) {
        // The first lines teach the fast path their shapes.
        await content.read(from, from + DATA_BYTES, take);
        const image = reader.kernelImage;
        for (const run of image ? content.harmlessRuns(image, size) : []) {
          await content.read(size, run.start, take);
          check.feed(() => {
            if (!reader.pass(run)) return;
            [size, tail] = [run.end, content.storedSampleBefore(run.end)];
            check.count(stats, run.end - run.start);
          });
        }
      }
      await content.read(size, file.gzip ? Number.POSITIVE_INFINITY : file.end, take);
      if (final && !file.gzip && file.storedSize > file.end) {
        const zeros = Buffer.alloc(DATA_BYTES);
        await content.read(
          file.end,
          file.storedSize,
          (bytes, offset) => bytes.equals(zeros.subarray(0, bytes.length)) || take(bytes, offset),
        );
      }
    } finally {
      if (size > from) this.at = checkpointOf(file, { size, tail });
      if (!keptOpen) content.close();
    }
  }

  /** Notes where the file that was read last lies now: its last record may become a finding with no byte added. */
  recognise(generation: Generation): void {
    const { entry } = this;
    if (entry && entry.lineBase.count === undefined && !this.uncounted.has(entry) && this.stoppedIn(generation))
      this.uncounted.set(entry, generation.file);
  }

  /** Ends the last record. */
  end(): void {
    this.check.feed(() => this.reader?.end());
    this.ended = true;
  }

  /** Counts the earlier lines of files in which something was found, or may yet be when they are out of reach. */
  async pause(final: boolean): Promise<void> {
    try {
      if (final) this.end();
      for (const record of this.pending) if (this.check.judge.failureKind(record)) record.origin.lineBase.wanted = true;
      for (const [entry, place] of this.uncounted) {
        const { lineBase, offset, encoding } = entry;
        if (!lineBase.wanted && (final || entry === this.entry)) continue;
        const content = place instanceof Content ? place : new Content(place);
        this.uncounted.set(entry, content);
        lineBase.count ??= await content.linesBefore(offset, encoding);
      }
    } finally {
      this.close();
    }
  }

  close(): void {
    for (const place of this.uncounted.values()) if (place instanceof Content) place.close();
    this.uncounted.clear();
  }

  private stoppedIn({ claim }: Generation): boolean {
    const { at } = this;
    if (at === undefined || claim === undefined) return false;
    return at.size === claim.size && at.tail === claim.tail;
  }

  private async lookBack(content: Content, from: number): Promise<Buffer> {
    let before: Buffer = NOTHING;
    for (const length of content.file.gzip ? LOOK_BACK.slice(-1) : LOOK_BACK) {
      before = await content.slice(Math.max(0, from - length - (from % 2)), from);
      if (from <= length || before.includes(10)) break;
    }
    return before;
  }

  private async enter(
    content: Content,
    offset: number,
    before: Buffer,
    originOf: (entry: Entry) => Origin,
  ): Promise<Entry> {
    const { file } = content;
    let encoding = encodingOf(file.head, this.sourceSettings.encoding);
    if (offset > 0 && encoding.startsWith('utf-16')) {
      // A line of UTF-16 always has a NUL, so these come from another writer.
      const added = await content.slice(offset, offset + SAMPLE_BYTES);
      if (added.length > 4 && added.includes(10) && !added.includes(0)) encoding = 'utf-8';
    }
    const lineBase: LineBase = { count: offset === 0 ? 0 : undefined, wanted: false };
    if (this.countsFirst) lineBase.count ??= await content.linesBefore(offset, encoding);
    const entry = { offset, lineBase, encoding, toUtf8: transcoder(encoding) };
    const origin = originOf(entry);
    this.reader ??= this.check.reader(this.sourceSettings, origin);
    const { reader } = this;
    if (offset === 0) reader.startFile(origin);
    else {
      const old = entry.toUtf8(before);
      const lineStart = Math.max(old.lastIndexOf(10), old.subarray(0, -1).lastIndexOf(13)) + 1;
      this.check.feed(() => reader.startInside(origin, old.subarray(lineStart), old.includes(10)));
    }
    return entry;
  }
}
