import { join } from 'node:path';
import { foldersUp, locate, type Places, STATE_NAME } from '../config/discover';
import { enclosingRun, type Options, type VerifyOptions, withKeptFlags } from '../config/options';
import { resolveSettings, type Settings } from '../config/settings';
import { type Report, troubleReport } from '../report/report';
import { defaultGlob, Glob, GlobSet } from '../sources/discovery/glob';
import { Listing, type ListingRequest } from '../sources/discovery/listing';
import { displayName } from '../sources/discovery/names';
import { type Position, positionOf } from '../sources/rotation/position';
import { Journal } from '../state/journal';
import { currentStateFolder, readSnapshot, type Snapshot, setVerified } from '../state/snapshot';
import { StateFolder } from '../state/state-folder';
import { Trouble } from '../trouble';

export type StartedWorkspace = Workspace & { snapshot: Snapshot; journal: Journal };

/** An operation's options, resolved: its settings, its logs, and the snapshot that it lies inside, if any. */
export class Workspace {
  readonly request: ListingRequest;
  readonly state: StateFolder;
  readonly journal: Journal | undefined;
  /** That of a snapshot which was verified. Nothing is taken from it, but another `verify` must know what was excused. */
  readonly finishedJournal: Journal | undefined;

  private constructor(
    readonly settings: Settings,
    globs: readonly Glob[],
    readonly snapshot?: Snapshot,
    finished?: Snapshot,
  ) {
    const { root, cwd, stateFolder } = settings;
    this.request = {
      globs: new GlobSet(orDefault(globs, root), stateFolder),
      nameOf: (path) => displayName(path, root, cwd),
      siblings: true,
    };
    this.state = stateFolderAt(stateFolder, cwd);
    this.journal = snapshot && new Journal(this.state, snapshot.id);
    this.finishedJournal = finished && new Journal(this.state, finished.id);
  }

  /** Takes no notice of any snapshot. */
  static fresh(options: VerifyOptions): Workspace {
    const settings = resolveSettings(options);
    return new Workspace(settings, settings.globs ?? []);
  }

  /** Goes on from `start`, with its globs and its flags. Flags that are given now win. */
  static started(options: VerifyOptions): StartedWorkspace {
    const { places, state, snapshot } = findSnapshot(options);
    if (!snapshot)
      throw new Trouble(
        'no-snapshot',
        `There is no snapshot in ${state.name}. Run "logcheck start" before the tests, or check whole files with "logcheck scan".`,
      );
    const settings = resolveWith(snapshot.flags, options, places);
    const own = settings.globs ?? [];
    // Files that were named to `start` beat the config, but only the config that they were given with.
    const { origin } = snapshot;
    const beatsConfig = origin ? origin.namedFiles && origin.config === settings.configPath : !options.config;
    const added = without(beatsConfig ? settings.flagGlobs : own, snapshot.globs);
    const kept = snapshot.globs.map((glob) => (glob.implied && added.some(isWanted) ? optional(glob) : glob));
    return new Workspace(settings, settings.flagsNameLogs ? own : [...kept, ...added], snapshot) as StartedWorkspace;
  }

  /** For work that needs no snapshot, but whose scopes an enclosing one must learn of. It covers that snapshot's logs too. */
  static enclosed(options: VerifyOptions): Workspace {
    const { places, snapshot } = findSnapshot(options);
    const settings = resolveSettings(options, places);
    const globs = globsInside(snapshot, settings, options);
    return isFinished(snapshot, options)
      ? new Workspace(settings, globs, undefined, snapshot)
      : new Workspace(settings, globs, snapshot);
  }

  /** As `enclosed`, for scopes in a test's process. They also take the flags of the `start` and the `run` around them, so as to agree with those. */
  static ofTests(options: Options): Workspace {
    const { places, snapshot } = findSnapshot(options);
    const ofRun: Options = JSON.parse((options.env ?? process.env).LOGCHECK_RUN_FLAGS || '{}');
    const ofStart = snapshot && !isFinished(snapshot, options) ? snapshot.flags : {};
    const settings = resolveWith(withKeptFlags(ofStart, ofRun), options, places);
    return new Workspace(settings, globsInside(snapshot, settings, options), snapshot);
  }

  now(): Position {
    return positionOf(Listing.take(this.request));
  }

  /** From now on the snapshot only serves to repeat its `verify`. */
  finish(): void {
    if (this.snapshot?.verified === false) setVerified(this.state, this.snapshot, true);
  }

  /** A new mark says that the suite goes on. */
  reopen(): void {
    if (this.snapshot?.verified) setVerified(this.state, this.snapshot, false);
  }
}

/** In a monorepo, `start` may have run in a folder above the package whose tests are running. */
function findSnapshot(options: Options): { places: Places; state: StateFolder; snapshot: Snapshot | undefined } {
  const own = locate(options);
  const isNamed = options.state || (options.env ?? process.env).LOGCHECK_STATE;
  const folders = isNamed ? [] : [...foldersUp(own.root)].map((folder) => join(folder, STATE_NAME));
  const stateFolder = currentStateFolder(folders) ?? own.stateFolder;
  const state = stateFolderAt(stateFolder, own.cwd);
  return { places: { ...own, stateFolder }, state, snapshot: readSnapshot(state) };
}

function resolveWith(kept: Options, options: VerifyOptions, places: Places): Settings {
  const all = withKeptFlags(kept, options);
  return resolveSettings(all, all.config === options.config ? places : locate({ ...all, state: places.stateFolder }));
}

/** A `run` is still using the snapshot that it gave its command. */
function isFinished(snapshot: Snapshot | undefined, options: Options): boolean {
  return snapshot?.verified === true && enclosingRun(options) === undefined;
}

/** A snapshot's globs stand in for the default while it is open. Once it is finished they can only add logs. */
function globsInside(snapshot: Snapshot | undefined, settings: Settings, options: Options): Glob[] {
  const named = settings.globs ?? [];
  const own = isFinished(snapshot, options) ? orDefault(named, settings.root) : named;
  const inherited = without(settings.flagsNameLogs ? [] : (snapshot?.globs ?? []), own);
  return [
    ...own,
    ...inherited.filter((glob) => !glob.implied && (isWanted(glob) || !own.some(isWanted))).map(optional),
  ];
}

const isWanted = (glob: Glob) => !glob.negated;
const optional = ({ text, base, implied, verbatim }: Glob) => new Glob(text, base, true, implied, verbatim);

function orDefault(globs: readonly Glob[], root: string): readonly Glob[] {
  return globs.some(isWanted) ? globs : [defaultGlob(root, false), ...globs];
}

function without(globs: readonly Glob[], others: readonly Glob[]): Glob[] {
  const known = new Set(others.map(({ text, base }) => `${base}\0${text}`));
  return globs.filter(({ text, base }) => !known.has(`${base}\0${text}`));
}

function stateFolderAt(path: string, cwd: string): StateFolder {
  return new StateFolder(path, displayName(path, cwd, cwd));
}

/** A check that cannot begin still has a report. */
export async function reporting(work: () => Promise<Report>): Promise<Report> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Trouble) return troubleReport(error);
    throw error;
  }
}
