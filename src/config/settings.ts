import { join, resolve } from 'node:path';
import type { Policy } from '../policy/judge';
import { Redactor } from '../policy/kinds/redact';
import type { AllowRule } from '../policy/rules/rule';
import { RuleSet } from '../policy/rules/rule-set';
import { UserRegex } from '../policy/rules/user-regex';
import { Glob } from '../sources/discovery/glob';
import { displayName } from '../sources/discovery/names';
import { BASELINE_NAME, checkoutPaths, locate, type Places } from './discover';
import type { VerifyOptions } from './options';
import { allowRules, expectations, loadBaseline, requireDistinctIds, requireReasons } from './rules';
import { type AllowConfig, CAPTURES, type Config, configSchema, type ExpectConfig, type FileConfig } from './schema';
import { readSettings } from './settings-file';
import { SourceSettingsResolver } from './source-settings';
import { parseAllowance, parseDuration, parseFailOn, parseShard, wholeNumber } from './values';

export { keptFlags, type Options } from './options';
export { locate };

const SETTLE_TIMEOUT = '30s';
const MOST_CONTEXT = 100;

export type HookCapture = (typeof CAPTURES)[number];
/** What a scope can capture in its own process. */
export type Capture = Exclude<HookCapture, 'browser'>;

/** The config and the flags, resolved. */
export interface Settings extends Places {
  readonly baselinePath: string;
  /** The logs that flags or the config name; undefined when they name none. */
  readonly globs: readonly Glob[] | undefined;
  /** Those among them that flags gave. */
  readonly flagGlobs: readonly Glob[];
  /** Flags name the logs, in place of the config's and a snapshot's. Exclusions alone only take from those. */
  readonly flagsNameLogs: boolean;
  readonly allowMissing: boolean;
  readonly markers: boolean;
  readonly context: number;
  readonly sources: SourceSettingsResolver;
  readonly policy: Policy;
  readonly settle: { readonly quietMs: number; readonly timeoutMs: number };
  readonly shard: ReturnType<typeof parseShard>;
  readonly requireReason: boolean;
  /** Some regex of the user's may run, so work must be guarded. */
  readonly hasRegexes: boolean;
  /** What `openScope` captures by default. */
  readonly capture: readonly Capture[];
  /** What a runner's hook captures. */
  readonly hookCapture: readonly HookCapture[];
  readonly mute: boolean;
}

function flagRules(texts: readonly string[]): AllowRule[] {
  return [...new Set(texts)].map((text) => ({
    ...parseAllowance(text, '--allow'),
    id: `--allow ${text}`,
    from: 'flag',
  }));
}

export function resolveSettings(options: VerifyOptions, places = locate(options)): Settings {
  const { cwd, root, configPath } = places;
  const document =
    configPath === undefined
      ? undefined
      : readSettings(configPath, displayName(configPath, cwd, cwd, true), configSchema);
  const config: Config = document?.value ?? {};
  const baselinePath = join(root, BASELINE_NAME);

  const own = document ? allowRules(document as never, (config.allow ?? []) as AllowConfig[], 'config') : [];
  const written = [...own, ...loadBaseline(baselinePath, displayName(baselinePath, cwd, cwd, true))];
  const expect = document ? expectations(document as never, (config.expect ?? []) as ExpectConfig[]) : [];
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
  const flagGlobs = [options.files ?? []].flat().map((text) => new Glob(text, cwd, false));
  const flagsNameLogs = flagGlobs.some(({ negated }) => !negated);
  const globs = flagsNameLogs ? flagGlobs : [...entries.map(({ glob }) => glob), ...flagGlobs];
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
    flagGlobs,
    flagsNameLogs,
    allowMissing: options.allowMissing ?? false,
    markers: options.markers ?? config.markers ?? false,
    context,
    sources,
    policy: {
      checkout: checkoutPaths(root),
      failOnSuspect: options.failOnSuspect ?? config.failOnSuspect ?? false,
      failOnException: options.failOnException ?? config.failOnException ?? true,
      failOnUnusedRules: config.failOnUnusedRules ?? false,
      allow: new RuleSet([...written, ...flagRules([options.allow ?? []].flat())], 'and-below', sourceGlob),
      expect: new RuleSet(expect, 'exactly', sourceGlob),
      redactor: new Redactor(redact),
      maxFindings,
      today: new Date().toISOString().slice(0, 10),
    },
    settle: {
      quietMs: parseDuration(options.settle ?? 0, '--settle'),
      timeoutMs: parseDuration(options.settleTimeout ?? SETTLE_TIMEOUT, '--settle-timeout'),
    },
    shard: parseShard(options.shard),
    requireReason: config.requireReason ?? false,
    hasRegexes:
      sources.hasRegexes || redact.length > 0 || [...written, ...expect].some((rule) => rule.regex !== undefined),
    capture: config.tests?.capture?.filter((name) => name !== 'browser') ?? ['console' as const, ...streams],
    hookCapture: config.tests?.capture ?? CAPTURES,
    mute: config.tests?.mute ?? false,
  });
}
