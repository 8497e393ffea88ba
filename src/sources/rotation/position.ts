import type { Listing } from '../discovery/listing';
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

export function positionOf(listing: Listing): Position {
  return { checkpoints: listing.files.map((file) => checkpointOf(file)), takenAt: listing.takenAt };
}
