import type { Options } from '../config/options';
import type { Scope } from '../policy/subject';
import { changed } from '../sources/rotation/checkpoint';
import { ScopeWriter } from './scopes/scope-writer';
import { Workspace } from './workspace';

/** Ends the open mark and, if `scope` has a name, opens another. */
export function mark(scope: Scope, options: Options): void {
  const workspace = Workspace.started(options);
  if (scope.name !== undefined) workspace.reopen();
  const from = changed(workspace.now().checkpoints, workspace.snapshot.checkpoints);
  new ScopeWriter(workspace, options).write({ kind: 'mark', ...scope, from });
}
