import type { Notice } from '../../trouble';
import type { Found, Listing, ListingRequest } from '../discovery/listing';
import { isSurelyRotated } from '../discovery/rotated-names';
import { assumedRotation, deleted, rewritten, sameBytes } from '../notices';
import { type Checkpoint, checkpointOf, hasHead, isSameFile, locateIn } from './checkpoint';
import { CheckpointIndex } from './checkpoint-index';
import { RotationClassifier } from './classifier';
import { unfinishedCopyIn, withoutCopies } from './copies';
import { familiesOf, type Generation, hasNewBytes, isArchive } from './generation';
import { MovedLogs } from './moved-logs';
import type { Position } from './position';
import { locateInDump } from './ring-buffer';
import { assignStarts, mayBeRepeat } from './starts';

/** Which bytes are new. */
export interface Plan {
  /** The generations of each log, in the order in which they were written. */
  readonly families: readonly (readonly Generation[])[];
  readonly notices: readonly Notice[];
  /** Live logs whose earlier content is nowhere to be found. */
  readonly lost: readonly string[];
  /** The lost checkpoints of logs that are empty now, as a ring buffer's file is just before it is dumped again. */
  readonly awaited: readonly Checkpoint[];
  /** Every file that was looked at, neighbours included, but for a copy that is yet too short to hold a time. */
  readonly examined: readonly Generation[];
  /** Those of them that no listing holds. */
  readonly moved: readonly Generation[];
}

class Planner {
  private readonly byPath: Map<string, Checkpoint>;
  private index: CheckpointIndex | undefined;

  constructor(
    private readonly listing: Listing,
    private readonly since: Position,
    private readonly request: ListingRequest,
  ) {
    this.byPath = new Map(since.checkpoints.map((checkpoint) => [checkpoint.path, checkpoint]));
  }

  async plan(): Promise<Plan> {
    const listed: Generation[] = [];
    for (const file of this.listing.files) listed.push(await this.examine(file));
    const { related, guessed } = new RotationClassifier(listed, this.byPath, this.since).classify();
    const moved = await this.findMoved(related, this.missingFrom(related));
    const generations = [...related, ...moved];
    const awaited = await this.findDumps(generations, this.missingFrom(generations));
    const byLive = familiesOf(generations);
    const begunCopies = new Set<Generation>();
    for (const family of byLive.values()) {
      const copy = family.length > 1 ? await unfinishedCopyIn(family) : undefined;
      if (copy) family.splice(family.indexOf(copy), 1);
      if (copy && !copy.end.stamped) begunCopies.add(copy);
    }
    assignStarts([...byLive.values()].flat());

    const families: Generation[][] = [];
    const goesOn = (generation: Generation) => Number(isArchive(generation) && generation.start?.stamped === true);
    for (const live of [...byLive.keys()].sort()) {
      const family = byLive.get(live) as Generation[];
      // What holds a checkpoint with a time is older than what holds none, whatever the files' times say.
      families.push(family.length === 1 ? family : (await withoutCopies(family)).sort((a, b) => goesOn(b) - goesOn(a)));
    }
    const lost = this.losses(generations);
    const paths = new Set(generations.map(({ file }) => file.path));
    const { nameOf } = this.request;
    const notices = [
      ...lost.map((path) => (paths.has(path) ? rewritten : deleted)(nameOf(path))),
      ...generations.filter(repeatsStampedBytes).map(({ file }) => sameBytes(nameOf(file.path))),
      ...guessed.filter(hasNewBytes).map(({ file, live }) => assumedRotation(nameOf(file.path), nameOf(live))),
    ];
    const examined = [...listed, ...moved].filter((generation) => !begunCopies.has(generation));
    return { families, notices, lost, awaited, examined, moved };
  }

