import { Content } from '../decoding/content';
import type { LogFile } from '../log-file';
import { append } from '../multimap';
import { HASH_BASE, SAMPLE_BYTES, suffixKey } from '../sample';
import type { Checkpoint } from './checkpoint';

/*
 * A ring buffer (`dmesg`, `docker logs --tail`) that is dumped again has lost its first lines, so its old end lies at
 * a lower offset, and there may be less of it left than a checkpoint's tail covers. A checkpoint therefore also holds
 * a rolling hash of each run of whole lines that ends at its place.
 */

/** No ring buffer is longer, and a large log that was simply overwritten must not be searched to its end. */
const SEARCH_BYTES = 64 * 1024 * 1024;

function markLength(head: Buffer): number {
  return /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?/.exec(head.toString('latin1', 0, 3))?.[0].length ?? 0;
}

/** The offsets of places in a later dump: where a whole tail ends, or else the longest suffix that the file starts with. */
export async function locateInDump(file: LogFile, places: Iterable<Checkpoint>): Promise<Map<Checkpoint, number>> {
  const byKey = new Map<string, Checkpoint[]>();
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
  const found = new Map<Checkpoint, number>();
  if (file.gzip || limit === 0) return found;

  const first = markLength(file.head);
  const window = new Uint8Array(SAMPLE_BYTES);
  let [rolled, leavingPower] = [0, 1];
  for (let count = 0; count < SAMPLE_BYTES; count++) leavingPower = Math.imul(leavingPower, HASH_BASE);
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
        hash = (Math.imul(hash, HASH_BASE) + byte - Math.imul(window[slot] as number, leavingPower)) | 0;
        window[slot] = byte;
        if (length < SAMPLE_BYTES || (filter[hash >>> 16] === 1 && tailHashes.has(hash)))
          note(suffixKey(Math.min(length, SAMPLE_BYTES), hash), first + length);
      }
      rolled = hash;
    });
  } finally {
    content.close();
  }
  return found;
}
