import type { Scope, SourcedRecord } from '../../policy/subject';
import type { Report } from '../../report/report';
import type { Position } from '../../sources/rotation/position';
import { Timeline, type Window } from '../../sources/rotation/timeline';
import type { Entry } from '../../state/journal';
import { Check } from '../check';
import { judgeCaptured, type Output } from '../reading/captured';
import { Follower } from '../reading/follower';
import type { Workspace } from '../workspace';
import { ScopeEntry, windowEdges } from './scope-entry';

/** A scope in this process, from where it began until now. */
export interface Stretch {
  readonly scope: Scope;
  readonly since: Position;
  /** Other scopes that lie over parts of it. */
  readonly windows: readonly Window<Scope>[];
  /** Each with the other scopes that it fell in. */
  readonly captured: readonly [Output, readonly Scope[]][];
  /** The console is captured, even if nothing was written to it. */
  readonly capturing: boolean;
}

export interface Inspection {
  readonly report: Report;
  /** Some of the scope's expectations are not met yet. */
  readonly unmet: boolean;
  /** Where it stopped reading. */
  readonly until: Position;
  /** For the journal. */
  readonly entry: Entry;
}

/** Judges a stretch and changes nothing, so that it may be done again as more is logged. `onRecord` gets every record. */
export async function inspect(
  workspace: Workspace,
  stretch: Stretch,
  onRecord?: (record: SourcedRecord) => void,
): Promise<Inspection> {
  const { scope, since, windows, captured } = stretch;
  const check = new Check(workspace.settings, { everyRecord: onRecord !== undefined });
  const entry = new ScopeEntry(check, scope);
  if (onRecord) check.onDecision(({ record }) => onRecord(record));
  if (stretch.capturing) entry.addStream('<console>', 'stdout');
  for (const other of [...windows.map(({ label }) => label), ...captured.flatMap(([, others]) => others)])
    check.addScope(other);
  // The application may not have made its log yet. `verify` says so if it never does.
  const follower = new Follower(check, workspace.request, since, { mayBeMissing: () => true });
  follower.timeline = new Timeline([{ label: scope, from: [], to: undefined }, ...windows]);
  await check.attempt(async () => {
    await follower.poll(true);
    judgeCaptured(
      check,
      entry,
      captured.map(([output, others]) => [output, [scope, ...others]]),
    );
  });
  const report = await check.report({ partial: true });
  const contents = entry.contents();
  const until = follower.position;
  return {
    report,
    unmet: contents.findings !== undefined,
    until,
    entry: { ...windowEdges(since, until), ...contents, failed: report.total > 0 || undefined },
  };
}

/** For the journal: what matters of output that fell in no scope. */
export function inspectOutput(workspace: Workspace, output: Output): Entry | undefined {
  const scope = {};
  const check = new Check(workspace.settings);
  const entry = new ScopeEntry(check, scope);
  judgeCaptured(check, entry, [[output, [scope]]]);
  const { records } = entry.contents();
  return records?.length ? { kind: 'window', from: [], to: [], records } : undefined;
}
