import { basename, dirname, join, sep } from 'node:path';
import { STATE_NAME } from '../config/discover';
import type { ReportOptions, VerifyOptions } from '../config/options';
import { checkOptions } from '../config/values';
import type { Report } from '../report/report';
import { GlobSet } from '../sources/discovery/glob';
import type { Listing } from '../sources/discovery/listing';
import type { Notice } from '../trouble';
import { Check, type CheckOptions } from './check';
import { Follower } from './reading/follower';
import { ScopeReplay } from './scopes/scope-replay';
import { settle } from './settle';
import { reporting, type StartedWorkspace, Workspace } from './workspace';

export type { ReportOptions, VerifyOptions };

/** Judges what was added to the logs since `start`. It can be repeated. Trouble gives the verdict `error`. */
export function verify(options: VerifyOptions = {}): Promise<Report> {
  return reporting(async () => {
    checkOptions(options, 'verify()', ['settle', 'settleTimeout', 'shard', 'onProgress']);
    const workspace = Workspace.started(options);
    const check = await checkSnapshot(workspace, options);
    workspace.finish();
    return check.report({ shard: workspace.settings.shard });
  });
}

/** `prepare` gets the check before anything is read. */
export async function checkSinceStart(options: VerifyOptions, prepare?: (check: Check) => void): Promise<Check> {
  return checkSnapshot(Workspace.started(options), options, prepare);
}

async function checkSnapshot(
  workspace: StartedWorkspace,
  options: CheckOptions,
  prepare?: (check: Check) => void,
): Promise<Check> {
  const { settings, request, snapshot, journal } = workspace;
  const check = new Check(settings, options);
  prepare?.(check);
  const restless = await settle(request, settings.settle);
  if (restless) check.notice(restless);

  const scopes = new ScopeReplay(check, journal);
  const follower = new Follower(check, request, snapshot, {
    mayBeMissing: (glob) => glob.implied && scopes.readStreams,
    freshTimeline: (final) => scopes.freshTimeline(final),
  });
  await check.attempt(async () => {
    await follower.poll(true);
    scopes.replay();
  });

  const files = follower.listing?.files;
  if (scopes.readStreams && files?.length === 0 && request.globs.wanted.some(({ implied }) => implied))
    check.notice({ code: 'no-logs', message: 'No log file was found, so only the output of the tests was checked.' });
  for (const notice of [...notInSnapshot(workspace, files ?? []), ...elsewhere(workspace, files ?? [])])
    check.notice(notice);
  return check;
}

function notInSnapshot({ snapshot, settings, request }: StartedWorkspace, files: Listing['files']): Notice[] {
  if (request.globs.all.every((glob) => snapshot.globs.includes(glob))) return [];
  const covered = new GlobSet(snapshot.globs, settings.stateFolder);
  const isCovered = (path: string) => covered.matching(path).length > 0;
  return files
    .filter(({ path, globs, ancestor }) => globs.length > 0 && !isCovered(path) && !isCovered(ancestor?.live ?? path))
    .map(({ path }) => request.nameOf(path))
    .map((source) => ({
      code: 'not-in-snapshot',
      source,
      message: `"logcheck start" did not cover ${source}, so all of it was read.`,
    }));
}

/** Someone who forgot `start` in a package must not take a pass on other folders' logs for their own. */
function elsewhere({ settings, state }: StartedWorkspace, files: Listing['files']): Notice[] {
  const isInside = (path: string, folder: string) => path.startsWith(join(folder, sep));
  const here = [settings.root, settings.cwd];
  const isParents = basename(state.path) === STATE_NAME && here.every((own) => isInside(own, dirname(state.path)));
  if (!isParents || files.length === 0 || files.some(({ path }) => here.some((own) => isInside(path, own)))) return [];
  const message = `The snapshot in ${state.name} was used, and it covers no log in this folder. To check this folder's logs, run "logcheck start" here before the tests.`;
  return [{ code: 'parent-snapshot', message }];
}
