import type { Settings } from '../../config/settings';
import type { Scope, Subject } from '../../policy/subject';
import type { Report } from '../../report/report';
import type { Position } from '../../sources/rotation/position';
import { Timeline, type Window } from '../../sources/rotation/timeline';
import type { Entry } from '../../state/journal';
import { Check } from '../check';
import { judgeCaptured, type Output } from '../reading/captured';
import { Follower } from '../reading/follower';
import type { CachedListing } from './cached-listing';
import { ScopeRecorder, windowEdges } from './scope-recorder';

/** A scope in this process, from where it began until now. */
export interface Stretch {
  readonly scope: Scope;
  readonly since: Position;
  /** No log has changed since then, so none is read. */
  readonly unchanged: boolean;
  /** Other scopes that lie over parts of it. */
  readonly windows: readonly Window<Scope>[];
  /** Each with the other scopes that it fell in. */
  readonly captured: readonly (readonly [Output, readonly Scope[]])[];
  /** Output is captured, even if there was none. */
  readonly capturing: boolean;
  /** Its findings are wanted for `baseline`. */
  readonly keepsFindings?: boolean | undefined;
}

export interface Inspection {
  readonly report: Report;
  /** Some of the scope's expectations are not met yet. */
  readonly unmet: boolean;
  /** Where it stopped reading. */
  readonly until: Position;
  /** For the journal. */
  readonly entry: Entry;
  /** For the last run. */
  readonly findings: ReturnType<ScopeRecorder['findings']>;
}

/** Judges a stretch and changes nothing, so that it may be done again as more is logged. `onRecord` gets every record. */
export async function inspect(
  settings: Settings,
  logs: CachedListing,
  stretch: Stretch,
  onRecord?: (subject: Subject) => void,
): Promise<Inspection> {
  const { scope, since, windows, captured } = stretch;
  const check = new Check(settings, { everyRecord: onRecord !== undefined });
  const recorder = new ScopeRecorder(check, scope, stretch.keepsFindings ?? false);
  if (onRecord) check.onDecision(onRecord);
  if (stretch.capturing) recorder.addStream('<console>', 'stdout');
  for (const other of [...windows.map(({ label }) => label), ...captured.flatMap(([, others]) => others)])
    check.addScope(other);
  let until = since;
  await check.attempt(async () => {
    if (!stretch.unchanged) {
      // The application may not have made its log yet. `verify` says so if it never does.
      const follower = new Follower(check, logs.request, since, { mayBeMissing: () => true });
      follower.timeline = new Timeline([{ label: scope, from: [], to: undefined }, ...windows]);
      try {
        await follower.poll(true);
      } finally {
        until = follower.position;
      }
      if (follower.listing) logs.keep(follower.listing, until);
    }
    judgeCaptured(
      check,
      recorder,
      captured.map(([output, others]) => [output, [scope, ...others]]),
    );
  });
  const report = await check.report({ partial: true });
  const contents = recorder.contents();
  return {
    report,
    unmet: contents.findings !== undefined,
    until,
    entry: { ...windowEdges(since, until), ...contents, failed: report.total > 0 || undefined },
    findings: recorder.findings(),
  };
}
