import { read, readSync } from 'node:fs';
import { borrowBuffers, readBuffer } from '../records/fast/buffers';

/** Below this, starting Node's thread pool costs more than it saves. */
const WORTH_READING_AHEAD = 32 * 1024 * 1024;
/** Small enough for a core's own cache. */
const SMALL_READ = 256 * 1024;

/** Gets each chunk of a range in order, valid only during the call. It is empty at the end of the file. False stops the reading. */
type Take = (bytes: Buffer, offset: number) => boolean;

function readInTurn(fd: number, from: number, to: number, take: Take): void {
  const buffer = readBuffer();
  for (let offset = from; offset < to; ) {
    const length = readSync(fd, buffer, 0, Math.min(SMALL_READ, to - offset), offset);
    if (!take(buffer.subarray(0, length), offset)) return;
    offset += length;
  }
}

/** Gives the offset at which a short read made it stop, or else `to`. */
async function readAhead(
  fd: number,
  from: number,
  to: number,
  buffers: readonly Buffer[],
  take: Take,
): Promise<number> {
  const reads: Promise<{ buffer: Buffer; offset: number; length: number }>[] = [];
  let next = from;
  const fill = (buffer: Buffer) => {
    const offset = next;
    if (offset >= to) return;
    next = Math.min(to, offset + buffer.length);
    // A failure counts as a short read, so that the plain read after it meets the error again.
    reads.push(
      new Promise((resolve) =>
        read(fd, buffer, 0, next - offset, offset, (error, length) =>
          resolve({ buffer, offset, length: error ? 0 : length }),
        ),
      ),
    );
  };
  try {
    for (const buffer of buffers) fill(buffer);
    for (let pending = reads.shift(); pending; pending = reads.shift()) {
      const { buffer, offset, length } = await pending;
      if (length < Math.min(buffer.length, to - offset)) return offset;
      if (!take(buffer.subarray(0, length), offset)) break;
      fill(buffer);
    }
    return to;
  } finally {
    await Promise.all(reads);
  }
}

/** Reads a range of a file. For a long one, another thread fetches the next chunks while `take` works. */
export async function readChunks(fd: number, from: number, to: number, take: Take): Promise<void> {
  const loan = to - from >= WORTH_READING_AHEAD ? borrowBuffers() : undefined;
  const reached = loan ? await readAhead(fd, from, to, loan.buffers, take).finally(loan.giveBack) : from;
  readInTurn(fd, reached, to, take);
}
