import { type Dirent, readdirSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import type { Checkpoint } from './checkpoint';
import { statIfThere } from './glob';
import { type LogFile, lookAt } from './log-file';
import { withoutCompression } from './rotated-names';

const MAX_ENTRIES = 5000;
/** File times are coarser than the clock. */
const SLACK_MS = 2000;

/** Looks for logs that were rotated to a name or a folder that no convention predicts, such as `archive/app-old.log`. */
export class Strays {
  private readonly nearby = new Map<string, { path: string; inode: number; mtime: number }[]>();

  constructor(private readonly isKnown: (path: string) => boolean) {}

  /** Files in and below the log's folder that are the same file, or are named like it and no older. */
  candidates(lost: Checkpoint): LogFile[] {
    const stem = parse(lost.path).name;
    const fits = this.near(dirname(lost.path)).filter(
      ({ path, inode, mtime }) =>
        inode === Number(lost.inode) || (basename(path).startsWith(stem) && mtime >= lost.mtime - SLACK_MS),
    );
    return fits.flatMap(({ path }) => {
      try {
        return lookAt(path);
      } catch {
        // The caller reports the log as lost.
        return [];
      }
    });
  }

  private near(folder: string) {
    const files =
      this.nearby.get(folder) ??
      pathsBelow(folder, 2)
        .filter((path) => !this.isKnown(path))
        .slice(0, MAX_ENTRIES)
        .flatMap((path) => {
          const stats = statIfThere(path);
          return stats?.isFile() ? { path, inode: stats.ino, mtime: stats.mtimeMs } : [];
        });
    this.nearby.set(folder, files);
    return files;
  }
}

/** Whether two files are named alike but for their numbers, as the generations of one log are. */
export function namedAlike(a: LogFile, b: LogFile): boolean {
  const shape = (file: LogFile) => withoutCompression(file.path).replace(/\d+/g, '0');
  return shape(a) === shape(b);
}

function pathsBelow(folder: string, depth: number): string[] {
  let entries: Dirent[] = [];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch {
    // Nothing says that a log is in there.
  }
  const subfolders =
    depth === 0 ? [] : entries.filter((entry) => entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name));
  return [
    ...entries.filter((entry) => entry.isFile()).map(({ name }) => join(folder, name)),
    ...subfolders.flatMap(({ name }) => pathsBelow(join(folder, name), depth - 1)),
  ];
}
