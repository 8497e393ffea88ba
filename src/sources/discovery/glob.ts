import { type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { append } from '../multimap';
import { forwardSlashes, ignoresCase, nameKey } from './names';

const MAGIC = /[*?[\]{}()\\]/;
const DEFAULT_GLOB = '**/*.log';

export function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/**
 * Windows users write `logs\*.log` and `logs\{a,b}.log`. A backslash before a bracket is an escape, unless the bracket
 * opens a pair whose other half has none. Away from Windows, `\[` and `\(` need no such half.
 */
export function withForwardSlashes(glob: string): string {
  const beforePair =
    process.platform === 'win32'
      ? /\\(?=\{[^}]*(?<!\\)\}|\[[^\]]*(?<!\\)\]|\([^)]*(?<!\\)\))/g
      : /\\(?=\{[^}]*(?<!\\)\})/g;
  return glob
    .replace(beforePair, '/')
    .replace(/\\(?![[\](){}])/g, '/')
    .replace(/^(!?)(?:\.\/)+(?=.)/, '$1');
}

type Test = (path: string) => boolean;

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
  private readonly tests = new Map<string, Test>();
  private readonly dotTests = new Map<string, Test>();
  private folderParts: ReturnType<typeof folderPartsOf> | undefined;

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

  /** A negated glob also matches all that is inside a folder that it matches. With `dot`, wildcards match dot names too. */
  matches(path: string, dot = this.negated || this.implied): boolean {
    const { literal, negated, rest, root } = this;
    const key = nameKey(path);
    if (literal !== undefined) return key === nameKey(literal) || (negated && key.startsWith(nameKey(literal) + sep));
    // With all that is in it, the folder itself is excluded, and so need not be listed.
    if (negated && rest === '**' && key === nameKey(root)) return true;
    const prefix = root.endsWith(sep) ? root : root + sep;
    if (!key.startsWith(nameKey(prefix))) return false;
    const below = forwardSlashes(path.slice(prefix.length));
    return this.test(rest, dot)(below) || (negated && this.test(`${rest}/**`, dot)(below));
  }

  /** Whether a match may lie in a folder of this name, `depth` folders below `root`. */
  enters(name: string, depth: number, dot = false): boolean {
    if (nameKey(name) === 'node_modules' && !nameKey(this.rest).includes('node_modules')) return false;
    this.folderParts ??= folderPartsOf(this.rest);
    const { parts, goesDeeper } = this.folderParts;
    const part = parts[depth];
    if (part !== undefined) return this.test(part, dot)(name);
    return goesDeeper && (dot || !name.startsWith('.') || /(?:^|[/{,(|])\./.test(this.rest));
  }

  private test(pattern: string, dot: boolean): Test {
    const tests = dot ? this.dotTests : this.tests;
    const test = tests.get(pattern) ?? picomatch(pattern, { dot, nocase: ignoresCase() });
    tests.set(pattern, test);
    return test;
  }
}

/** The patterns of the first folders, as far as each stands for exactly one, and whether more folders may follow. */
function folderPartsOf(pattern: string): { parts: string[]; goesDeeper: boolean } {
  const parts = pattern.split(/\/+/);
  const isUnclosed = (part: string) => part.split(/[{([]/).length > part.split(/[})\]]/).length;
  const open = parts.findIndex((part, index) => part.includes('**') || (index < parts.length - 1 && isUnclosed(part)));
  return { parts: parts.slice(0, open), goesDeeper: open >= 0 };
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
  /** With which every match ends, or undefined if a glob leaves that open. */
  private readonly extensions: string[] | undefined;

  /** Nothing inside `stateFolder` is a log. */
  constructor(
    readonly all: readonly Glob[],
    private readonly stateFolder: string,
  ) {
    this.wanted = all.filter((glob) => !glob.negated);
    this.exclusions = all.filter((glob) => glob.negated);
    for (const glob of this.wanted) {
      if (glob.literal === undefined) this.patterns.push(glob);
      else append(this.literals, nameKey(glob.literal), glob);
    }
    const extensions = new Set(this.wanted.map(({ rest }) => /\.[A-Za-z]+$/.exec(nameKey(rest))?.[0] ?? ''));
    this.extensions = extensions.has('') ? undefined : [...extensions];
  }

  /** False if a file of this name is neither a match nor rotated from one. It dismisses most of a repository cheaply. */
  mayCover(name: string): boolean {
    const key = nameKey(name);
    return this.extensions?.some((extension) => key.includes(extension)) ?? true;
  }

  excludes(path: string): boolean {
    const name = basename(path);
    const isState =
      /^(?:snapshot\.json|journal-)/.test(name) && nameKey(path) === nameKey(join(this.stateFolder, name));
    return isState || this.exclusions.some((glob) => glob.matches(path));
  }

  matching(path: string): Glob[] {
    // Unlike a spread, `concat` leaves no spare room in an array that each of thousands of files keeps.
    const globs = (this.literals.get(nameKey(path)) ?? []).concat(this.patterns.filter((glob) => glob.matches(path)));
    return globs.length > 0 && this.excludes(path) ? [] : globs;
  }
}
