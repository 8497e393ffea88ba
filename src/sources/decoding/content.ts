import { closeSync, fstatSync, readSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { countLineFeeds, readBuffer } from '../../sieve/kernel';
import { codeOf } from '../../trouble';
import { inodeOf } from '../file-id';
import { type LogFile, openLog, readAt, SAMPLE_BYTES, sampleBefore, stillStartsAs } from '../log-file';
import { transcoder } from './encoding';
import { gunzip } from './gzip';

const ARCHIVE_CHUNK = 64 * 1024;
/** How far back the start of a line that a checkpoint cut is looked for. */
const LOOK_BACK = [SAMPLE_BYTES, 16 * 1024, 1024 * 1024];

/** Gets a chunk of content and its offset. The bytes are valid only during the call. */
type Take = (bytes: Buffer, offset: number) => void;

/** The file was moved, cut or overwritten since it was looked at, so the logs must be listed again. */
export class FileChanged extends Error {}

/** A log's content, unpacked if need be. Offsets count bytes of content. */
export class Content {
  private readonly fd: number;

  constructor(readonly file: LogFile) {
    try {
      this.fd = openLog(file.path);
    } catch (error) {
      throw codeOf(error) === 'ENOENT' ? new FileChanged() : error;
    }
    if (inodeOf(fstatSync(this.fd, { bigint: true })) === file.inode) return;
    this.close();
    throw new FileChanged();
  }

  close(): void {
    closeSync(this.fd);
  }

  async read(from: number, to: number, take: Take): Promise<void> {
    if (from >= to) return;
    if (this.file.gzip) return this.unpack(from, to, take);
    const buffer = readBuffer();
    const end = Math.min(to, this.file.storedSize);
    for (let offset = from; offset < end; ) {
      const length = readSync(this.fd, buffer, 0, Math.min(buffer.length, end - offset), offset);
      if (length === 0 && offset >= this.file.end) return;
      // After a copytruncate the same offsets hold other text, and only the changed start shows it.
      if (length === 0 || !stillStartsAs(this.fd, this.file)) throw new FileChanged();
      take(buffer.subarray(0, length), offset);
      offset += length;
    }
  }

  /** With `searchPadding` it also looks for text inside the NULs that end the file, which takes reading them all. */
  async readToEnd(from: number, searchPadding: boolean, take: Take): Promise<void> {
    const { gzip, end, storedSize } = this.file;
    await this.read(from, gzip ? Number.POSITIVE_INFINITY : end, take);
    if (!searchPadding || gzip || storedSize <= end) return;
    const zeros = Buffer.alloc(readBuffer().length);
    await this.read(end, storedSize, (bytes, offset) => {
      if (!bytes.equals(zeros.subarray(0, bytes.length))) take(bytes, offset);
    });
  }

  async isEmptyArchive(): Promise<boolean> {
    return this.file.gzip && this.file.head.length === 0 && (await this.slice(0, 1)).length === 0;
  }

  /** Bytes that end at `offset` and take in the start of its line, unless that is very far back. */
  async lineBefore(offset: number): Promise<Buffer> {
    let before: Buffer = Buffer.alloc(0);
    for (const length of this.file.gzip ? LOOK_BACK.slice(-1) : LOOK_BACK) {
      before = await this.slice(Math.max(0, offset - length - (offset % 2)), offset);
      if (offset <= length || before.includes(10)) break;
    }
    return before;
  }

  /**
   * Hands on the bytes just before each of these offsets, in one pass. Gives the length of the content, or Infinity
   * if an archive goes on after the last offset: the length that it claims is only that of its last member.
   */
  async samplesBefore(offsets: readonly number[], take: (offset: number, sample: Buffer) => void): Promise<number> {
    if (!this.file.gzip) {
      for (const offset of offsets) take(offset, sampleBefore(this.fd, offset));
      return this.file.size;
    }
    const waiting = offsets.toSorted((a, b) => b - a);
    let before: Buffer = Buffer.alloc(0);
    const limit = (waiting[0] ?? 0) + 1;
    let length = 0;
    await this.read(0, limit, (bytes, start) => {
      length = start + bytes.length;
      const window = Buffer.concat([before, bytes]);
      while ((waiting.at(-1) ?? Number.POSITIVE_INFINITY) <= start + bytes.length) {
        const offset = waiting.pop() as number;
        take(offset, window.subarray(0, before.length + offset - start).subarray(-SAMPLE_BYTES));
      }
      before = window.subarray(-SAMPLE_BYTES);
    });
    return length < limit ? length : Number.POSITIVE_INFINITY;
  }

  storedSampleBefore(offset: number): Buffer {
    return sampleBefore(this.fd, offset);
  }

  /** How much content the first `storedBytes` of an archive hold. */
  async lengthOf(storedBytes: number): Promise<number> {
    let length = 0;
    const count = (bytes: Buffer) => {
      length += bytes.length;
      return true;
    };
    await gunzip(this.stored(storedBytes), count, true);
    return length;
  }

  async slice(from: number, to: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    await this.read(from, to, (bytes) => parts.push(Buffer.from(bytes)));
    return parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
  }

  /** Lines that end before `offset`: at LFs or, if there are none, at CRs but for a last one, which an LF may follow. */
  async linesBefore(offset: number, encoding: string): Promise<number> {
    const toUtf8 = transcoder(encoding.startsWith('utf-16') ? encoding : 'utf-8');
    let [feeds, returns, last] = [0, 0, 0];
    await this.read(0, offset, (stored) => {
      const bytes = toUtf8(stored);
      feeds += countLineFeeds(bytes);
      for (let at = feeds > 0 ? -1 : bytes.indexOf(13); at >= 0; at = bytes.indexOf(13, at + 1)) returns++;
      last = bytes.at(-1) ?? last;
    });
    return feeds || returns - Number(last === 13);
  }

  private unpack(from: number, to: number, take: Take): Promise<void> {
    let offset = 0;
    return gunzip(this.stored(this.file.storedSize), (bytes) => {
      const wanted = bytes.subarray(Math.max(0, from - offset), Math.min(bytes.length, to - offset));
      if (wanted.length > 0) take(wanted, Math.max(from, offset));
      offset += bytes.length;
      return offset < to;
    });
  }

  private stored(end: number): Readable {
    const { fd } = this;
    let offset = 0;
    return new (process.getBuiltinModule('node:stream').Readable)({
      read() {
        const bytes = readAt(fd, offset, Math.min(end, offset + ARCHIVE_CHUNK));
        offset += bytes.length;
        this.push(bytes.length > 0 ? bytes : null);
      },
    });
  }
}
