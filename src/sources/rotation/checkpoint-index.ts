import { nameKey } from '../discovery/names';
import { liveLogsOf } from '../discovery/rotated-names';
import type { LogFile } from '../log-file';
import { append } from '../multimap';
import { type Checkpoint, headLength, headOf } from './checkpoint';

/** Logs that share a long banner share a head. Trying them all on each other would take quadratic time. */
const MAX_FROM_ELSEWHERE = 64;

/** A path, and the live logs that its name speaks for. */
function namesOf(path: string): string[] {
  return [path, ...liveLogsOf(path).flatMap(({ live, certainty }) => (certainty === 'possible' ? [] : live))];
}

/** Finds the few checkpoints that may lie in a file, among any number. */
export class CheckpointIndex {
  private readonly stamped = new Map<string, Checkpoint[]>();
  /** The others, by head and by each name or inode that their file may have now. */
  private readonly named = new Map<string, Checkpoint[]>();
  private readonly lengths = new Set<number>();

  constructor(checkpoints: Iterable<Checkpoint>) {
    const namesByPath = new Map<string, string[]>();
    for (const checkpoint of checkpoints) {
      const { path, head, inode, stamped, size, packed } = checkpoint;
      if (size === 0 && !packed) continue;
      this.lengths.add(headLength(checkpoint));
      if (stamped && (this.stamped.get(head)?.length ?? 0) < MAX_FROM_ELSEWHERE) {
        append(this.stamped, head, checkpoint);
        continue;
      }
      const names = namesByPath.get(path) ?? namesOf(path);
      namesByPath.set(path, names);
      for (const key of [...names, inode]) append(this.named, `${head} ${nameKey(key)}`, checkpoint);
    }
  }

  /** Those with the file's head that were taken of it or of its live log, and a few with a time that were taken elsewhere. */
  candidates(file: LogFile, live: string): Set<Checkpoint> {
    const found = new Set<Checkpoint>();
    // An archive may have been shifted from a live log that no listing has seen.
    const names =
      this.named.size === 0
        ? []
        : [...(file.path === live && !file.gzip ? [live] : [...namesOf(file.path), live]), file.inode];
    for (const length of this.lengths) {
      if (length > file.head.length) continue;
      const head = headOf(file, length);
      for (const checkpoint of this.stamped.get(head) ?? []) found.add(checkpoint);
      for (const key of names)
        for (const checkpoint of this.named.get(`${head} ${nameKey(key)}`) ?? []) found.add(checkpoint);
    }
    return found;
  }
}
