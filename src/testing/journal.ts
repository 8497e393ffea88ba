import type { Options } from '../config/settings';
import { enclosingRun } from '../operations/mark';
import type { Output } from '../operations/reading/captured';
import { echoOf } from '../operations/scopes/scope-entry';
import type { Workspace } from '../operations/workspace';
import type { Entry } from '../state/journal';
import { context } from './context';

const MAX_ECHOES = 5000;

/** Tells the `start` or `run` around this process of a scope. `shown` is output that it judged and that a `run` will see again. */
export function journal(workspace: Workspace, entry: Entry, shown: readonly Output[], options: Options = {}): void {
  const run = enclosingRun(options);
  const lines =
    run === undefined
      ? []
      : shown.flatMap(({ bytes }) => bytes.toString().split('\n')).filter((line) => /^\S/.test(line));
  const echoes = run === undefined ? undefined : lines.slice(0, MAX_ECHOES).map(echoOf);
  workspace.journal?.append({ ...entry, run, writer: context().id, echoes });
}
