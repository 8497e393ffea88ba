import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { enclosingRun, keptFlags, type Options } from '../../config/options';
import type { Scope } from '../../policy/subject';
import type { Position } from '../../sources/rotation/position';
import type { Entry, Journal } from '../../state/journal';
import { StateFolder } from '../../state/state-folder';
import { beginSnapshot, uniqueId } from '../start';
import type { Workspace } from '../workspace';

/** What a `run` offers the marks, test hooks and runs inside it: a snapshot to journal to, and a name to journal under. */
export class RunContext {
  readonly journal: Journal | undefined;
  /** The command's environment. */
  readonly env: Readonly<Record<string, string | undefined>>;
  private readonly id: string;
  private temporaryState: string | undefined;
  private seen = 0;

  constructor(workspace: Workspace, since: Position, options: Options & { scope: Scope; failFast: boolean }) {
    const { env = process.env } = options;
    const allow = options.scope.allow?.flatMap(({ contains }) => contains ?? []);
    this.id = `${enclosingRun(options) ?? ''}/${uniqueId()}`;
    this.journal = workspace.journal ?? this.temporaryJournal(workspace, since);
    this.env = {
      ...env,
      LOGCHECK_STATE: this.temporaryState ?? workspace.settings.stateFolder,
      LOGCHECK_RUN: this.id,
      LOGCHECK_RUN_FLAGS: JSON.stringify({ ...keptFlags(options, workspace.settings), allow }),
      LOGCHECK_RUN_FAIL_FAST: options.failFast ? '1' : env.LOGCHECK_RUN_FAIL_FAST,
      LOGCHECK_RUN_WATCHED: env.LOGCHECK_RUN_WATCHED || workspace.settings.stateFolder,
    };
  }

  /** Whether an entry was written inside it, at any depth. */
  readonly holds = (entry: Entry): boolean => entry.run?.startsWith(this.id) === true;

  /** The entries that were written inside it since the last call. */
  newEntries(): Entry[] {
    this.journal?.read(false);
    const fresh = this.journal?.entries.slice(this.seen) ?? [];
    this.seen += fresh.length;
    return fresh.filter(this.holds);
  }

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
