import { UserRegex } from '../policy/rules/user-regex';
import type { FailOn } from '../policy/subject';
import { LEVELS } from '../records/level';
import type { Syntax } from '../records/syntax';
import { Vocabulary } from '../records/vocabulary';
import type { Glob } from '../sources/discovery/glob';
import type { KeyPath } from './document';
import type { Config, SourceConfig } from './schema';

/** How one source is read and judged. */
export interface SourceSettings {
  readonly failOn: FailOn;
  readonly strict: boolean;
  readonly encoding: string | undefined;
  readonly syntax: Syntax;
}

export type StreamName = 'stdin' | 'stdout' | 'stderr' | 'logger' | 'browser';

interface Flags {
  readonly failOn: FailOn | undefined;
  readonly strict: boolean | undefined;
  readonly context: number;
}

/** Gives each file and stream its settings. Files that the same entries match share one. */
export class SourceSettingsResolver {
  readonly hasRegexes: boolean;
  private readonly vocabulary: Vocabulary;
  private readonly levelPatterns: Syntax['levelPatterns'];
  private readonly known = new Map<string, SourceSettings>();
  private readonly entries: (SourceConfig & { glob: Glob; place: string })[];

  constructor(
    private readonly config: Config,
    entries: readonly (SourceConfig & { glob: Glob })[],
    private readonly flags: Flags,
    private readonly locate: (path: KeyPath) => string,
  ) {
    this.vocabulary = new Vocabulary(config.levelNames);
    this.levelPatterns = LEVELS.toReversed().flatMap((level) =>
      (config.levelPatterns?.[level] ?? []).map((text, index) => ({
        level,
        pattern: new UserRegex(text, locate(['levelPatterns', level, index])),
      })),
    );
    this.entries = entries
      .map((entry, index) => ({ ...entry, place: locate(['files', index, 'pattern']) }))
      .filter(
        ({ failOn, pattern, strict, encoding, levelField }) =>
          (failOn ?? pattern ?? strict ?? encoding ?? levelField) !== undefined,
      );
    this.hasRegexes =
      this.levelPatterns.length > 0 ||
      [...entries, ...Object.values(config.streams ?? {})].some((entry) => entry?.pattern);
  }

  /** `paths` are the file's own and, for a rotated file, its live log's. Where entries disagree, the later one wins. */
  ofFile(...paths: string[]): SourceSettings {
    const matching = this.entries.filter(({ glob }) => !glob.negated && paths.some((path) => glob.matches(path)));
    const key = matching.map((entry) => this.entries.indexOf(entry)).join();
    return this.remember(key, () =>
      this.build(Object.assign({}, ...matching), matching.findLast((entry) => entry.pattern)?.place ?? ''),
    );
  }

  ofStream(name: StreamName): SourceSettings {
    return this.remember(name, () =>
      this.build(this.config.streams?.[name] ?? {}, this.locate(['streams', name, 'pattern'])),
    );
  }

  /** For what a test printed on a stream, inside a report that has the settings `report`. */
  ofStreamIn(report: SourceSettings, name: StreamName): SourceSettings {
    return this.config.streams?.[name] ? this.ofStream(name) : report;
  }

  private remember(key: string, build: () => SourceSettings): SourceSettings {
    const sourceSettings = this.known.get(key) ?? build();
    this.known.set(key, sourceSettings);
    return sourceSettings;
  }

  private build(own: SourceConfig, place: string): SourceSettings {
    // `any` says what kind of file this is, which no threshold on the command line changes.
    const failOn = own.failOn === 'any' ? 'any' : (this.flags.failOn ?? own.failOn ?? this.config.failOn ?? 'error');
    const strict = this.flags.strict ?? own.strict ?? false;
    const { vocabulary, levelPatterns } = this;
    const pattern = own.pattern === undefined ? undefined : new UserRegex(own.pattern, place, 'capture');
    const strays = failOn === 'any' ? 'unindented' : strict ? 'all' : 'none';
    return {
      failOn,
      strict,
      encoding: own.encoding,
      syntax: { vocabulary, levelPatterns, pattern, levelField: own.levelField, strays, context: this.flags.context },
    };
  }
}
