import { spawnSync } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, rmSync } from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';

export interface Pipe {
  readonly reader: Readable;
  /** The descriptor for the command. Close it once the command has started. */
  readonly writer: number;
}

/**
 * Real pipes for a command's stdout and stderr. What Node calls a pipe is a socket, and on Linux a command that opens
 * /dev/stderr fails if that is a socket. Undefined where Node's own must do.
 */
export function outputPipes(): [Pipe, Pipe] | undefined {
  if (process.platform !== 'linux') return undefined;
  let folder: string | undefined;
  const opened: number[] = [];
  try {
    folder = mkdtempSync(join(tmpdir(), 'logcheck-'));
    const paths = [join(folder, 'stdout'), join(folder, 'stderr')];
    if (spawnSync('mkfifo', paths, { stdio: 'ignore' }).status !== 0) return undefined;
    for (const path of paths) {
      opened.push(openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
      opened.push(openSync(path, constants.O_WRONLY));
    }
    const pipeAt = (at: number): Pipe => ({
      reader: new Socket({ fd: opened[at] as number, readable: true, writable: false }),
      writer: opened[at + 1] as number,
    });
    return [pipeAt(0), pipeAt(2)];
  } catch {
    for (const fd of opened) closeSync(fd);
    return undefined;
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
