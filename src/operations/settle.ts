import type { Settings } from '../config/settings';
import { Listing, type ListingRequest } from '../sources/discovery/listing';
import type { Notice } from '../trouble';

const LONGEST_PAUSE_MS = 100;

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => realSetTimeout(resolve, ms));
}

/** Taken at load, before a test can swap in fake timers. */
const realSetTimeout = setTimeout;

/** Waits until no log has changed for `quietMs`. Gives a notice if they were still changing after `timeoutMs`. `streamed` says how much a command has printed. */
export async function settle(
  request: ListingRequest,
  { quietMs, timeoutMs }: Settings['settle'],
  streamed: () => number = () => 0,
): Promise<Notice | undefined> {
  if (quietMs === 0) return undefined;
  const look = () =>
    [streamed(), ...Listing.take(request).files.map((file) => [file.path, file.inode, file.end, file.mtime])].join(
      '\n',
    );
  const began = performance.now();
  let [seen, changedAt] = [look(), began];
  while (performance.now() - changedAt < quietMs) {
    if (performance.now() - began >= timeoutMs) {
      const message = `The logs were not quiet for ${quietMs / 1000}s within ${timeoutMs / 1000}s, so later lines are not checked. Stop the application first, or raise --settle-timeout.`;
      return { code: 'settle-timeout', message };
    }
    await sleep(Math.min(LONGEST_PAUSE_MS, quietMs / 2));
    const now = look();
    if (now !== seen) [seen, changedAt] = [now, performance.now()];
  }
  return undefined;
}
