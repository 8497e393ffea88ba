import { append } from '../multimap';
import { type Checkpoint, isSameFile, locateIn } from './checkpoint';
import type { CheckpointIndex } from './checkpoint-index';
import { type Generation, isArchive } from './generation';
import { mayBeRepeat } from './starts';

/** Packing may round a file's time down to the second. */
const PACKING_SLACK_MS = 1000;

function couldHold(generation: Generation, checkpoint: Checkpoint): boolean {
  const { file } = generation;
  if (checkpoint.stamped || file.mtime < checkpoint.mtime - (file.gzip ? PACKING_SLACK_MS : 0)) return false;
  return isArchive(generation) || (isSameFile(checkpoint, file) && !mayBeRepeat(checkpoint, generation));
}

/**
 * Places the edges of scopes that have no timestamp. Several generations may start with such bytes, and an edge lies in
 * one: the very file if that was rotated, else a packed copy of the archive that it was taken of, else the oldest.
 */
export async function placeUnstamped(
  family: readonly Generation[],
  index: CheckpointIndex,
): Promise<Map<Generation, Map<Checkpoint, number>>> {
  const holders = new Map<Checkpoint, { generation: Generation; offset: number }[]>();
  for (const generation of family) {
    const { file, live } = generation;
    const candidates = [...index.candidates(file, live)].filter((checkpoint) => couldHold(generation, checkpoint));
    for (const [checkpoint, offset] of (await locateIn(file, candidates)).offsets)
      append(holders, checkpoint, { generation, offset });
  }

  const placed = new Map(family.map((generation) => [generation, new Map<Checkpoint, number>()]));
  // Two archives with the same bytes have a packed copy each.
  const originals = new Map<Generation, Checkpoint>();
  const isCopyOf = (checkpoint: Checkpoint, generation: Generation) => {
    const { inode, born } = originals.get(generation) ?? checkpoint;
    const isAlike = checkpoint.path !== generation.live && checkpoint.size === generation.file.size;
    return isAlike && isArchive(generation) && inode === checkpoint.inode && born === checkpoint.born;
  };
  for (const [checkpoint, places] of [...holders].sort(([a], [b]) => a.mtime - b.mtime)) {
    const same = places.find(({ generation }) => isArchive(generation) && isSameFile(checkpoint, generation.file));
    const copy = same ? undefined : places.find(({ generation }) => isCopyOf(checkpoint, generation));
    if (copy) originals.set(copy.generation, checkpoint);
    const place = same ?? copy ?? places[0];
    if (place) placed.get(place.generation)?.set(checkpoint, place.offset);
  }
  return placed;
}
