import { append } from '../multimap';
import { type Checkpoint, isSameFile, locateIn } from './checkpoint';
import { CheckpointIndex } from './checkpoint-index';
import { type Generation, isArchive } from './generation';
import { mayBeRepeat } from './starts';

/** Packing may round a file's time down to the second. */
const PACKING_SLACK_MS = 1000;

/** A stretch of time, as places in the logs. A log with no checkpoint at an edge had nothing new by then. */
export interface Window<Label> {
  readonly label: Label;
  readonly from: readonly Checkpoint[];
  /** Undefined while it is open. */
  readonly to: readonly Checkpoint[] | undefined;
}

/** The bytes from `offset` to the next segment lie in these windows, outermost first. */
export interface Segment<Label> {
  readonly offset: number;
  readonly labels: readonly Label[];
}

/** Gives a function that takes a file's chunks in order, and passes them on cut at the segments' starts. */
export function segmentSplitter<Label>(
  segments: readonly Segment<Label>[],
  enter: (labels: readonly Label[]) => void,
  take: (bytes: Buffer) => void,
): (bytes: Buffer, offset: number) => void {
  let next = 0;
  const nextOffset = () => segments[next]?.offset ?? Number.POSITIVE_INFINITY;
  return (bytes, offset) => {
    for (let done = 0; done < bytes.length; ) {
      while (nextOffset() <= offset + done) enter(segments[next++]?.labels ?? []);
      const end = Math.min(bytes.length, nextOffset() - offset);
      take(bytes.subarray(done, end));
      done = end;
    }
  };
}

/** Finds where windows lie in files. The work for a file grows with the windows that touch it, and no others. */
export class Timeline<Label> {
  private readonly index: CheckpointIndex;
  private readonly edges = new Map<Checkpoint, { window: Window<Label>; edge: 'from' | 'to' }[]>();
  private readonly hasUnstamped: boolean;
  private readonly open: Window<Label>[];
  private readonly order: Map<Window<Label>, number>;
  /** Checkpoints with no timestamp, which lie in the oldest file that holds them and in no later one. */
  private readonly placed = new Set<Checkpoint>();

  /** Of two windows over the same bytes, the later in the list is the inner one. */
  constructor(windows: readonly Window<Label>[]) {
    this.order = new Map(windows.map((window, position) => [window, position]));
    this.open = windows.filter(({ to }) => to === undefined);
    for (const window of windows) {
      for (const edge of ['from', 'to'] as const) {
        for (const checkpoint of window[edge] ?? []) append(this.edges, checkpoint, { window, edge });
      }
    }
    this.hasUnstamped = [...this.edges.keys()].some(({ stamped, size }) => !stamped && size > 0);
    this.index = new CheckpointIndex(this.edges.keys());
  }

  /** Begins another pass over the logs. */
  rewind(): void {
    this.placed.clear();
  }

  /** In place of `segments`, for an archive with nothing new: its checkpoints must not be found in a later file. */
  async skip(generation: Generation): Promise<void> {
    if (this.hasUnstamped) await this.locate(generation);
  }

  /** In each pass, ask for the generations of a log oldest first. */
  async segments(generation: Generation): Promise<Segment<Label>[]> {
    const spans = new Map(
      this.open.map((window) => [window, { window, from: generation.from, to: Number.POSITIVE_INFINITY }]),
    );
    for (const [checkpoint, offset] of await this.locate(generation)) {
      for (const { window, edge } of this.edges.get(checkpoint) ?? []) {
        const span = spans.get(window) ?? { window, from: generation.from, to: 0 };
        span[edge] = Math.max(span[edge], offset);
        spans.set(window, span);
      }
    }
    const compare = (a: number, b: number) => (a === b ? 0 : a - b);
    const waiting = [...spans.values()]
      .filter(({ from, to }) => from < to)
      .sort(
        (a, b) =>
          a.from - b.from ||
          compare(b.to, a.to) ||
          (this.order.get(a.window) as number) - (this.order.get(b.window) as number),
      );
    const offsets = new Set(
      [generation.from, ...waiting.flatMap(({ from, to }) => [from, to])].filter(Number.isFinite),
    );
    let active: typeof waiting = [];
    waiting.reverse();
    return [...offsets].sort(compare).map((offset) => {
      active = active.filter(({ to }) => to > offset);
      while (waiting.at(-1)?.from === offset) active.push(waiting.pop() as (typeof active)[number]);
      return { offset, labels: active.map(({ window }) => window.label) };
    });
  }

  private async locate(generation: Generation): Promise<Map<Checkpoint, number>> {
    const { file, live } = generation;
    const couldBeHere = (checkpoint: Checkpoint) => {
      if (checkpoint.stamped)
        return file.unlisted || checkpoint.packed !== undefined || checkpoint.size > generation.from;
      if (this.placed.has(checkpoint) || file.mtime < checkpoint.mtime - (file.gzip ? PACKING_SLACK_MS : 0))
        return false;
      return isArchive(generation) || (isSameFile(checkpoint, file) && !mayBeRepeat(checkpoint, generation));
    };
    const found = (await locateIn(file, [...this.index.candidates(file, live)].filter(couldBeHere))).offsets;
    for (const checkpoint of found.keys()) if (!checkpoint.stamped) this.placed.add(checkpoint);
    for (const checkpoint of file.unlisted ? this.edges.keys() : []) {
      // The live log was another and later file by then, so all of this one lies before that edge.
      if (checkpoint.path === live && checkpoint.mtime >= file.mtime && !found.has(checkpoint))
        found.set(checkpoint, Number.POSITIVE_INFINITY);
    }
    return found;
  }
}
