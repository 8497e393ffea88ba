import { Content } from '../decoding/content';
import { type LogFile, SAMPLE_BYTES } from '../log-file';
import { append } from '../multimap';

/*
 * A ring buffer (`dmesg`, `docker logs --tail`) that is dumped again has lost its first lines, so its old end lies at
 * a lower offset, and there may be less of it left than a checkpoint's tail covers. A checkpoint therefore also holds
 * a rolling hash of each run of whole lines that ends at its place.
 */

/** No ring buffer is longer, and a large log that was simply overwritten must not be searched to its end. */
const SEARCH_BYTES = 64 * 1024 * 1024;
const MAX_SUFFIXES = 40;
const BASE = 0x01000193;

const keyOf = (length: number, hash: number) => `${length}:${(hash >>> 0).toString(36)}`;

/** The keys of `tail` and of its suffixes that start a line, for those that are `stamped`. Undefined if none is. */
export function suffixesOf(tail: Buffer, isStamped: (bytes: Buffer) => boolean): string | undefined {
  if (!isStamped(tail)) return undefined;
  // In UTF-16LE a NUL follows each line feed.
  const lineFeedBytes = tail.at(-1) === 0 ? 2 : 1;
  const keys: string[] = [];
  for (let at = tail.length - 1, hash = 0, power = 1; at >= 0; at--, power = Math.imul(power, BASE)) {
    hash = (hash + Math.imul(tail[at] as number, power)) | 0;
    const startsLine = tail[at - lineFeedBytes] === 10 && keys.length < MAX_SUFFIXES;
    if (at === 0 || (startsLine && (keys.length > 0 || isStamped(tail.subarray(at)))))
      keys.push(keyOf(tail.length - at, hash));
  }
  return keys.join(' ');
}

function markLength(head: Buffer): number {
  return /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?/.exec(head.toString('latin1', 0, 3))?.[0].length ?? 0;
}

/** The offsets of places in a later dump: where a whole tail ends, or else the longest suffix that the file starts with. */
export async function locateInDump<Place extends { readonly size: number; readonly suffixes?: string | undefined }>(
  file: LogFile,
  places: Iterable<Place>,
): Promise<Map<Place, number>> {
  const byKey = new Map<string, Place[]>();
  const tailHashes = new Set<number>();
  // Nearly every offset is dismissed by the hash's top bits, which is far quicker than asking a set.
  const filter = new Uint8Array(1 << 16);
  let limit = 0;
  for (const place of places) {
    for (const key of place.suffixes?.split(' ') ?? []) {
      append(byKey, key, place);
      limit = Math.max(limit, Math.min(place.size - 1, SEARCH_BYTES));
      if (!key.startsWith(`${SAMPLE_BYTES}:`)) continue;
      const hash = Number.parseInt(key.slice(key.indexOf(':') + 1), 36) | 0;
      tailHashes.add(hash);
      filter[hash >>> 16] = 1;
    }
  }
  const found = new Map<Place, number>();
  if (file.gzip || limit === 0) return found;

  const first = markLength(file.head);
  const window = new Uint8Array(SAMPLE_BYTES);
  let [rolled, leavingPower] = [0, 1];
  for (let count = 0; count < SAMPLE_BYTES; count++) leavingPower = Math.imul(leavingPower, BASE);
  const note = (key: string, offset: number) => {
    for (const place of byKey.get(key) ?? [])
      if (offset < place.size && (found.get(place) ?? 0) < first + SAMPLE_BYTES) found.set(place, offset);
  };
  const content = new Content(file);
  try {
    await content.read(first, Math.min(limit, file.end), (bytes, offset) => {
      let hash = rolled;
      for (let at = 0, length = offset - first + 1; at < bytes.length; at++, length++) {
        const [byte, slot] = [bytes[at] as number, length & (SAMPLE_BYTES - 1)];
        hash = (Math.imul(hash, BASE) + byte - Math.imul(window[slot] as number, leavingPower)) | 0;
        window[slot] = byte;
        if (length < SAMPLE_BYTES || (filter[hash >>> 16] === 1 && tailHashes.has(hash)))
          note(keyOf(Math.min(length, SAMPLE_BYTES), hash), first + length);
      }
      rolled = hash;
    });
  } finally {
    content.close();
  }
  return found;
}
