import { type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { append } from '../multimap';
import { forwardSlashes } from './names';

const MAGIC = /[*?[\]{}()\\]/;
const DEFAULT_GLOB = '**/*.log';

export function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Windows users write `logs\*.log`. A backslash before a bracket is an escape everywhere. */
export function withForwardSlashes(glob: string): string {
  return glob.replace(/\\(?![[\](){}])/g, '/').replace(/^(!?)(?:\.\/)+(?=.)/, '$1');
}

/** A file's path or a pattern for paths. Text that names an existing file is that file, whatever characters it holds. */
export class Glob {
  readonly negated: boolean;
  /** The folder that holds every match. */
  readonly root: string;
  /** The pattern below `root`. */
  readonly rest: string;
  /** The one path that it names, if it is no pattern. */
  readonly literal: string | undefined;
  /** Its glob characters mean nothing, as it named an existing file. That holds after the file is rotated away. */
  readonly verbatim: boolean;
  private test: ((path: string) => boolean) | undefined;

  /** An `implied` glob is the default, which nobody wrote. */
  constructor(
    readonly text: string,
    readonly base: string,
    readonly optional: boolean,
    readonly implied = false,
    verbatim = false,
  ) {
    const exists = verbatim || (/^!|[*?[\]{}()\\]/.test(text) && statIfThere(resolve(base, text)) !== undefined);
    this.verbatim = exists;
    this.negated = !exists && /^!(?!\()/.test(text);
    const pattern = exists ? text : withForwardSlashes(text).slice(Number(this.negated));
    const parts = pattern.split('/');
    const folderOf = (count: number) => resolve(base, count > 0 ? `${parts.slice(0, count).join('/')}/` : '.');
    const first = exists ? -1 : parts.findIndex((part, index) => MAGIC.test(part) && !statIfThere(folderOf(index + 1)));
    this.literal = first < 0 ? resolve(base, pattern) : undefined;
    this.root = this.literal === undefined ? folderOf(first) : dirname(this.literal);
    this.rest = this.literal === undefined ? parts.slice(first).join('/').replace(/\/+$/, '') : basename(this.literal);
  }

  /** A negated glob also matches all that is inside a folder that it matches. */
  matches(path: string): boolean {
    const { literal, negated, rest } = this;
    if (literal !== undefined) return path === literal || (negated && path.startsWith(literal + sep));
    const prefix = this.root.endsWith(sep) ? this.root : this.root + sep;
    if (!path.startsWith(prefix)) return false;
    this.test ??= picomatch(negated ? [rest, `${rest}/**`] : rest, { dot: negated || this.implied });
    return this.test(forwardSlashes(path.slice(prefix.length)));
  }
}

export function defaultGlob(root: string, optional: boolean): Glob {
  return new Glob(DEFAULT_GLOB, root, optional, true);
}

/** The globs of one check. Asking it about a path costs the same however many plain paths it holds. */
export class GlobSet {
  readonly wanted: readonly Glob[];
  private readonly literals = new Map<string, Glob[]>();
  private readonly patterns: Glob[] = [];
  private readonly exclusions: Glob[];

  /** Nothing inside `stateFolder` is a log. */
  constructor(
    readonly all: readonly Glob[],
    private readonly stateFolder: string,
  ) {
    this.wanted = all.filter((glob) => !glob.negated);
    this.exclusions = all.filter((glob) => glob.negated);
    for (const glob of this.wanted) {
      if (glob.literal === undefined) this.patterns.push(glob);
      else append(this.literals, glob.literal, glob);
    }
  }

  excludes(path: string): boolean {
    const name = basename(path);
    const isState = /^(?:snapshot\.json|journal-)/.test(name) && path === join(this.stateFolder, name);
    return isState || this.exclusions.some((glob) => glob.matches(path));
  }

  matching(path: string): Glob[] {
    const globs = [...(this.literals.get(path) ?? []), ...this.patterns.filter((glob) => glob.matches(path))];
    return globs.length > 0 && this.excludes(path) ? [] : globs;
  }
}
