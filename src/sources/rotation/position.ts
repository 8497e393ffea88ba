import type { Found, Listing } from '../discovery/listing';
import { isStamped } from '../sample';
import { type Checkpoint, checkpointOf } from './checkpoint';

/** The state of the logs at some time. */
export interface Position {
  readonly checkpoints: readonly Checkpoint[];
  /** Milliseconds since 1970. */
  readonly takenAt: number;
  /** Checkpoints that reading has gone past. They still make bytes old, but are not missed if no file shows them. */
  readonly passed?: ReadonlySet<Checkpoint> | undefined;
}

/** File times advance in ticks, and so lag behind the clock: up to 10 ms on Linux and 16 ms on Windows. */
const TICK_MS = 20;

/** Whether a file may have been written after a position was taken. */
export function isWrittenSince(file: { readonly mtime: number }, { takenAt }: Pick<Position, 'takenAt'>): boolean {
  return file.mtime > takenAt - TICK_MS;
}

/** Before anything was logged. */
export const BEGINNING: Position = { checkpoints: [], takenAt: 0 };

/** A copy that has not reached the end of its log's first line. Every later generation may start with the same bytes. */
function isBegunCopy({ head, size, gzip, ancestor, mtime }: Found, { files }: Listing): boolean {
  if (!ancestor || gzip || size === 0 || size > head.length || head.includes(10) || head.includes(13)) return false;
  if (ancestor.certainty === 'possible' || isStamped(head)) return false;
  const live = files.find(({ path }) => path === ancestor.live);
  const isNewest = !files.some((other) => other.ancestor?.live === ancestor.live && other.mtime > mtime);
  return isNewest && live?.head.subarray(0, size).equals(head) === true;
}

export function positionOf(listing: Listing): Position {
  const files = listing.files.filter((file) => !isBegunCopy(file, listing));
  return { checkpoints: files.map((file) => checkpointOf(file)), takenAt: listing.takenAt };
}
