import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { locate } from '../../config/discover';
import { enclosingRun, type Options, type VerifyOptions, withKeptFlags } from '../../config/options';
import { resolveSettings } from '../../config/settings';
import { type Entry, Journal } from '../../state/journal';
import { StateFolder } from '../../state/state-folder';
import { Trouble } from '../../trouble';
import { Check, type CheckOptions } from '../check';
import { Workspace } from '../workspace';
import { ScopeReplay } from './scope-replay';
import { masked } from './scope-writer';

const FOLDER = 'last-run';

function runsIn(state: string): string[] {
  const parent = join(state, FOLDER);
  return existsSync(parent) ? readdirSync(parent).map((id) => join(parent, id)) : [];
}

/**
 * What a `run`, or a test runner with the hook, found outside any snapshot: kept for `baseline`. Each part, such as a
 * test file, has a journal of its own, which it empties when it is run again.
 */
export class LastRun {
  private constructor(
    private readonly workspace: Workspace,
    private readonly journal: Journal,
  ) {}

  /** Whether no `start` or `run` around this process keeps its findings. */
  static isNeeded({ snapshot }: Workspace, options: Options): boolean {
    return enclosingRun(options) === undefined && (snapshot === undefined || snapshot.verified === true);
  }

  /** The first part of a run drops the runs before it. Undefined if the state cannot be written, which fails no run. */
  static begin(workspace: Workspace, options: Options, id: string, part = 'all'): LastRun | undefined {
    const state = locate(options).stateFolder;
    const path = join(state, FOLDER, id);
    try {
      if (!existsSync(path)) {
        new StateFolder(state, state).create();
        mkdirSync(path, { recursive: true });
        for (const run of runsIn(state)) if (run !== path) rmSync(run, { recursive: true, force: true });
      }
      const journal = new Journal(new StateFolder(path, path), part);
      journal.remove();
      return new LastRun(workspace, journal);
    } catch {
      return undefined;
    }
  }

  add(entry: Pick<Entry, 'records' | 'dropped' | 'findings' | 'errors' | 'flags'>): void {
    if (!entry.records?.length && !entry.findings?.length && !entry.errors?.length) return;
    try {
      this.journal.append(masked({ kind: 'window', from: [], ...entry }, this.workspace.settings.policy.redactor));
    } catch (error) {
      // A later run has taken its place.
      if (!(error instanceof Trouble)) throw error;
    }
  }
}

/** Judges again what the last run kept. Undefined if there is none, or if `start` has run since. */
export async function checkLastRun(
  options: VerifyOptions & CheckOptions,
  prepare?: (check: Check) => void,
): Promise<Check | undefined> {
  const [last] = runsIn(locate(options).stateFolder)
    .map((path) => ({ path, time: statSync(path).mtimeMs }))
    .sort((a, b) => b.time - a.time);
  if (!last || enclosingRun(options) !== undefined) return undefined;
  const { snapshot } = Workspace.ofTests(options);
  if (snapshot && (!snapshot.verified || snapshot.takenAt > last.time)) return undefined;

  const journals = Journal.allIn(new StateFolder(last.path, last.path));
  for (const journal of journals) journal.read(true);
  const entries = journals.flatMap((journal) => journal.entries);
  const check = new Check(resolveSettings(withKeptFlags(JSON.parse(entries[0]?.flags ?? '{}'), options)), options);
  prepare?.(check);
  for (const error of entries.flatMap(({ errors = [] }) => errors)) check.fail(error);
  await check.attempt(() => {
    for (const journal of journals) new ScopeReplay(check, journal).replay();
  });
  return check;
}
