import type { FailOn } from '../policy/subject';
import { parseFailOn } from './values';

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

export interface ReportOptions extends Options {
  /** `K/N`: this is one of N shards, and leaves `expect` and unused rules to `merge`. */
  readonly shard?: string | undefined;
  /** Told the number of bytes read so far, after each chunk. */
  readonly onProgress?: ((bytes: number) => void) | undefined;
}

export interface VerifyOptions extends ReportOptions {
  /** First wait until no log has changed for this long: milliseconds, or text such as `2s`. */
  readonly settle?: number | string | undefined;
  /** The longest that `settle` waits. The default is 30 seconds. */
  readonly settleTimeout?: number | string | undefined;
}

export function namesFiles({ files }: Options): boolean {
  return files !== undefined && files.length > 0;
}

/** Names the `run` that a process lies inside, and those around that one. */
export function enclosingRun({ env = process.env }: Options): string | undefined {
  return env.LOGCHECK_RUN || undefined;
}

/** The flags that say how logs are judged. A `start` keeps them for its `verify`, and a `run` for the tests inside it. */
export function keptFlags(options: Options, { configPath }: { configPath: string | undefined }) {
  const { failOnException, failOnSuspect, strict, markers, context, allowMissing } = options;
  return {
    config: options.config === undefined ? undefined : configPath,
    failOn: options.failOn && parseFailOn(options.failOn, '--fail-on'),
    allow: options.allow && [options.allow].flat(),
    ...{ failOnException, failOnSuspect, strict, markers, context, allowMissing },
  };
}

/** Options that are given win over the kept flags, and allowances add up. */
export function withKeptFlags<Given extends Options>(flags: Options, options: Given): Given {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return { ...flags, ...(given as Given), allow: [flags.allow ?? [], options.allow ?? []].flat() };
}
