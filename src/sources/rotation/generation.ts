import type { Found } from '../discovery/listing';
import { generationOf } from '../discovery/rotated-names';
import { append } from '../multimap';
import type { Checkpoint } from './checkpoint';

/** One file of a log's family, with what has been worked out about it. */
export interface Generation {
  readonly file: Found;
  /** The path of the live log. A live log is its own. */
  live: string;
  /** Where it ends now. */
  readonly end: Checkpoint;
  /** The length of its content. That of an archive is infinite until it has been unpacked to its end. */
  readonly length: number;
  /** The checkpoints whose bytes it holds, with their offsets. */
  holds: ReadonlyMap<Checkpoint, number>;
  /** The checkpoint that it goes on from. */
  start: Checkpoint | undefined;
  /** Where its new bytes start. */
  from: number;
}

export function isArchive({ file, live }: Generation): boolean {
  return file.path !== live;
}

/** Whether it has lost lines at its start since the checkpoint that it goes on from. */
export function isShifted({ start, from }: Generation): boolean {
  return start !== undefined && start.packed === undefined && from < start.size;
}

export function hasNewBytes({ from, length }: Generation): boolean {
  return from < length;
}

/** The generations of each live log, oldest first. */
export function familiesOf(generations: readonly Generation[]): Map<string, Generation[]> {
  const families = new Map<string, Generation[]>();
  for (const generation of generations) append(families, generation.live, generation);
  for (const family of families.values()) {
    if (family.length === 1) continue;
    const archives = family.filter(isArchive).map(({ file }) => file);
    // Packing may give an archive a later time than its successor's, but leaves its number alone.
    const byNumber =
      archives.every(({ path }) => generationOf(path) !== undefined) && archives.some(({ gzip }) => gzip);
    family.sort(
      (a, b) =>
        Number(isArchive(b)) - Number(isArchive(a)) ||
        (byNumber ? 0 : a.file.mtime - b.file.mtime) ||
        (generationOf(b.file.path) ?? 0) - (generationOf(a.file.path) ?? 0),
    );
  }
  return families;
}
