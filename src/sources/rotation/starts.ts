import { statIfThere } from '../discovery/glob';
import { type Checkpoint, isSameFile } from './checkpoint';
import { type Generation, isArchive } from './generation';

/** A live log that was modified and kept its size may have been written again with the same bytes. */
export function mayBeRepeat(checkpoint: Checkpoint, generation: Generation): boolean {
  const { file } = generation;
  if (isArchive(generation) || file.mtime === checkpoint.mtime || file.size !== checkpoint.size) return false;
  // A write sets the time before the size, so one may have been under way.
  return statIfThere(file.path)?.size === file.storedSize;
}

/** An archive that was seen half made holds the checkpoint of its original too, which no other file may take. */
function canTake(generation: Generation, checkpoint: Checkpoint): boolean {
  const { start, from, holds } = generation;
  if (start === undefined) return true;
  const offset = holds.get(checkpoint) as number;
  const wasHalfPacked = start.packed !== undefined && Number.isFinite(from);
  return isArchive(generation) && (offset > from || (offset === from && wasHalfPacked));
}

/**
 * Decides where the new bytes of each file start. Bytes with a timestamp are old wherever they turn up. Bytes without
 * can be written again, so such a checkpoint excuses one file only: the one that most surely is what it was taken of.
 */
export function assignStarts(all: readonly Generation[]): void {
  const taken = new Set<Checkpoint>();
  const startAt = (generation: Generation, checkpoint: Checkpoint) => {
    const offset = generation.holds.get(checkpoint) as number;
    if (offset > generation.from || (offset === generation.from && checkpoint.path === generation.live)) {
      generation.start = checkpoint;
      generation.from = offset;
    }
    taken.add(checkpoint);
  };
  for (const generation of all)
    for (const checkpoint of generation.holds.keys()) if (checkpoint.stamped) startAt(generation, checkpoint);

  const pairs = all
    .flatMap((generation) =>
      [...generation.holds.keys()].flatMap((checkpoint) => (checkpoint.stamped ? [] : { generation, checkpoint })),
    )
    .sort((a, b) => b.checkpoint.size - a.checkpoint.size || a.checkpoint.mtime - b.checkpoint.mtime);
  const criteria: ((checkpoint: Checkpoint, generation: Generation) => boolean)[] = [
    // The very file, renamed or left alone.
    (checkpoint, generation) => {
      const { file } = generation;
      const leftAlone = file.mtime === checkpoint.mtime && file.size === checkpoint.size;
      return isSameFile(checkpoint, file) && (leftAlone || isArchive(generation) || file.path !== checkpoint.path);
    },
    // A copy of an archive, which does not grow.
    (checkpoint, generation) =>
      isArchive(generation) && checkpoint.path !== generation.live && checkpoint.size === generation.file.size,
    // The oldest copy.
    (_, generation) => isArchive(generation),
    // The very file, grown.
    (checkpoint, generation) => isSameFile(checkpoint, generation.file) && !mayBeRepeat(checkpoint, generation),
  ];
  for (const holds of criteria) {
    for (const { generation, checkpoint } of pairs) {
      if (canTake(generation, checkpoint) && !taken.has(checkpoint) && holds(checkpoint, generation))
        startAt(generation, checkpoint);
    }
  }
}
