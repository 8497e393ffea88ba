import type { Options } from '../config/settings';
import type { Scope } from '../policy/subject';
import { changed } from '../sources/rotation/checkpoint';
import { Workspace, withNearestState } from './workspace';

/** Names the `run` that a process lies inside, and those around that one. */
export function enclosingRun({ env = process.env }: Options): string | undefined {
  return env.LOGCHECK_RUN || undefined;
}

/** Ends the open mark and, if `scope` has a name, opens another. */
export function mark(scope: Scope, options: Options): void {
  const workspace = Workspace.started(withNearestState(options));
  const from = changed(workspace.now().checkpoints, workspace.snapshot.checkpoints);
  workspace.journal.append({ kind: 'mark', run: enclosingRun(options), ...scope, from });
}
