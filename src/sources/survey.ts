import { lstatSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, type Remark, reasonOf } from '../trouble';
import { Folders } from './folders';
import { type Glob, type GlobSet, statIfThere } from './glob';
import { type LogFile, lookAt } from './log-file';
import { type Ancestor, ancestorsOf } from './rotated-names';

const ATTEMPTS = 5;

export interface Found extends LogFile {
  /** The globs that match it. None match a file that is here only because it may be a rotated one. */
  readonly globs: readonly Glob[];
  readonly ancestor: Ancestor | undefined;
}

export interface SurveyRequest {
  readonly globs: GlobSet;
  readonly nameOf: (path: string) => string;
  /** Whether to look for rotated files that the globs do not match. */
  readonly siblings: boolean;
  /** Paths at which there was a log before. */
  readonly known?: ReadonlySet<string> | undefined;
}

export function unreadable(source: string, error: unknown): Remark {
  return {
    code: 'unreadable',
    source,
    message: `${source} cannot be read: ${reasonOf(error)}. Make it readable, or leave it out with "!${source}".`,
  };
}

/** The logs as they are now. */
export class Survey {
  readonly takenAt = Date.now();
  readonly files: Found[] = [];
  readonly notices: Remark[] = [];
  readonly errors: Remark[] = [];
  /** Globs that matched something, though it could not be read. */
  readonly refused = new Set<Glob>();
  readonly folders: Folders;
  private readonly byIdentity = new Map<string, number>();
  private vanished = false;

  /** A rotation between two looks could hide a file from both, so this looks again until nothing has moved. */
  static take(request: SurveyRequest): Survey {
    for (let attempt = 1; ; attempt++) {
      const survey = new Survey(request);
      if (attempt === ATTEMPTS || !request.siblings || survey.isSteady()) return survey;
    }
  }

  private constructor(private readonly request: SurveyRequest) {
    const { globs, nameOf } = request;
    this.folders = new Folders(globs);
    for (const { folder, glob, error } of this.folders.faults) {
      if (glob.literal !== undefined) continue;
      (glob.implied ? this.notices : this.errors).push(unreadable(nameOf(folder), error));
      if (!glob.implied) this.refused.add(glob);
    }
    const links = new Set<string>();
    const paths = new Set<string>();
    for (const [folder, entries] of this.folders.entries) {
      for (const entry of entries) (entry.isSymbolicLink() ? links : paths).add(join(folder, entry.name));
    }
    // A listing lacks a path in a folder that cannot be listed, and one typed in another case.
    const named = globs.wanted.flatMap(({ literal }) => (literal === undefined || links.has(literal) ? [] : literal));
    const exists = (path: string) => paths.has(path) || links.has(path) || request.known?.has(path) === true;
    // Links come last, so that a file is known by its own name.
    for (const path of [...[...new Set([...paths, ...named])].sort(), ...[...links].sort()]) {
      const matching = globs.matching(path);
      if (matching.length === 0 && !request.siblings) continue;
      const ancestor = this.ancestorOf(path, matching.length > 0, exists);
      if (matching.length > 0 || (ancestor && !globs.excludes(path)))
        this.add(path, matching, ancestor, paths.has(path));
    }
  }

  /** The nearest live log that exists and is no archive itself; failing that, one that a glob would match. */
  private ancestorOf(path: string, matched: boolean, exists: (path: string) => boolean): Ancestor | undefined {
    const possible = ancestorsOf(path).filter(({ live }) => matched || this.request.globs.matching(live).length > 0);
    const roots = possible.filter(({ live }) => ancestorsOf(live)[0]?.certainty !== 'sure');
    const present = roots.find(({ live }) => exists(live)) ?? possible.find(({ live }) => exists(live));
    if (present || !matched) return present ?? roots[0] ?? possible[0];
    // `app.log.1` is an archive even with no `app.log`; `worker.1` is not.
    return roots.find(({ live, certainty }) => certainty === 'sure' && /\.[A-Za-z]+$/.test(live));
  }

  private add(path: string, globs: Glob[], ancestor: Ancestor | undefined, listed: boolean): void {
    const source = this.request.nameOf(path);
    const refuse = (remark: Remark) => {
      this.errors.push(remark);
      for (const glob of globs) this.refused.add(glob);
    };
    try {
      const stats = statSync(path);
      if (stats.isFile()) this.keep({ ...lookAt(path), globs, ancestor });
      else if (globs.length === 0) return;
      else if (!stats.isDirectory()) {
        this.notices.push({
          code: 'not-a-file',
          source,
          message: `${source} is a pipe, socket or device, and was skipped. To check a stream, pipe it to "logcheck scan -".`,
        });
      } else {
        const remark = {
          code: 'folder',
          source,
          message: `${source} is a folder, not a log. For the logs in it, write "${source}/**/*.log"; or leave it out with "!${source}".`,
        };
        if (globs.some((glob) => glob.literal !== undefined || (!glob.implied && !glob.rest.endsWith('*'))))
          refuse(remark);
        else if (globs.some((glob) => glob.implied)) this.notices.push(remark);
      }
    } catch (error) {
      if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) {
        if (globs.length > 0 || ancestor?.certainty === 'sure') refuse(unreadable(source, error));
      } else if (codeOf(error) === 'ENOENT' && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
        if (globs.length > 0)
          this.notices.push({
            code: 'broken-link',
            source,
            message: `${source} is a link to a file that does not exist.`,
          });
      } else this.vanished ||= listed;
    }
  }

  /** A file that is reached twice is kept once, under the first name that a glob matches. */
  private keep(file: Found): void {
    const identity = file.inode === '0' ? file.path : `${file.device}:${file.inode}`;
    const position = this.byIdentity.get(identity) ?? this.files.length;
    const first = this.files[position];
    this.byIdentity.set(identity, position);
    this.files[position] = first?.globs.length ? { ...first, globs: [...first.globs, ...file.globs] } : file;
  }

  private isSteady(): boolean {
    if (this.vanished) return false;
    const unmoved = (file: Found) => {
      const stats = statIfThere(file.path);
      return stats?.ino === Number(file.inode) && stats.size >= file.storedSize;
    };
    const sameNames = (folder: string) => {
      const before = this.folders.entries.get(folder) ?? [];
      try {
        return readdirSync(folder).join('/') === before.map(({ name }) => name).join('/');
      } catch {
        return before.length === 0;
      }
    };
    return this.files.every(unmoved) && [...new Set(this.files.map(({ path }) => dirname(path)))].every(sameNames);
  }
}
