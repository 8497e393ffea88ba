import { enclosingRun, keptFlags, type Options } from '../config/options';
import { checkOptions } from '../config/values';
import { type Glob, GlobSet } from '../sources/discovery/glob';
import { Listing } from '../sources/discovery/listing';
import { changed } from '../sources/rotation/checkpoint';
import { type Position, positionOf } from '../sources/rotation/position';
import { Journal } from '../state/journal';
import { readSnapshot, type Snapshot, writeSnapshot } from '../state/snapshot';
import type { StateFolder } from '../state/state-folder';
import { type Notice, Trouble } from '../trouble';
import { Workspace } from './workspace';

const SHOWN_LOGS = 3;
const placeOf = ({ base, text }: Glob) => [base, text];

export interface Started {
  /** The logs that exist already. */
  files: string[];
  globs: string[];
  /** What could not be looked at, which `verify` reads whole or reports, and what the last snapshot left unverified. */
  notices: Notice[];
}

/** Taken at load, before a test can mock them. */
const [{ now }, { random }] = [Date, Math];

export function uniqueId(): string {
  return `${now().toString(36)}-${random().toString(36).slice(2, 10)}`;
}

/** Makes this the snapshot of a state folder, in place of the last one and its scopes. */
export function beginSnapshot(state: StateFolder, contents: Omit<Snapshot, 'id'>): Journal {
  const id = uniqueId();
  writeSnapshot(state, { ...contents, id });
  const journal = new Journal(state, id);
  journal.dropOthers();
  return journal;
}

/** What is lost with the snapshot that is about to be replaced. */
function unverified({ state, request }: Workspace, now: Position): Notice[] {
  try {
    const last = readSnapshot(state);
    if (!last || last.verified) return [];
    const globs = new GlobSet(last.globs, state.path);
    const isSame = JSON.stringify(last.globs.map(placeOf)) === JSON.stringify(request.globs.all.map(placeOf));
    const { checkpoints } = isSame ? now : positionOf(Listing.take({ ...request, globs }));
    const logs = changed(checkpoints, last.checkpoints).filter(({ size }) => size > 0);
    const journal = new Journal(state, last.id);
    journal.read(true);
    const lost = logs.slice(0, SHOWN_LOGS).map(({ path }) => request.nameOf(path));
    if (logs.length > SHOWN_LOGS) lost.push(`${logs.length - SHOWN_LOGS} more`);
    if (journal.entries.length > 0) lost.push("the tests' scopes");
    if (lost.length === 0) return [];
    const message = `The last snapshot was never verified, and no "verify" will now see what was added to ${lost.join(', ')}. Verify before each new start, or give suites that overlap a --state each. "logcheck scan" checks whole files.`;
    return [{ code: 'unverified', message }];
  } catch (error) {
    // A new snapshot is the mend for a damaged one.
    if (error instanceof Trouble) return [];
    throw error;
  }
}

/** Notes where each log ends, for `verify`. It rejects with a `Trouble` if the config is wrong or the state cannot be written. */
export async function start(options: Options = {}): Promise<Started> {
  checkOptions(options, 'start()');
  const workspace = Workspace.fresh(options);
  const { request, settings, state } = workspace;
  const listing = Listing.take(request);
  const now = positionOf(listing);
  // A `run` judges its own snapshot when its command ends.
  const dropped = enclosingRun(options) === undefined ? unverified(workspace, now) : [];
  const origin = { config: settings.configPath, namedFiles: settings.flagsNameLogs };
  beginSnapshot(state, { ...now, globs: request.globs.all, flags: keptFlags(options, settings), origin });
  return {
    files: listing.files.filter(({ globs }) => globs.length > 0).map(({ path }) => request.nameOf(path)),
    globs: request.globs.all.map(({ text }) => text),
    notices: [...listing.errors, ...dropped],
  };
}
