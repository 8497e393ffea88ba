import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { detectEncoding } from './decoding/encoding';
import { isGzip } from './decoding/file-kind';
import { gzipHead } from './decoding/gzip';
import { inodeOf } from './file-id';
import { SAMPLE_BYTES, type Tail, tailOf } from './sample';

export { SAMPLE_BYTES };

/** What one look at a file shows. It costs the same whatever the file's size. */
export interface LogFile {
  readonly path: string;
  readonly device: string;
  readonly inode: string;
  readonly born: number;
  readonly mtime: number;
  /** Bytes on disk. */
  readonly storedSize: number;
  /** Where the bytes on disk end, before any NUL padding that a logger will fill later. */
  readonly end: number;
  readonly gzip: boolean;
  /** The length of the content. For gzip this is what the file claims: that of its last member, modulo 2³². */
  readonly size: number;
  /** The start of the content. */
  readonly head: Buffer;
  /** Of the bytes on disk just before `end`. */
  readonly tail: Tail;
}

export function readAt(fd: number, start: number, end: number, bytes = Buffer.allocUnsafe(end - start)): Buffer {
  return bytes.subarray(0, readSync(fd, bytes, 0, end - start, start));
}

export function sampleBefore(fd: number, end: number): Buffer {
  return readAt(fd, Math.max(0, end - SAMPLE_BYTES), end);
}

/** Without blocking, in case a FIFO has taken the file's place. */
export function openLog(path: string): number {
  return openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
}

export function withOpenLog<Result>(path: string, work: (fd: number) => Result): Result {
  const fd = openLog(path);
  try {
    return work(fd);
  } finally {
    closeSync(fd);
  }
}

/** Steps back ever further over the padding, then halves the gap to where the text ends. */
function endOfText(fd: number, size: number): number {
  const lastByteBefore = (end: number) => sampleBefore(fd, end).findLastIndex((byte) => byte !== 0);
  let [text, padding] = [size, size];
  for (let step = SAMPLE_BYTES; text > 0 && lastByteBefore(text) < 0; step *= 2)
    [text, padding] = [Math.max(0, text - step), text];
  while (padding - text > SAMPLE_BYTES) {
    const middle = Math.floor((text + padding) / 2);
    if (lastByteBefore(middle) < 0) padding = middle;
    else text = middle;
  }
  return Math.max(0, text - SAMPLE_BYTES) + lastByteBefore(text) + 1;
}

/** Small buffers share their memory, so a tail that was read beside a head would stay as long as that does. */
const scratch = Buffer.allocUnsafeSlow(SAMPLE_BYTES);

export function stillStartsAs(fd: number, { head }: LogFile): boolean {
  return readAt(fd, 0, head.length, scratch).equals(head);
}

export function lookAt(path: string): LogFile {
  return withOpenLog(path, (fd) => {
    const stats = fstatSync(fd, { bigint: true });
    const storedSize = Number(stats.size);
    const start = readAt(fd, 0, Math.min(storedSize, SAMPLE_BYTES));
    const gzip = isGzip(start);
    let end = storedSize;
    let tail = end <= SAMPLE_BYTES ? start : readAt(fd, end - SAMPLE_BYTES, end, scratch);
    if (!gzip && tail[tail.length - 1] === 0) {
      end = endOfText(fd, storedSize);
      if (detectEncoding(start) !== 'utf-8') end = Math.min(storedSize, end + (end % 2));
      tail = sampleBefore(fd, end);
    }
    return {
      path,
      device: String(stats.dev),
      inode: inodeOf(stats),
      born: Number(stats.birthtimeNs / 1000n) / 1000,
      mtime: Number(stats.mtimeNs / 1000n) / 1000,
      storedSize,
      end,
      gzip,
      size: gzip && tail.length >= 4 ? tail.readUInt32LE(tail.length - 4) : end,
      head: gzip
        ? gzipHead(readAt(fd, 0, Math.min(end, 4 * SAMPLE_BYTES))).subarray(0, SAMPLE_BYTES)
        : start.subarray(0, end),
      tail: tailOf(tail),
    };
  });
}
