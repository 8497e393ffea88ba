import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { combine } from '../report/combine';
import type { Report } from '../report/report';
import { parseReport } from '../report/stored-report';
import { decodeWhole } from '../sources/decoding/encoding';
import { Glob, GlobSet } from '../sources/discovery/glob';
import { Listing } from '../sources/discovery/listing';
import { displayName } from '../sources/discovery/names';
import { type Notice, reasonOf, Trouble } from '../trouble';

export interface MergeOptions {
  readonly cwd: string;
  /** Paths or globs. */
  readonly reports: readonly string[];
  readonly maxFindings?: number | undefined;
}

/** Every one of N shards must be there, once. */
function shardErrors(reports: ReadonlyMap<string, Report>): Notice[] {
  const shards = [...reports].flatMap(([name, { shard }]) => (shard ? { name, ...shard } : []));
  const count = Math.max(0, ...shards.map((shard) => shard.count));
  const errors = shards.flatMap(({ name, index, count: own }) => {
    const first = shards.find((other) => other.index === index)?.name;
    if (own !== count)
      return `${name} is one of ${own} shards, and another is one of ${count}. Merge the reports of one run.`;
    return first === name
      ? []
      : `${first} and ${name} are both shard ${index}/${count}. Give each shard its own number.`;
  });
  const missing = Array.from({ length: Math.min(count, 10_000) }, (_, index) => index + 1).filter(
    (index) => !shards.some((shard) => shard.index === index),
  );
  if (missing.length > 0)
    errors.push(
      `There is no report of shard ${missing.slice(0, 20).join(', ')} of ${count}. Check that each shard ran and uploaded its report.`,
    );
  return errors.map((message) => ({ code: 'shards', message }));
}

/** Combines the JSON reports of shards. One that cannot be read makes the verdict `error`, and the others are still counted. */
export function merge({ cwd, reports: patterns, maxFindings = 1000 }: MergeOptions): Report {
  const nameOf = (path: string) => displayName(path, cwd, cwd);
  const reports = new Map<string, Report>();
  const errors: Notice[] = [];
  for (const pattern of patterns) {
    const glob = new Glob(pattern, cwd, false);
    const listing = glob.literal
      ? undefined
      : Listing.take({ globs: new GlobSet([glob], resolve(cwd)), nameOf, siblings: false });
    const paths = listing?.files.map(({ path }) => path) ?? [glob.literal as string].filter(existsSync);
    // Whatever the glob matched and the listing passed over may be a shard's findings.
    const skipped = listing ? [...listing.errors, ...listing.notices] : [];
    for (const { source } of skipped)
      errors.push({
        code: 'unreadable',
        source,
        message: `${source} cannot be read as a report. Mend it, or narrow "${pattern}".`,
      });
    if (paths.length + skipped.length === 0)
      errors.push({
        code: 'no-match',
        source: pattern,
        message: `No report matches "${pattern}". Check that the shards' reports were downloaded.`,
      });
    for (const path of paths) {
      const source = nameOf(path);
      try {
        reports.set(source, parseReport(decodeWhole(readFileSync(path)), source));
      } catch (error) {
        errors.push(
          error instanceof Trouble
            ? { code: error.code, source, message: error.message }
            : { code: 'unreadable', source, message: `${source} cannot be read: ${reasonOf(error)}.` },
        );
      }
    }
  }
  return combine(reports, [...errors, ...shardErrors(reports)], maxFindings, new Date().toISOString().slice(0, 10));
}
