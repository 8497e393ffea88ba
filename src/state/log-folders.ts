import { type Dirent, readdirSync, readFileSync, realpathSync, statSync, utimesSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { type Glob, type GlobSet, statIfThere } from '../sources/discovery/glob';
import { isWrittenSince } from '../sources/rotation/position';
import { writeAtomically } from './atomic-write';
import type { StateFolder } from './state-folder';

/** How many folders are looked at for each test, besides those that lead to a log. A small project has no others. */
const NEAR_FOLDERS = 32;
const MAX_NEAR_FOLDERS = 256;
/** An index that another process of this run brought up to date this recently is taken as it is. */
const FRESH_MS = 30_000;
/** The time of a folder that may change again within the same tick of the clock. */
const UNSURE = -1;

interface Stored {
  readonly key: string;
  readonly run: string;
  readonly paths: string[];
  readonly times: number[];
  readonly near: string[];
  readonly withLogs: string[];
}

/**
 * The folders in which the default glob finds logs. Each test file has a process of its own, and none can afford to
 * list a large repository, so they share an index, and list only the folders whose time of change is another.
 */
export class LogFolders {
  readonly withLogs = new Set<string>();
  private times = new Map<string, number>();
  private near = new Set<string>();
  private readonly followed = new Set<string>();
  private readonly path: string;
  private readonly key: string;
  private unsaved = true;

  /** `run` is the same in all the processes of one test run. */
  constructor(
    private readonly glob: Glob,
    private readonly globs: GlobSet,
    private readonly state: StateFolder,
    private readonly run: string,
  ) {
    this.path = join(state.path, 'folders.json');
    this.key = [glob.root, ...globs.all.map(({ text }) => text)].join('\0');
    if (!this.load()) this.refresh(true);
  }

  /** Looks for new logs: near the root and near other logs, or `everywhere`. */
  refresh(everywhere: boolean): void {
    const { times, near, glob } = this;
    if (!times.has(glob.root)) times.set(glob.root, UNSURE);
    const isFirst = near.size === 0;
    // Breadth first, as the loop also comes to the folders that are added on the way.
    for (const folder of everywhere ? times.keys() : near) {
      const time = statIfThere(folder)?.ctimeMs;
      if (time === undefined) {
        this.forget(folder);
        continue;
      }
      if (isFirst && near.size < NEAR_FOLDERS) near.add(folder);
      if (time === times.get(folder)) continue;
      times.set(folder, isWrittenSince({ mtime: time }, { takenAt: Date.now() }) ? UNSURE : time);
      for (const fresh of this.list(folder)) {
        times.set(fresh, UNSURE);
        if (!everywhere) near.add(fresh);
      }
    }
    for (const folder of near.size > MAX_NEAR_FOLDERS ? [...near].slice(MAX_NEAR_FOLDERS) : []) near.delete(folder);
    if (everywhere) this.save();
  }

  /** Gives the subfolders that are new. */
  private list(folder: string): string[] {
    const { glob, globs } = this;
    let entries: Dirent[] = [];
    this.unsaved = true;
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch {
      // The listing of logs reports it.
      this.withLogs.add(folder);
    }
    const fresh: string[] = [];
    for (const entry of entries) {
      if (globs.mayCover(entry.name) && !this.withLogs.has(folder) && glob.matches(join(folder, entry.name)))
        this.addLogFolder(folder);
      if (entry.isFile() || !glob.enters(entry.name, 0)) continue;
      const path = join(folder, entry.name);
      if (this.times.has(path) || globs.excludes(path)) continue;
      if (entry.isDirectory() || this.leadsOn(folder, path)) fresh.push(path);
    }
    return fresh;
  }

  /** The folders above it stay near, as tests often remove a log's folder and make it again. */
  private addLogFolder(folder: string): void {
    this.withLogs.add(folder);
    for (let above = folder; above.length > this.glob.root.length; above = dirname(above)) this.near.add(above);
  }

  private leadsOn(folder: string, link: string): boolean {
    if (!statIfThere(link)?.isDirectory()) return false;
    const target = realpathSync(link);
    const loops = (realpathSync(folder) + sep).startsWith(join(target, sep));
    return !loops && this.followed.size < this.followed.add(target).size;
  }

  private forget(folder: string): void {
    for (const known of [this.times, this.near, this.withLogs]) known.delete(folder);
    this.unsaved = true;
  }

  /** Says whether the index is up to date. A damaged one is made again. */
  private load(): boolean {
    try {
      const stored: Stored = JSON.parse(readFileSync(this.path, 'utf8'));
      if (stored.key !== this.key) return false;
      const real = (path: string) => this.glob.root + path;
      const times = new Map(stored.paths.map((path, at) => [real(path), stored.times[at] ?? UNSURE]));
      const [near, withLogs] = [new Set(stored.near.map(real)), stored.withLogs.map(real)];
      [this.times, this.near] = [times, near];
      for (const folder of withLogs) this.withLogs.add(folder);
      this.unsaved = stored.run !== this.run;
      return !this.unsaved && Date.now() - statSync(this.path).mtimeMs < FRESH_MS;
    } catch {
      return false;
    }
  }

  private save(): void {
    const short = (folders: Iterable<string>) => [...folders].map((folder) => folder.slice(this.glob.root.length));
    const { key, run, times, near, withLogs } = this;
    try {
      if (this.unsaved) {
        const lists = { paths: short(times.keys()), near: short(near), withLogs: short(withLogs) };
        this.state.create();
        writeAtomically(this.path, JSON.stringify({ key, run, times: [...times.values()], ...lists } satisfies Stored));
      } else utimesSync(this.path, Date.now() / 1000, Date.now() / 1000);
      this.unsaved = false;
    } catch {
      // The next process lists the folders itself.
    }
  }
}
