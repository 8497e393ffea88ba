import type { Scope, SourcedRecord } from '../../policy/subject';
import type { ListingRequest } from '../../sources/discovery/listing';
import type { Position } from '../../sources/rotation/position';
import type { Check } from '../check';
import type { RunContext } from '../command/run-context';
import { Follower } from '../reading/follower';
import { ScopeReplay } from '../scopes/scope-replay';
import { LiveCheck } from './live-check';
import { LiveFindings } from './live-findings';
import { Wakeup } from './wakeup';

const POLL_MS = 100;
/** The pause is this many times as long as the poll, which leaves most of the machine to the command. */
const REST_FACTOR = 4;

export interface Watched {
  /** The check that the command's streams feed. */
  readonly check: Check;
  readonly pendingInStreams: () => SourcedRecord[];
  readonly request: ListingRequest;
  readonly since: Position;
  readonly scope: Scope;
  readonly runContext: RunContext;
}

/** Whether a finding comes before a command has `finished`. It settles at whichever is first. */
export async function findsBefore(finished: Promise<unknown>, watched: Watched): Promise<boolean> {
  const { check, scope, runContext } = watched;
  // The files get a check of their own, as the verdict must know where each scope ended.
  const scratch = new LiveCheck(check.settings);
  scratch.addScope(scope);
  const scopes = new ScopeReplay(scratch, runContext.journal, runContext.holds, scratch.openWindows);
  const follower = new Follower(scratch, watched.request, watched.since, {
    freshTimeline: (final) => scopes.freshTimeline(final, scope),
  });
  const wakeup = new Wakeup();
  let [found, over] = [false, false];
  const onFinding = () => {
    found = true;
    wakeup.notify();
  };
  const end = () => {
    over = true;
    wakeup.notify();
  };
  const [files, streams] = [new LiveFindings(scratch, onFinding), new LiveFindings(check, onFinding)];
  finished.then(end, end);
  await check.attempt(async () => {
    while (!over && !found) {
      const began = performance.now();
      await follower.poll(false);
      scratch.release(false);
      scopes.replay(scope);
      files.look(follower.pending.filter(scratch.isReady));
      streams.look(watched.pendingInStreams());
      await wakeup.wait(0, Math.max(POLL_MS, REST_FACTOR * (performance.now() - began)));
    }
  });
  return found && !over;
}
