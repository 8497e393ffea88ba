import { liveLogsOf, withoutCompression } from '../discovery/rotated-names';
import type { LogFile } from '../log-file';
import { append } from '../multimap';
import { type Checkpoint, headLength, headOf } from './checkpoint';

/** Logs that share a long banner share a head. Trying them all on each other would take quadratic time. */
const MAX_FROM_ELSEWHERE = 64;

/** Finds the few checkpoints that may lie in a file, among any number. */
export class CheckpointIndex {
  private readonly lists = new Map<string, Checkpoint[]>();
  private readonly lengths = new Set<number>();

  constructor(checkpoints: Iterable<Checkpoint>) {
    const namesOf = new Map<string, string[]>();
    for (const checkpoint of checkpoints) {
      const { path, head, inode, stamped, size, packed } = checkpoint;
      if (size === 0 && !packed) continue;
      const names = namesOf.get(path) ?? [
        path,
        ...liveLogsOf(path).flatMap(({ live, certainty }) => (certainty === 'possible' ? [] : live)),
      ];
      namesOf.set(path, names);
      this.lengths.add(headLength(checkpoint));
      for (const key of [...names, inode, ...(stamped ? [''] : [])]) append(this.lists, `${head} ${key}`, checkpoint);
    }
  }

  /** Those with the file's head that were taken of it or of its live log, and a few with a time that were taken elsewhere. */
  candidates(file: LogFile, live: string): Set<Checkpoint> {
    const found = new Set<Checkpoint>();
    for (const length of this.lengths) {
      if (length > file.head.length) continue;
      const head = headOf(file, length);
      for (const key of new Set([file.path, withoutCompression(file.path), live, file.inode]))
        for (const checkpoint of this.lists.get(`${head} ${key}`) ?? []) found.add(checkpoint);
      for (const checkpoint of this.lists.get(`${head} `)?.slice(0, MAX_FROM_ELSEWHERE) ?? []) found.add(checkpoint);
    }
    return found;
  }
}
