import type { Options } from '../config/settings';
import { checkOptions, parseDuration, parseShard } from '../config/values';
import type { Report } from '../report/report';
import { GlobSet } from '../sources/discovery/glob';
import { Check, type CheckOptions } from './check';
import { Follower } from './reading/follower';
import { JournalledScopes } from './scopes/journalled-scopes';
import { settle } from './settle';
import { namesFiles, reporting, Workspace } from './workspace';

const SETTLE_TIMEOUT = '30s';

export interface ReportOptions extends Options, Pick<CheckOptions, 'onProgress'> {
  /** `K/N`: this is one of N shards, and leaves `expect` and unused rules to `merge`. */
  readonly shard?: string | undefined;
}

export interface VerifyOptions extends ReportOptions {
  /** First wait until no log has changed for this long: milliseconds, or text such as `2s`. */
  readonly settle?: number | string | undefined;
  /** The longest that `settle` waits. The default is 30 seconds. */
  readonly settleTimeout?: number | string | undefined;
}

/** Checks the durations now, for a wait that may come much later. */
export function quietWaiter(options: VerifyOptions): (check: Check, workspace: Workspace) => Promise<void> {
  const quiet = parseDuration(options.settle ?? 0, '--settle');
  const timeout = parseDuration(options.settleTimeout ?? SETTLE_TIMEOUT, '--settle-timeout');
  return async (check, { request }) => {
    const notice = quiet > 0 ? await settle(request, quiet, timeout) : undefined;
    if (notice) check.notice(notice);
  };
}

export async function checkSinceStart(options: VerifyOptions): Promise<Check> {
  const workspace = Workspace.started(options);
  const { settings, request, snapshot, journal } = workspace;
  const check = new Check(settings, options);
  await quietWaiter(options)(check, workspace);
  const scopes = new JournalledScopes(check, journal);
  const follower = new Follower(check, request, snapshot, {
    mayBeMissing: (glob) => glob.implied && scopes.readStreams,
    freshTimeline: (final) => scopes.freshTimeline(final),
  });
  await check.attempt(async () => {
    await follower.poll(true);
    scopes.replay();
  });
  if (
    scopes.readStreams &&
    follower.listing?.files.length === 0 &&
    request.globs.wanted.some(({ implied }) => implied)
  ) {
    check.notice({ code: 'no-logs', message: 'No log file was found, so only the output of the tests was checked.' });
  }
  if (namesFiles(options)) {
    const covered = new GlobSet(snapshot.globs, settings.stateFolder);
    for (const { path, globs, ancestor } of follower.listing?.files ?? []) {
      if (globs.length === 0 || covered.matching(path).length + covered.matching(ancestor?.live ?? path).length > 0)
        continue;
      const source = request.nameOf(path);
      check.notice({
        code: 'not-in-snapshot',
        source,
        message: `"logcheck start" did not cover ${source}, so all of it was read.`,
      });
    }
  }
  return check;
}

/** Judges what was added to the logs since `start`. It consumes nothing. Trouble gives the verdict `error`. */
export function verify(options: VerifyOptions = {}): Promise<Report> {
  return reporting(async () => {
    checkOptions(options, 'verify()', ['settle', 'settleTimeout', 'shard', 'onProgress']);
    const shard = parseShard(options.shard);
    return (await checkSinceStart(options)).report({ shard });
  });
}
