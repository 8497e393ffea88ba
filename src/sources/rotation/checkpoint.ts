import { dirname } from 'node:path';
import { Trouble } from '../../trouble';
import { Content } from '../decoding/content';
import { digest } from '../digest';
import { statIfThere } from '../discovery/glob';
import type { LogFile } from '../log-file';
import { append } from '../multimap';
import { isStamped, SAMPLE_BYTES, tailOf } from '../sample';

/** A place in a log that can be found again by content, wherever rotation has taken it. */
export interface Checkpoint {
  readonly path: string;
  readonly inode: string;
  readonly born: number;
  readonly mtime: number;
  /** Bytes of content before the place. */
  readonly size: number;
  /** `length:hash` of the first bytes. The length is a power of two, so that a file has few heads to look up. */
  readonly head: string;
  /** The hash of the bytes before the place; for an archive, of its last bytes on disk. */
  readonly tail: string;
  /** For an archive, its size on disk. */
  readonly packed?: number | undefined;
  /** The hashed bytes hold a time, so no later log can repeat them. */
  readonly stamped: boolean;
  /** Finds the place in a later dump of a ring buffer. Only a tail that holds a time has it. */
  readonly suffixes?: string | undefined;
}

export function headOf(file: LogFile, length: number): string {
  return `${length}:${digest(file.head.subarray(0, length))}`;
}

export function headLength(checkpoint: Checkpoint): number {
  return Number.parseInt(checkpoint.head, 10);
}

export function hasHead(file: LogFile, checkpoint: Checkpoint): boolean {
  return headOf(file, headLength(checkpoint)) === checkpoint.head;
}

/** By default, the end of the file. */
export function checkpointOf(file: LogFile, partial?: { size: number; tail: Buffer }): Checkpoint {
  const { path, inode, born, mtime } = file;
  const { size } = partial ?? file;
  const tail = partial ? tailOf(partial.tail) : file.tail;
  const available = Math.min(file.head.length, partial?.size ?? SAMPLE_BYTES);
  const length = available === 0 ? 0 : 2 ** (31 - Math.clz32(available));
  const packed = file.gzip && !partial ? file.end : undefined;
  const suffixes = packed === undefined ? tail.suffixes : undefined;
  const stamped = suffixes !== undefined || isStamped(file.head.subarray(0, length));
  return { path, inode, born, mtime, size, head: headOf(file, length), tail: tail.digest, packed, stamped, suffixes };
}

/** Inodes are reused at once, so the time of birth must agree too, where the file system keeps one. */
export function isSameFile(checkpoint: Checkpoint, file: LogFile): boolean {
  if (checkpoint.inode !== file.inode) return false;
  if (checkpoint.born === file.born) return true;
  // Windows gives a file the time of birth of the one that last had its name.
  if (process.platform === 'win32' && checkpoint.path !== file.path) return true;
  // Where none is kept, the time of the last change stands in for it.
  return [dirname(file.path), process.execPath]
    .map(statIfThere)
    .every((stats) => stats?.birthtimeMs === stats?.ctimeMs);
}

/** The checkpoints that are not also among `others`. */
export function changed(checkpoints: readonly Checkpoint[], others: readonly Checkpoint[]): Checkpoint[] {
  const key = ({ path, inode, mtime, size, tail }: Checkpoint) => `${path}\0${inode} ${mtime} ${size} ${tail}`;
  const known = new Set(others.map(key));
  return checkpoints.filter((checkpoint) => !known.has(key(checkpoint)));
}

export interface Located {
  /** The checkpoints whose place is in the file, each with its offset. Infinity is an archive's end. */
  readonly offsets: Map<Checkpoint, number>;
  /** The length of the file's content, or Infinity for an archive whose end was not reached. */
  readonly length: number;
}

/** `candidates` are checkpoints whose head is the file's. */
export async function locateIn(file: LogFile, candidates: Iterable<Checkpoint>): Promise<Located> {
  const found = new Map<Checkpoint, number>();
  const bySize = new Map<number, Checkpoint[]>();
  const grownArchives: Checkpoint[] = [];
  const whole = file.gzip ? Number.POSITIVE_INFINITY : file.size;
  for (const checkpoint of candidates) {
    const { size, packed, tail } = checkpoint;
    if (file.gzip ? packed === file.end : packed === undefined && size === file.size) {
      if (tail === file.tail.digest) found.set(checkpoint, whole);
    } else if (packed === undefined) {
      if (file.gzip || size < file.size) append(bySize, size, checkpoint);
    } else if (file.gzip && packed < file.end && checkpoint.inode === file.inode) grownArchives.push(checkpoint);
    // Packed anew, or unpacked.
    else if (size === file.size % 2 ** 32 && checkpoint.stamped) found.set(checkpoint, whole);
  }
  if (bySize.size + grownArchives.length === 0) return { offsets: found, length: whole };

  let length = whole;
  const content = new Content(file);
  try {
    for (const checkpoint of grownArchives) {
      const packed = checkpoint.packed as number;
      if (digest(content.storedSampleBefore(packed)) === checkpoint.tail)
        found.set(checkpoint, await content.lengthOf(packed));
    }
    length = await content.samplesBefore([...bySize.keys()], (size, sample) => {
      const tail = digest(sample);
      for (const checkpoint of bySize.get(size) ?? []) if (checkpoint.tail === tail) found.set(checkpoint, size);
    });
  } catch (error) {
    // A damaged archive is reported when it is read. What lies before the damage has been found.
    if (!(error instanceof Trouble)) throw error;
  } finally {
    content.close();
  }
  return { offsets: found, length };
}
