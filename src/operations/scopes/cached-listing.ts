import { Glob, GlobSet, statIfThere } from '../../sources/discovery/glob';
import { Listing, type ListingRequest } from '../../sources/discovery/listing';
import { isWrittenSince, type Position, positionOf } from '../../sources/rotation/position';
import { LogFolders } from '../../state/log-folders';
import type { Workspace } from '../workspace';

/** Where the logs end, for a process that asks twice a test. It gives the same object for as long as nothing changes. */
export class CachedListing {
  request: ListingRequest;
  private readonly folders: LogFolders | undefined;
  private folderNames: string | undefined;
  private last: { listing: Listing; position: Position; folderTimes: [string, number | undefined][] } | undefined;

  /** With the id of a test `run`, the default glob is searched through the index that its processes share. */
  constructor(
    private readonly workspace: Workspace,
    run?: string,
  ) {
    const { request, state } = workspace;
    const implied = request.globs.wanted.find((glob) => glob.implied);
    this.request = request;
    if (implied && run !== undefined) this.folders = new LogFolders(implied, request.globs, state, run);
  }

  /** Unless it looks `everywhere`, it may not yet know of a new log far from the root and from all other logs. */
  now(everywhere = false): Position {
    const known = this.known(everywhere);
    if (known) return known;
    const listing = Listing.take(this.request);
    return this.keep(listing, positionOf(listing));
  }

  /** As `now`, but undefined if the logs would have to be opened. */
  known(everywhere: boolean): Position | undefined {
    if (this.folders) this.narrow(this.folders, everywhere);
    return this.last && this.isCurrent(this.last) ? this.last.position : undefined;
  }

  /** Takes a later look that a reader had. */
  keep(listing: Listing, position: Position): Position {
    const folderTimes = [...listing.folders.entries.keys()].map((folder): [string, number | undefined] => [
      folder,
      statIfThere(folder)?.ctimeMs,
    ]);
    const isSure =
      listing.steady &&
      listing.errors.length + listing.notices.length === 0 &&
      !folderTimes.some(([, mtime]) => mtime !== undefined && isWrittenSince({ mtime }, listing));
    this.last = isSure ? { listing, position, folderTimes } : undefined;
    return position;
  }

  private isCurrent({ listing, folderTimes }: NonNullable<typeof this.last>): boolean {
    return (
      folderTimes.every(([folder, time]) => statIfThere(folder)?.ctimeMs === time) &&
      listing.files.every(({ path, storedSize, mtime }) => {
        const stats = statIfThere(path);
        return stats?.size === storedSize && Math.abs(stats.mtimeMs - mtime) < 0.01;
      })
    );
  }

  private narrow(folders: LogFolders, everywhere: boolean): void {
    folders.refresh(everywhere);
    const names = [...folders.withLogs].join('\0');
    if (names === this.folderNames) return;
    const { request, state } = this.workspace;
    const named = request.globs.all.filter(({ implied }) => !implied);
    const found = [...folders.withLogs].map((folder) => new Glob('*.log', folder, true, true));
    this.request = { ...request, globs: new GlobSet([...found, ...named], state.path) };
    [this.folderNames, this.last] = [names, undefined];
  }
}
