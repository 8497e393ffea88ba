import { readdirSync, type Stats, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { codeOf, type Notice } from '../../trouble';
import { exactStatIfThere, inodeOf } from '../file-id';
import { type LogFile, lookAt } from '../log-file';
import { aFolder, brokenLink, notAFile, unlistable, unreadable } from '../notices';
import { Folders } from './folders';
import type { Glob, GlobSet } from './glob';
import { LinkedLogs } from './linked-logs';
import { ignoresCase, nameKey } from './names';
import { isSurelyRotated, type LiveLog, liveLogsOf, withoutCompression } from './rotated-names';

const ATTEMPTS = 5;

export interface Found extends LogFile {
  /** The globs that match it. None match a file that is here only because it may be a rotated one. */
  readonly globs: readonly Glob[];
  readonly ancestor: LiveLog | undefined;
  /** No listing holds it, so the edges of scopes have no checkpoints of it once it was rotated. */
  readonly unlisted?: boolean;
}

export interface ListingRequest {
  readonly globs: GlobSet;
  readonly nameOf: (path: string) => string;
  /** Whether to look for rotated files that the globs do not match. */
  readonly siblings: boolean;
  /** Paths at which there was a log before. */
  readonly known?: ReadonlySet<string> | undefined;
  /** Whether a rotated file may hold new lines, so that it matters if it cannot be read. */
  readonly isRecent?: ((file: { mtime: number }) => boolean) | undefined;
}

/** The logs as they are now. */
export class Listing {
  readonly takenAt = Date.now();
  readonly files: Found[] = [];
  readonly notices: Notice[] = [];
  readonly errors: Notice[] = [];
  /** Globs that matched something, though it could not be read. */
  readonly refused = new Set<Glob>();
  /** The paths of files that are there, but could not be opened. */
  readonly unreadable = new Set<string>();
  readonly folders: Folders;
  /** False if files were still moving at the last attempt, so that one may have been overlooked. */
  steady = true;
  private readonly paths = new Set<string>();
  private readonly links = new Set<string>();
  /** Where case is ignored: how each path is spelled on disk or, failing that, was before. */
  private readonly spellings = new Map<string, string>();
  private readonly linked = new LinkedLogs();
  private readonly byIdentity = new Map<string, number>();

  /** A rotation between two looks could hide a file from both, so this looks again until nothing has moved. */
  static take(request: ListingRequest): Listing {
    for (let attempt = 1; ; attempt++) {
      const listing = new Listing(request);
      if (!request.siblings) return listing;
      listing.steady &&= listing.isUnmoved();
      if (listing.steady || attempt === ATTEMPTS) return listing;
    }
  }

  private constructor(private readonly request: ListingRequest) {
    const { globs, siblings } = request;
    this.folders = new Folders(globs);
    this.reportFolders();
    if (siblings) this.listPlacesOfArchives();
    for (const [folder, entries] of this.folders.entries) {
      for (const entry of entries) {
        if (entry.isSymbolicLink()) this.links.add(join(folder, entry.name));
        else if (globs.mayCover(entry.name) || !this.linked.isEmpty) this.paths.add(join(folder, entry.name));
      }
    }
    if (ignoresCase())
      for (const path of [...(request.known ?? []), ...this.links, ...this.paths])
        this.spellings.set(nameKey(path), path);
    const unlisted = this.pathsBeyondListing()
      .map((path) => this.spelled(path))
      .filter((path) => !this.links.has(path));
    // Links come last, so that a file is known by its own name.
    for (const path of [...[...new Set([...this.paths, ...unlisted])].sort(), ...[...this.links].sort()]) {
      const matching = globs.matching(path);
      if (matching.length === 0 && !siblings) continue;
      const ancestor = this.liveLogOf(path, matching.length > 0);
      if (matching.length > 0 || (ancestor && !globs.excludes(path))) this.add(path, matching, ancestor);
    }
  }

  private reportFolders(): void {
    for (const { folder, glob, error } of this.folders.faults) {
      if (glob.literal === undefined) this.refuse(unlistable(this.request.nameOf(folder), error), [glob]);
    }
  }

  private spelled(path: string): string {
    return this.paths.has(path) ? path : (this.spellings.get(nameKey(path)) ?? path);
  }

  /** Logs are rotated into subfolders, and a log that is a link is rotated where it really lies. */
  private listPlacesOfArchives(): void {
    const { folders } = this;
    for (const [folder, entries] of [...folders.entries]) {
      folders.addArchivesOf(folder);
      for (const entry of entries) {
        const link = entry.isSymbolicLink() ? join(folder, entry.name) : undefined;
        if (link === undefined || this.request.globs.matching(link).length === 0) continue;
        const target = this.linked.add(link);
        if (target !== undefined) folders.addArchivesOf(dirname(target));
      }
    }
  }

  /** A listing lacks a path in a folder that cannot be listed, and one that the file system knows by another spelling. */
  private pathsBeyondListing(): string[] {
    const { globs, known = [] } = this.request;
    const closed = this.folders.faults.map(({ folder }) => folder + sep);
    const hidden = closed.length > 0 ? [...known].filter((path) => closed.some((top) => path.startsWith(top))) : [];
    return [...globs.wanted.flatMap(({ literal }) => literal ?? []), ...hidden];
  }

  /** The nearest live log that exists and is no archive itself; failing that, one that a glob would match. */
  private liveLogOf(path: string, matched: boolean): LiveLog | undefined {
    const { globs, known } = this.request;
    const possible = liveLogsOf(path).flatMap(({ live, certainty }) => {
      const named = { live: this.spelled(live), certainty };
      return matched || globs.matching(live).length > 0 ? named : (this.linked.through(named) ?? []);
    });
    if (possible.length === 0) return matched ? undefined : this.linked.formerLinkOf(path);
    const exists = ({ live }: LiveLog) => this.paths.has(live) || this.links.has(live) || known?.has(live) === true;
    const roots = possible.filter(({ live }) => !isSurelyRotated(live));
    // `app.1.log.gz` belongs to `app.log`, though `app.1.log` is there too while it is packed.
    const beyondOriginal = (root: LiveLog) => root.certainty === 'sure' && root.live !== withoutCompression(path);
    const present = roots.filter(beyondOriginal).find(exists) ?? roots.find(exists) ?? possible.find(exists);
    if (present) return present;
    if (!matched) return roots.findLast(({ certainty }) => certainty !== 'possible') ?? roots[0] ?? possible[0];
    // `app.log.1` is an archive even with no `app.log`; `worker.1` is not.
    return roots.find(({ live, certainty }) => certainty === 'sure' && /\.[A-Za-z]+$/.test(live));
  }

  private add(path: string, globs: Glob[], ancestor: LiveLog | undefined): void {
    let stats: Stats | undefined;
    try {
      stats = statSync(path);
      // A spread would give each file a hidden class of its own, which weighs more than the file's record.
      if (stats.isFile()) this.keep(Object.assign(lookAt(path), { globs, ancestor }));
      else if (globs.length > 0) this.skip(path, globs, stats);
    } catch (error) {
      if (['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) {
        if (this.paths.has(path)) this.steady = false;
        else if (globs.length > 0 && this.links.has(path)) this.notices.push(brokenLink(this.request.nameOf(path)));
        return;
      }
      this.unreadable.add(path);
      const isOld = stats !== undefined && this.request.isRecent?.({ mtime: stats.mtimeMs }) === false;
      if (globs.length > 0 || (ancestor?.certainty !== 'possible' && !isOld))
        this.refuse(unreadable(this.request.nameOf(path), error), globs);
    }
  }

  /** A folder is a mistake where a glob names it as a log, but not where `*` happens on it. */
  private skip(path: string, globs: readonly Glob[], stats: Stats): void {
    const source = this.request.nameOf(path);
    if (!stats.isDirectory()) this.notices.push(notAFile(source));
    else if (globs.some((glob) => glob.literal !== undefined || (!glob.implied && !glob.rest.endsWith('*'))))
      this.refuse(aFolder(source), globs);
    else if (globs.some((glob) => glob.implied)) this.notices.push(aFolder(source));
  }

  private refuse(notice: Notice, globs: readonly Glob[]): void {
    this.errors.push(notice);
    for (const glob of globs) this.refused.add(glob);
  }

  /** A file that is reached twice is kept once, under the first name that a glob matches. */
  private keep(file: Found): void {
    const identity = file.inode === '0' ? file.path : `${file.device}:${file.inode}`;
    const position = this.byIdentity.get(identity) ?? this.files.length;
    const first = this.files[position];
    this.byIdentity.set(identity, position);
    this.files[position] = first?.globs.length ? { ...first, globs: [...first.globs, ...file.globs] } : file;
  }

  private isUnmoved(): boolean {
    const unmoved = (file: Found) => {
      const { ancestor } = file;
      const stats = exactStatIfThere(file.path);
      if (!stats || inodeOf(stats) !== file.inode) return false;
      // A copy that was seen half made, and then its log seen emptied, would hide the other half.
      const mayBeCopy = ancestor !== undefined && ancestor.certainty !== 'possible' && ancestor.live > file.path;
      return mayBeCopy ? Number(stats.size) === file.storedSize : stats.size >= file.storedSize;
    };
    const gainedNoLog = (folder: string) => {
      const before = new Set(this.folders.entries.get(folder)?.map(({ name }) => name));
      const isLog = (path: string) => this.request.globs.matching(path).length > 0 || this.liveLogOf(path, false);
      try {
        return !readdirSync(folder).some((name) => !before.has(name) && isLog(join(folder, name)));
      } catch {
        return before.size === 0;
      }
    };
    const folders = new Set(this.files.map(({ path }) => dirname(path)));
    for (const folder of this.folders.archives) folders.add(folder);
    return this.files.every(unmoved) && [...folders].every(gainedNoLog);
  }
}
