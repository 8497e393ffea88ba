import { append } from '../multimap';
import { type Checkpoint, locateIn } from './checkpoint';
import { CheckpointIndex } from './checkpoint-index';
import { type Generation, hasNewBytes, isArchive, isShifted } from './generation';
import { locateInDump } from './ring-buffer';
import { placeUnstamped } from './unstamped-edges';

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
  private readonly byPath = new Map<string, Checkpoint[]>();
  private readonly index: CheckpointIndex;
  private readonly edges = new Map<Checkpoint, { window: Window<Label>; edge: 'from' | 'to' }[]>();
  private readonly hasUnstamped: boolean;
  private readonly open: Window<Label>[];
  private readonly order: Map<Window<Label>, number>;
  /** The offsets of the checkpoints with no timestamp, in the log that is being read. */
  private placed = new Map<Generation, Map<Checkpoint, number>>();

  /** Of two windows over the same bytes, the later in the list is the inner one. */
  constructor(windows: readonly Window<Label>[]) {
    this.order = new Map(windows.map((window, position) => [window, position]));
    this.open = windows.filter(({ to }) => to === undefined);
    for (const window of windows) {
      for (const edge of ['from', 'to'] as const) {
        for (const checkpoint of window[edge] ?? []) append(this.edges, checkpoint, { window, edge });
      }
    }
    for (const checkpoint of this.edges.keys()) append(this.byPath, checkpoint.path, checkpoint);
    this.hasUnstamped = [...this.edges.keys()].some(({ stamped, size }) => !stamped && size > 0);
    this.index = new CheckpointIndex(this.edges.keys());
  }

  /** Where there was a log at some edge. */
  get paths(): Iterable<string> {
    return this.byPath.keys();
  }

  /** Call it before asking for the segments of a log's generations. */
  async prepare(family: readonly Generation[]): Promise<void> {
    this.placed = new Map();
    if (this.hasUnstamped && family.some(hasNewBytes)) this.placed = await placeUnstamped(family, this.index);
  }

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
    const candidates = this.index.candidates(file, live);
    const isAhead = ({ stamped, packed, size }: Checkpoint) =>
      stamped && (file.unlisted || packed !== undefined || size > generation.from);
    const found = (await locateIn(file, [...candidates].filter(isAhead))).offsets;
    for (const [checkpoint, offset] of this.placed.get(generation) ?? []) found.set(checkpoint, offset);
    if (!isArchive(generation) && (generation.from === 0 || isShifted(generation))) {
      const dumps = this.byPath.get(live)?.filter((checkpoint) => !candidates.has(checkpoint)) ?? [];
      for (const [checkpoint, offset] of await locateInDump(file, dumps)) found.set(checkpoint, offset);
    }
    for (const checkpoint of (file.unlisted && this.byPath.get(live)) || []) {
      // The live log was another and later file by then, so all of this one lies before that edge.
      if (checkpoint.mtime >= file.mtime && !found.has(checkpoint)) found.set(checkpoint, Number.POSITIVE_INFINITY);
    }
    return found;
  }
}
