import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { readAt } from '../../sources/log-file';

const MEMORY_BYTES = 1024 * 1024;
const HEADER_BYTES = 5;

/** Holds the output of several streams in the order of writing: a little in memory, the rest on disk. */
export class Spool {
  private frames: Buffer[] = [];
  private held = 0;
  private spilled = 0;
  private file: { fd: number; folder: string } | undefined;
  private diskFailed = false;

  constructor(private readonly outputs: readonly Writable[]) {}

  hold(output: Writable, bytes: Buffer): void {
    const header = Buffer.alloc(HEADER_BYTES, this.outputs.indexOf(output));
    header.writeUInt32LE(bytes.length, 1);
    this.frames.push(header, bytes);
    this.held += HEADER_BYTES + bytes.length;
    if (this.held > MEMORY_BYTES && !this.diskFailed) this.spill();
  }

  async replay(): Promise<void> {
    const write = (header: Buffer, bytes: Buffer) =>
      new Promise((resolve) => this.outputs[header[0] as number]?.write(bytes, resolve));
    for (let offset = 0; this.file && offset < this.spilled; ) {
      const header = readAt(this.file.fd, offset, offset + HEADER_BYTES);
      const start = offset + HEADER_BYTES;
      offset = start + header.readUInt32LE(1);
      await write(header, readAt(this.file.fd, start, offset));
    }
    for (let at = 0; at < this.frames.length; at += 2)
      await write(this.frames[at] as Buffer, this.frames[at + 1] as Buffer);
  }

  discard(): void {
    if (!this.file) return;
    closeSync(this.file.fd);
    rmSync(this.file.folder, { recursive: true, force: true });
  }

  private spill(): void {
    try {
      if (!this.file) {
        const folder = mkdtempSync(join(tmpdir(), 'logcheck-'));
        this.file = { folder, fd: openSync(join(folder, 'output'), 'w+') };
      }
      writeFileSync(this.file.fd, Buffer.concat(this.frames));
      this.spilled += this.held;
      [this.frames, this.held] = [[], 0];
    } catch {
      // With no room on disk the output stays in memory, which is better than losing it.
      this.diskFailed = true;
    }
  }
}