  /** Finds the checkpoints that a file holds. One that is as it was needs no search. */
  private async examine(file: Found): Promise<Generation> {
    const live = file.ancestor?.live ?? file.path;
    const end = checkpointOf(file);
    const own = this.byPath.get(file.path);
    if (own?.mtime === end.mtime && own.size === end.size && own.tail === end.tail && isSameFile(own, file)) {
      const length = file.gzip && own.packed !== undefined ? Number.POSITIVE_INFINITY : file.size;
      return { file, live, end, length, holds: new Map([[own, length]]), start: undefined, from: 0 };
    }
    this.index ??= new CheckpointIndex(this.since.checkpoints);
    const { offsets, length } = await locateIn(file, this.index.candidates(file, live));
    return { file, live, end, length, holds: offsets, start: undefined, from: 0 };
  }

  /** The checkpoints that none of these files holds. */
  private missingFrom(generations: readonly Generation[]): Checkpoint[] {
    const missing = new Set(this.since.checkpoints);
    for (const { holds } of generations) for (const checkpoint of holds.keys()) missing.delete(checkpoint);
    return [...missing];
  }

  private async findMoved(generations: readonly Generation[], missing: readonly Checkpoint[]): Promise<Generation[]> {
    const inodes = new Set(generations.map(({ file }) => file.inode));
    const lost = missing.filter(
      (checkpoint) => !(checkpoint.size === 0 && inodes.has(checkpoint.inode)) && this.isMissed(checkpoint),
    );
    if (lost.length === 0) return [];
    const seen = new Set(this.listing.files.map(({ path }) => path));
    const search = new MovedLogs(
      (path) => seen.has(path) || this.request.globs.excludes(path),
      (file) => this.examine(file),
    );
    const found: Generation[] = [];
    for (const checkpoint of lost) found.push(...(await search.generationsOf(checkpoint, this.since)));
    return found;
  }

  /** A log whose earlier content is nowhere else may be a ring buffer that was dumped again. Gives those that are awaited. */
  private async findDumps(generations: readonly Generation[], missing: readonly Checkpoint[]): Promise<Checkpoint[]> {
    const awaited: Checkpoint[] = [];
    const byPath = new Map(missing.flatMap((one) => (one.suffixes ? [[one.path, one]] : [])));
    for (const generation of generations) {
      const { file, holds } = generation;
      const own = byPath.get(file.path);
      if (!own || isArchive(generation) || hasHead(file, own)) continue;
      if (file.size === 0) awaited.push(own);
      else generation.holds = new Map([...holds, ...(await locateInDump(file, [own]))]);
    }
    return awaited;
  }

  /** Whether it matters if no file holds a checkpoint. Archives are pruned in the normal course of things. */
  private isMissed(checkpoint: Checkpoint): boolean {
    const { path } = checkpoint;
    return (
      !this.since.passed?.has(checkpoint) && this.request.globs.matching(path).length > 0 && !isSurelyRotated(path)
    );
  }

  private losses(generations: readonly Generation[]): string[] {
    const kept = new Set<Checkpoint | undefined>();
    for (const { start, holds } of generations) {
      kept.add(start);
      for (const checkpoint of holds.keys()) if (checkpoint.stamped) kept.add(checkpoint);
    }
    const present = new Set(generations.flatMap(({ file, live }) => [file.path, live]));
    return this.since.checkpoints
      .filter((checkpoint) => !kept.has(checkpoint) && this.isMissed(checkpoint))
      .filter(({ path, size }) => !(size === 0 && present.has(path)) && !this.listing.unreadable.has(path))
      .map(({ path }) => path);
  }
}

/** A log that seems to have been written again, but gives nothing to read. */
function repeatsStampedBytes(generation: Generation): boolean {
  const { file, start } = generation;
  if (!start?.stamped || start.path !== file.path || isArchive(generation) || hasNewBytes(generation)) return false;
  return mayBeRepeat(start, generation) || (start.size === file.size && !isSameFile(start, file));
}

export function planReading(listing: Listing, since: Position, request: ListingRequest): Promise<Plan> {
  return new Planner(listing, since, request).plan();
}
