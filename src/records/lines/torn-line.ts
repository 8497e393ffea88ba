import { MAX_RECORD_LENGTH } from '../record';
import { NUL_PADDING } from './clean';

/** Bytes of one line that came from one place. A snapshot or a rotation inside a line makes it several pieces. */
export class Piece<Origin> {
  private readonly chunks: Buffer[] = [];
  length = 0;
  truncated = false;

  constructor(
    readonly origin: Origin,
    readonly number: number,
    /** Written before the snapshot. */
    readonly old: boolean,
  ) {}

  add(bytes: Buffer): void {
    let kept = bytes;
    // Padding can be gigabytes, and must not use up the line's allowance.
    if (bytes.includes(0)) kept = Buffer.from(bytes.toString('latin1').replace(NUL_PADDING, '\0\0\0\0'), 'latin1');
    if (kept.length > MAX_RECORD_LENGTH - this.length) {
      this.truncated = true;
      kept = kept.subarray(0, MAX_RECORD_LENGTH - this.length);
    }
    if (kept.length === 0) return;
    this.chunks.push(Buffer.from(kept));
    this.length += kept.length;
  }

  get bytes(): Buffer {
    return Buffer.concat(this.chunks);
  }
}

export interface MendedLine<Origin> {
  readonly origin: Origin;
  readonly number: number;
  readonly bytes: Buffer;
}

/**
 * Joins the pieces of a line, except where a piece opens a record of its own: then the writer of the piece before it
 * never finished. What is wholly old is dropped.
 */
export function mend<Origin>(
  pieces: readonly Piece<Origin>[],
  standsAlone: (before: Buffer, rest: Buffer) => boolean,
): MendedLine<Origin>[] {
  const lines: (MendedLine<Origin> & { old: boolean })[] = [];
  for (const { origin, number, old, bytes } of pieces) {
    if (bytes.length === 0) continue;
    const last = lines[lines.length - 1];
    if (!last || standsAlone(last.bytes, bytes)) lines.push({ origin, number, old, bytes });
    else
      lines[lines.length - 1] = {
        ...(last.old ? { origin, number } : last),
        old: false,
        bytes: Buffer.concat([last.bytes, bytes]),
      };
  }
  return lines.filter((line) => !line.old);
}
