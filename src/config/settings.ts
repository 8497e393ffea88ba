import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Policy } from '../policy/judge';
import { Redactor } from '../policy/kinds/redact';
import type { AllowRule } from '../policy/rules/rule';
import { RuleSet } from '../policy/rules/rule-set';
import { UserRegex } from '../policy/rules/user-regex';
import type { FailOn } from '../policy/subject';
import { Glob } from '../sources/discovery/glob';
import { displayName } from '../sources/discovery/names';
import { BASELINE_NAME, findConfig, STATE_NAME } from './discover';
import { SettingsDocument } from './document';
import { allowRules, expectations, requireDistinctIds, requireReasons } from './rules';
import {
  type AllowConfig,
  baselineSchema,
  type CAPTURES,
  type Config,
  configSchema,
  type ExpectConfig,
  type FileConfig,
} from './schema';
import { SourceSettingsResolver } from './source-settings';
import { parseAllowance, parseFailOn, wholeNumber } from './values';

/** What the shared flags say. Each beats the config. */
export interface Options {
  /** Where relative paths start and the search for a config begins. The default is the process's. */
  readonly cwd?: string | undefined;
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
  readonly config?: string | undefined;
  readonly state?: string | undefined;
  readonly files?: string | readonly string[] | undefined;
  readonly failOn?: FailOn | undefined;
  readonly failOnException?: boolean | undefined;
  /** An alarming line with no level is a finding, not a notice. */
  readonly failOnSuspect?: boolean | undefined;
  readonly strict?: boolean | undefined;
  /** Obey `logcheck:` lines in the logs. */
  readonly markers?: boolean | undefined;
  /** How many of the lines before each kind's example are shown. */
  readonly context?: number | undefined;
  /** Records that hold any of these texts do not fail. */
  readonly allow?: readonly string[] | undefined;
  readonly allowMissing?: boolean | undefined;
  readonly maxFindings?: number | undefined;
}

const MOST_CONTEXT = 100;

export type Capture = (typeof CAPTURES)[number];

/** The config and the flags, resolved. */
export interface Settings {
  readonly cwd: string;
  /** The config's folder, or else `cwd`. */
  readonly root: string;
  readonly configPath: string | undefined;
  readonly baselinePath: string;
  readonly stateFolder: string;
  /** The logs that flags or the config name; undefined when they name none. */
  readonly globs: readonly Glob[] | undefined;
  readonly allowMissing: boolean;
  readonly markers: boolean;
  readonly context: number;
  readonly sources: SourceSettingsResolver;
  readonly policy: Policy;
  readonly requireReason: boolean;
  /** Some regex of the user's may run, so work must be guarded. */
  readonly hasRegexes: boolean;
  readonly capture: readonly Capture[];
  readonly mute: boolean;
}

/** Where things are. This needs no config to be read. */
export function locate(options: Options): Pick<Settings, 'cwd' | 'root' | 'configPath' | 'stateFolder'> {
  const cwd = resolve(options.cwd ?? '.');
  const configPath = options.config === undefined ? findConfig(cwd) : resolve(cwd, options.config);
  const root = configPath === undefined ? cwd : dirname(configPath);
  const state = options.state || (options.env ?? process.env).LOGCHECK_STATE;
  return { cwd, root, configPath, stateFolder: state ? resolve(cwd, state) : join(root, STATE_NAME) };
}

/** The flags that say how logs are judged. A `start` keeps them for its `verify`, and a `run` for the tests inside it. */
export function keptFlags(options: Options, { configPath }: Settings) {
  const { failOnException, failOnSuspect, strict, markers, context, allowMissing } = options;
  return {
    config: options.config === undefined ? undefined : configPath,
    failOn: options.failOn && parseFailOn(options.failOn, '--fail-on'),
    allow: options.allow && [options.allow].flat(),
    ...{ failOnException, failOnSuspect, strict, markers, context, allowMissing },
  };
}

function loadBaseline(path: string, name: string): AllowRule[] {
  if (!existsSync(path)) return [];
  const document = new SettingsDocument(path, name);
  return allowRules(document, (document.parse(baselineSchema).allow ?? []) as AllowConfig[], 'baseline');
}

function flagRules(texts: readonly string[]): AllowRule[] {
  return [...new Set(texts)].map((text) => ({
    ...parseAllowance(text, '--allow'),
    id: `--allow ${text}`,
    from: 'flag',
  }));
}

export function resolveSettings(options: Options): Settings {
  const places = locate(options);
  const { cwd, root, configPath } = places;
  const document =
    configPath === undefined ? undefined : new SettingsDocument(configPath, displayName(configPath, cwd, cwd, true));
  const config: Config = document?.parse(configSchema) ?? {};
  const baselinePath = join(root, BASELINE_NAME);

  const own = document ? allowRules(document, (config.allow ?? []) as AllowConfig[], 'config') : [];
  const written = [...own, ...loadBaseline(baselinePath, displayName(baselinePath, cwd, cwd, true))];
  const expect = document ? expectations(document, (config.expect ?? []) as ExpectConfig[]) : [];
  requireDistinctIds(written);
  requireDistinctIds(expect);
  if (config.requireReason) requireReasons(written);
  const redact = (config.redact ?? []).map(
    (text, index) => new UserRegex(text, document?.location(['redact', index]) ?? '', 'replace'),
  );

  const entries = ((config.files ?? []) as FileConfig[]).map((entry) => ({
    ...entry,
    glob: new Glob(entry.path, root, entry.optional ?? entry.failOn === 'any'),
  }));
  const named = [options.files ?? []].flat().map((text) => new Glob(text, cwd, false));
  const globs = named.length > 0 ? named : entries.map(({ glob }) => glob);
  const failOn = options.failOn === undefined ? undefined : parseFailOn(options.failOn, '--fail-on');
  const context = wholeNumber(options.context ?? 0, '--context', MOST_CONTEXT);
  const sources = new SourceSettingsResolver(
    config,
    entries,
    { failOn, strict: options.strict, context },
    (path) => document?.location(path) ?? '',
  );
  const maxFindings = wholeNumber(options.maxFindings ?? 1000, '--max-findings');
  // A rule may reach a log by an absolute path or through a parent folder, which is not how sources are named.
  const sourceGlob = (glob: string) =>
    glob.replace(/(?<=^!?)(?:\.\.|[A-Za-z]:)?\/.*/, (path) => displayName(resolve(root, path), root, cwd));
  const streams = (['stdout', 'stderr'] as const).filter((name) => config.streams?.[name]);

  return Object.freeze({
    ...places,
    baselinePath,
    globs: globs.length > 0 ? globs : undefined,
    allowMissing: options.allowMissing ?? false,
    markers: options.markers ?? config.markers ?? false,
    context,
    sources,
    policy: {
      failOnSuspect: options.failOnSuspect ?? config.failOnSuspect ?? false,
      failOnException: options.failOnException ?? config.failOnException ?? true,
      failOnUnusedRules: config.failOnUnusedRules ?? false,
      allow: new RuleSet([...written, ...flagRules([options.allow ?? []].flat())], 'and-below', sourceGlob),
      expect: new RuleSet(expect, 'exactly', sourceGlob),
      redactor: new Redactor(redact),
      maxFindings,
      today: new Date().toISOString().slice(0, 10),
    },
    requireReason: config.requireReason ?? false,
    hasRegexes:
      sources.hasRegexes || redact.length > 0 || [...written, ...expect].some((rule) => rule.regex !== undefined),
    capture: config.tests?.capture ?? ['console' as const, ...streams],
    mute: config.tests?.mute ?? false,
  });
}
