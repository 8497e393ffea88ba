import { keptFlags, type Options } from '../config/settings';
import { checkOptions } from '../config/values';
import { Listing } from '../sources/discovery/listing';
import { positionOf } from '../sources/rotation/position';
import { Journal } from '../state/journal';
import { type Snapshot, writeSnapshot } from '../state/snapshot';
import type { StateFolder } from '../state/state-folder';
import type { Notice } from '../trouble';
import { Workspace } from './workspace';

export interface Started {
  /** The logs that exist already. */
  files: string[];
  globs: string[];
  /** What could not be looked at. `verify` reads all of it, or reports it. */
  notices: Notice[];
}

export function uniqueId(): string {
  return `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 10)}`;
}

/** Makes this the snapshot of a state folder, in place of the last one and its scopes. */
export function beginSnapshot(state: StateFolder, contents: Omit<Snapshot, 'id'>): Journal {
  const id = uniqueId();
  writeSnapshot(state, { ...contents, id });
  const journal = new Journal(state, id);
  journal.dropOthers();
  return journal;
}

/** Notes where each log ends, for `verify`. It rejects with a `Trouble` if the config is wrong or the state cannot be written. */
export async function start(options: Options = {}): Promise<Started> {
  checkOptions(options, 'start()');
  const { request, settings, state } = Workspace.fresh(options);
  const listing = Listing.take(request);
  beginSnapshot(state, { ...positionOf(listing), globs: request.globs.all, flags: keptFlags(options, settings) });
  return {
    files: listing.files.filter(({ globs }) => globs.length > 0).map(({ path }) => request.nameOf(path)),
    globs: request.globs.all.map(({ text }) => text),
    notices: listing.errors,
  };
}
