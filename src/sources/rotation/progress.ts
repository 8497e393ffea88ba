import { existsSync } from 'node:fs';
import type { Listing } from '../discovery/listing';
import type { Checkpoint } from './checkpoint';
import type { Generation } from './generation';
import type { Plan } from './plan';
import type { Position } from './position';

/** How far the logs have been read. It is true at every step, as a rotation may cut a pass short. */
export class Progress {
  private checkpoints: Set<Checkpoint>;
  private passed = new Set<Checkpoint>();
  private takenAt: number;
  /** The ends of rotated files that no listing holds. A later search for such files must find them old. */
  private readonly moved = new Map<string, Checkpoint>();

  constructor(since: Position) {
    this.checkpoints = new Set(since.checkpoints);
    this.takenAt = since.takenAt;
  }

  get position(): Position {
    return { checkpoints: [...this.checkpoints], takenAt: this.takenAt, passed: this.passed };
  }

  /** A checkpoint with a time stays until the pass ends, as it may excuse other files too. */
  reach({ start }: Generation, place: Checkpoint): void {
    if (start?.stamped) this.passed.add(start);
    else if (start) this.checkpoints.delete(start);
    this.checkpoints.add(place);
  }

  /** Ends a pass. Files that could not be read keep their checkpoints, so that their old lines stay old. */
  complete(listing: Listing, plan: Plan, unread: ReadonlySet<Generation>): void {
    const stuck = new Set<string | undefined>(listing.unreadable);
    for (const { file, start } of unread) stuck.add(file.path).add(start?.path);
    const kept = stuck.size === 0 ? [] : [...this.checkpoints].filter(({ path }) => stuck.has(path));
    for (const generation of plan.moved)
      if (!unread.has(generation)) this.moved.set(generation.file.path, generation.end);
    for (const path of this.moved.keys()) if (!existsSync(path)) this.moved.delete(path);
    const ends = plan.examined.flatMap((generation) => (unread.has(generation) ? [] : generation.end));
    this.checkpoints = new Set([...kept, ...plan.awaited, ...this.moved.values(), ...ends]);
    this.passed = new Set(plan.awaited);
    this.takenAt = listing.takenAt;
  }
}
