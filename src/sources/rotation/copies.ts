import { liveLogsOf, withoutCompression } from '../discovery/rotated-names';
import { type Checkpoint, changed, hasHead, locateIn } from './checkpoint';
import { CheckpointIndex } from './checkpoint-index';
import { type Generation, hasNewBytes, isArchive } from './generation';

/**
 * The newest archive, if it is a copy of the live log that is still being made. It would take the live log's
 * checkpoint, and the live log would seem new. Whole lines with no time may have been written twice, so they are none.
 */
export async function unfinishedCopyIn(family: readonly Generation[]): Promise<Generation | undefined> {
  const [copy, live] = family.slice(-2);
  if (!copy || !live || isArchive(live) || copy.file.size === 0 || !hasHead(live.file, copy.end)) return undefined;
  const isOnlyOnce = (generation: Generation) => generation.end.stamped || endsInsideLine(generation);
  if (copy.file.gzip || !isOnlyOnce(copy) || !isOnlyOnce(live)) return undefined;
  // A copy that is too short to hold a time gets no checkpoint, so a file that ends at its own is an archive.
  if (!copy.end.stamped && changed([copy.end], [...copy.holds.keys()]).length === 0) return undefined;
  const { offsets } = await locateIn(live.file, [copy.end]);
  return offsets.size === 0 ? undefined : copy;
}

/** While a rotator copies or packs a file, its bytes are in two places. This leaves out the second. */
export async function withoutCopies(family: readonly Generation[]): Promise<Generation[]> {
  const packing = beingPacked(family);
  const rest = family.filter((generation) => !packing.has(generation));
  const copies = await heldByAnother(rest);
  return rest.filter((generation) => !copies.has(generation));
}

/** Archives whose originals still lie beside them. */
function beingPacked(family: readonly Generation[]): Set<Generation> {
  const plain = new Map(family.flatMap((one) => (one.file.gzip ? [] : [[one.file.path, one] as const])));
  const found = new Set<Generation>();
  for (const archive of family) {
    const { file, start, end } = archive;
    const original = file.gzip ? plain.get(withoutCompression(file.path)) : undefined;
    if (!original?.file.head.subarray(0, file.head.length).equals(file.head)) continue;
    // A live log may repeat bytes that have no time in them.
    if (liveLogsOf(original.file.path).length === 0 && !end.stamped) continue;
    found.add(archive);
    const offset = start && original.holds.get(start);
    if (offset !== undefined && offset > original.from) [original.start, original.from] = [start, offset];
  }
  return found;
}

function endsInsideLine({ file }: Generation): boolean {
  return !file.gzip && !file.tail.endsLine;
}

/** Archives with new bytes, all of which another generation holds too. */
async function heldByAnother(family: readonly Generation[]): Promise<Set<Generation>> {
  const copies = new Set<Generation>();
  const archives = new Map<Checkpoint, Generation>();
  for (const generation of family)
    if (isArchive(generation) && hasNewBytes(generation)) archives.set(generation.end, generation);
  if (archives.size === 0) return copies;

  const newest = family.findLast(isArchive);
  const halfCopied = newest && endsInsideLine(newest) ? newest.end : undefined;
  const index = new CheckpointIndex(archives.keys());
  for (const holder of family.toReversed()) {
    const fresh = hasNewBytes(holder);
    if (copies.has(holder) || (holder.file.gzip && !fresh)) continue;
    // Whole lines with no time may have been written twice, but not through a live log that nothing has touched.
    const isIdle = !isArchive(holder) && !fresh && holder.start?.mtime === holder.file.mtime;
    const isOnlyOnce = (end: Checkpoint) => end.stamped || isIdle || (end === halfCopied && !isArchive(holder));
    const ends = [...index.candidates(holder.file, holder.live)].filter((end) => end !== holder.end && isOnlyOnce(end));
    for (const end of (await locateIn(holder.file, ends)).offsets.keys()) copies.add(archives.get(end) as Generation);
  }
  return copies;
}
