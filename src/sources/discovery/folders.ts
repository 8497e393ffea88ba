import { type Dirent, readdirSync, realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { codeOf } from '../../trouble';
import { append } from '../multimap';
import { type Glob, type GlobSet, statIfThere } from './glob';
import { isArchiveFolder } from './rotated-names';

/** An entry of a folder that a glob's walk came to, `depth` folders below the glob's root. */
interface Visit {
  readonly folder: string;
  readonly entry: Dirent;
  readonly depth: number;
}

/** The folders in which a set of globs can match, each listed whole, so that rotated files are seen beside the matches. */
export class Folders {
  readonly entries = new Map<string, Dirent[]>();
  /** Those among them to which logs may have been rotated. */
  readonly archives = new Set<string>();
  /** Folders that could not be listed, with a glob that needs them. */
  readonly faults: { folder: string; glob: Glob; error: unknown }[] = [];
  private readonly searched = new Set<string>();
  private readonly dotEntries = new Map<Glob, Visit[]>();

  constructor(private readonly globs: GlobSet) {
    for (const glob of globs.wanted) {
      if (glob.literal === undefined) this.walk(glob, glob.root, 0, new Set());
      else this.list(glob.root, glob);
    }
  }

  /** Lists the subfolders to which the logs of a folder may have been rotated. */
  addArchivesOf(folder: string): void {
    if (this.searched.has(folder)) return;
    this.searched.add(folder);
    for (const entry of this.list(folder)) {
      if (entry.isFile() || !isArchiveFolder(entry.name)) continue;
      const path = join(folder, entry.name);
      if (this.archives.has(path) || this.globs.excludes(path)) continue;
      this.archives.add(path);
      if (entry.isDirectory()) this.addArchivesOf(path);
      else this.list(path);
    }
  }

  /** A folder that no `glob` needs is only a place to look, so it is no fault if it cannot be listed. */
  list(folder: string, glob?: Glob): Dirent[] {
    let entries = this.entries.get(folder);
    if (entries) return entries;
    entries = entriesOf(folder, (error) => {
      if (glob && !['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) this.faults.push({ folder, glob, error });
    });
    this.entries.set(folder, entries);
    return entries;
  }

  /** The files that a written glob would match, and none does, as a wildcard matches no name that starts with a dot. */
  *hiddenFrom(glob: Glob, visits = this.dotEntries.get(glob) ?? []): Generator<string> {
    for (const { folder, entry, depth } of visits) {
      const path = join(folder, entry.name);
      if (entry.name === '.git' || this.globs.excludes(path)) continue;
      if (!entry.isDirectory()) {
        if (glob.matches(path, true) && this.globs.matching(path).length === 0) yield path;
      } else if (glob.enters(entry.name, depth, true)) {
        const inside = entriesOf(path).map((child) => ({ folder: path, entry: child, depth: depth + 1 }));
        yield* this.hiddenFrom(glob, inside);
      }
    }
  }

  /** `followed` holds the targets of the links that this walk has followed. */
  private walk(glob: Glob, folder: string, depth: number, followed: Set<string>): void {
    for (const entry of this.list(folder, glob)) {
      if (!glob.implied && entry.name.startsWith('.')) append(this.dotEntries, glob, { folder, entry, depth });
      if (entry.isFile() || !glob.enters(entry.name, depth)) continue;
      const path = join(folder, entry.name);
      if (!this.globs.excludes(path) && (entry.isDirectory() || leadsToNewFolder(folder, path, followed)))
        this.walk(glob, path, depth + 1, followed);
    }
  }
}

/** None if the folder cannot be listed. */
export function entriesOf(folder: string, onFault?: (error: unknown) => void): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    onFault?.(error);
    return [];
  }
}

/** A link to a folder above it, or to one that another link has led to, would be walked for ever. */
function leadsToNewFolder(folder: string, link: string, followed: Set<string>): boolean {
  if (!statIfThere(link)?.isDirectory()) return false;
  const target = realpathSync(link);
  const loops = followed.has(target) || (realpathSync(folder) + sep).startsWith(join(target, sep));
  followed.add(target);
  return !loops;
}
