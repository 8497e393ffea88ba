import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Options } from '../../config/settings';
import type { Scope } from '../../policy/subject';
import type { Position } from '../../sources/rotation/position';
import type { Entry, Journal } from '../../state/journal';
import { StateFolder } from '../../state/state-folder';
import { enclosingRun } from '../mark';
import { beginSnapshot, uniqueId } from '../start';
import type { Workspace } from '../workspace';

/** What a `run` offers the marks, test hooks and runs inside it: a snapshot to journal to, and a name to journal under. */
export class RunContext {
  readonly journal: Journal | undefined;
  /** The command's environment. */
  readonly env: Readonly<Record<string, string | undefined>>;
  private readonly id: string;
  private temporaryState: string | undefined;

  constructor(workspace: Workspace, since: Position, options: Options & { scope: Scope }) {
    const { failOn, failOnException, strict } = options;
    const config = options.config === undefined ? undefined : workspace.settings.configPath;
    const allow = options.scope.allow?.flatMap(({ contains }) => contains ?? []);
    this.id = `${enclosingRun(options) ?? ''}/${uniqueId()}`;
    this.journal = workspace.journal ?? this.temporaryJournal(workspace, since);
    this.env = {
      ...(options.env ?? process.env),
      LOGCHECK_STATE: this.temporaryState ?? workspace.settings.stateFolder,
      LOGCHECK_RUN: this.id,
      LOGCHECK_RUN_FLAGS: JSON.stringify({ config, failOn, failOnException, strict, allow }),
    };
  }

  /** Whether an entry was written inside it, at any depth. */
  readonly holds = (entry: Entry): boolean => entry.run?.startsWith(this.id) === true;

  remove(): void {
    if (this.temporaryState) rmSync(this.temporaryState, { recursive: true, force: true });
  }

  private temporaryJournal({ request }: Workspace, since: Position): Journal | undefined {
    try {
      const path = mkdtempSync(join(tmpdir(), 'logcheck-'));
      this.temporaryState = path;
      return beginSnapshot(new StateFolder(path, path), { ...since, globs: request.globs.all, flags: {} });
    } catch {
      // The run itself needs none. A `mark` inside it says that there is no snapshot.
      return undefined;
    }
  }
}
