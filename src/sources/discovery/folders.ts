import { type Dirent, readdirSync, realpathSync } from 'node:fs';
import { join, posix, resolve, sep } from 'node:path';
import { codeOf } from '../../trouble';
import { type Glob, type GlobSet, statIfThere } from './glob';
import { isArchiveFolder } from './rotated-names';

/** The folders in which a set of globs can match, each listed whole, so that rotated files are seen beside the matches. */
export class Folders {
  readonly entries = new Map<string, Dirent[]>();
  /** Those among them to which logs may have been rotated. */
  readonly archives = new Set<string>();
  /** Folders that could not be listed, with a glob that needs them. */
  readonly faults: { folder: string; glob: Glob; error: unknown }[] = [];
  private readonly searched = new Set<string>();

  constructor(private readonly globs: GlobSet) {
    for (const glob of globs.wanted) {
      if (glob.literal === undefined && /\/|\*\*/.test(glob.rest)) this.walk(glob);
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
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      entries = [];
      if (glob && !['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) this.faults.push({ folder, glob, error });
    }
    this.entries.set(folder, entries);
    return entries;
  }

  /** fast-glob decides which folders to enter; what it lists on the way is all that is wanted of it. */
  private walk(glob: Glob): void {
    // Loaded late, as globs within one folder need none of it.
    const fastGlob = require('fast-glob') as typeof import('fast-glob');
    const patterns = fastGlob
      .generateTasks(glob.rest)
      .flatMap((task) => task.positive)
      .map((pattern) => posix.join(pattern.endsWith('**') ? pattern : posix.dirname(pattern), '*'));
    const followed = new Set<string>();
    const leadsOn = (folder: string, entry: Dirent) => {
      if (!entry.isDirectory() && !entry.isSymbolicLink()) return false;
      const path = join(folder, entry.name);
      const hidden =
        entry.name === 'node_modules'
          ? !glob.rest.includes(entry.name)
          : entry.name.startsWith('.') && !/(?:^|[/{,])\./.test(glob.rest);
      if (hidden || this.globs.excludes(path)) return false;
      if (entry.isDirectory()) return true;
      if (!statIfThere(path)?.isDirectory()) return false;
      // A link to a folder above it, or to one that another link has led to, would be walked for ever.
      const target = realpathSync(path);
      const loops = followed.has(target) || (realpathSync(folder) + sep).startsWith(join(target, sep));
      followed.add(target);
      return !loops;
    };
    const subfolders = (folder: string) =>
      this.list(resolve(folder), glob).filter((entry) => leadsOn(resolve(folder), entry));
    fastGlob.sync(patterns, { cwd: glob.root, suppressErrors: true, fs: { readdirSync: subfolders as never } });
  }
}
