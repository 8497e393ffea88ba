import { join } from 'node:path';
import { foldersUp, STATE_NAME } from '../config/discover';
import { locate, type Options, resolveSettings, type Settings } from '../config/settings';
import { type Report, troubleReport } from '../report/report';
import { defaultGlob, Glob, GlobSet } from '../sources/discovery/glob';
import { Listing, type ListingRequest } from '../sources/discovery/listing';
import { displayName } from '../sources/discovery/names';
import { type Position, positionOf } from '../sources/rotation/position';
import { Journal } from '../state/journal';
import { holdsSnapshot, readSnapshot, type Snapshot } from '../state/snapshot';
import { StateFolder } from '../state/state-folder';
import { Trouble } from '../trouble';

/** What an operation works on: its settings, its logs, and the snapshot that it lies inside, if any. */
export class Workspace {
  readonly request: ListingRequest;
  readonly journal: Journal | undefined;

  private constructor(
    readonly settings: Settings,
    globs: readonly Glob[],
    readonly snapshot?: Snapshot,
  ) {
    const { root, cwd, stateFolder } = settings;
    const all = globs.some((glob) => !glob.negated) ? globs : [defaultGlob(root, false), ...globs];
    this.request = {
      globs: new GlobSet(all, stateFolder),
      nameOf: (path) => displayName(path, root, cwd),
      siblings: true,
    };
    this.journal = snapshot && new Journal(this.state, snapshot.id);
  }

  /** Takes no notice of any snapshot. */
  static fresh(options: Options): Workspace {
    const settings = resolveSettings(options);
    return new Workspace(settings, settings.globs ?? []);
  }

  /** Goes on from `start`, with its globs and its flags. Flags that are given now win. */
  static started(options: Options): Workspace & { snapshot: Snapshot; journal: Journal } {
    const state = stateFolderOf(locate(options));
    const snapshot = readSnapshot(state);
    if (!snapshot)
      throw new Trouble(
        'no-snapshot',
        `There is no snapshot in ${state.name}. Run "logcheck start" before the tests, or check whole files with "logcheck scan".`,
      );
    const settings = resolveSettings({ ...withFlags(snapshot.flags, options), state: state.path });
    const globs = namesFiles(options) ? (settings.globs ?? []) : snapshot.globs;
    return new Workspace(settings, globs, snapshot) as Workspace & { snapshot: Snapshot; journal: Journal };
  }

  /** For work that needs no snapshot, but whose scopes an enclosing one must learn of. It covers that snapshot's logs too. */
  static enclosed(options: Options): Workspace {
    const settings = resolveSettings(withNearestState(options));
    return Workspace.inside(readSnapshot(stateFolderOf(settings)), settings, options);
  }

  /** As `enclosed`, for scopes in a test's process. They also take the flags of the `start` and the `run` around them, so as to agree with those. */
  static ofTests(options: Options): Workspace {
    const placed = withNearestState(options);
    const snapshot = readSnapshot(stateFolderOf(locate(placed)));
    const ofRun: Options = JSON.parse((options.env ?? process.env).LOGCHECK_RUN_FLAGS || '{}');
    return Workspace.inside(
      snapshot,
      resolveSettings(withFlags(snapshot?.flags ?? {}, withFlags(ofRun, placed))),
      options,
    );
  }

  private static inside(snapshot: Snapshot | undefined, settings: Settings, options: Options): Workspace {
    const own = settings.globs ?? [];
    const inherited = (namesFiles(options) ? [] : (snapshot?.globs ?? []))
      .filter((glob) => !own.some(({ text, base }) => text === glob.text && base === glob.base))
      .filter((glob) => !glob.implied && (own.length === 0 || !glob.negated))
      .map(({ text, base, verbatim }) => new Glob(text, base, true, false, verbatim));
    return new Workspace(settings, [...own, ...inherited], snapshot);
  }

  get state(): StateFolder {
    return stateFolderOf(this.settings);
  }

  now(): Position {
    return positionOf(Listing.take(this.request));
  }
}

export function namesFiles({ files }: Options): boolean {
  return files !== undefined && files.length > 0;
}

/** Options that are given win over the flags, and allowances add up. */
function withFlags(flags: Options, options: Options): Options {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return { ...flags, ...given, allow: [flags.allow ?? [], options.allow ?? []].flat() };
}

/** In a monorepo, `start` may have run in a folder above the package whose tests are running. */
export function withNearestState(options: Options): Options {
  if (options.state || (options.env ?? process.env).LOGCHECK_STATE) return options;
  const folders = [...foldersUp(locate(options).root)].map((folder) => join(folder, STATE_NAME));
  return { ...options, state: folders.find(holdsSnapshot) };
}

function stateFolderOf({ stateFolder, cwd }: Pick<Settings, 'stateFolder' | 'cwd'>): StateFolder {
  return new StateFolder(stateFolder, displayName(stateFolder, cwd, cwd));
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
