import { memoised } from '../../records/memo';

const NO_SLOTS = new Uint16Array(0);
const TABLE_SIZE = 65536;
const PIECE_LENGTH = 16_384;

/** The place in a table of each four characters in a row: a byte of each, with ASCII case ignored. */
function slotsOf(literal: string): number[] {
  const slots: number[] = [];
  for (let [at, gram] = [0, 0]; at < literal.length; at++) {
    gram = (gram << 8) | (literal.charCodeAt(at) & 255) | 32;
    if (at >= 3) slots.push(Math.imul(gram, 0x2c1b3c6d) >>> 16);
  }
  return slots;
}

/**
 * Says in one pass over a text which of many entries it may satisfy, where an entry is literals that must all be there,
 * in any case. Each is filed under the four characters that it shares with the fewest others, so the cost does not grow
 * with their number. The positions come in rising order, and may include a few that the text does not satisfy.
 */
export function literalIndex(entries: readonly (readonly string[])[]): (text: string) => readonly number[] {
  const grams = entries.map((literals) => literals.map(slotsOf).filter((own) => own.length > 0));
  const sharers = new Uint32Array(TABLE_SIZE);
  for (const slot of grams.flat(2)) (sharers[slot] as number)++;
  const byRarity = (a: number, b: number) => (sharers[a] as number) - (sharers[b] as number);

  // Constants of a closure, for which V8 compiles the loop below to much quicker code than for fields.
  /** 0 where no entry wants the slot, 1 where one does, 2 once the text has shown it. */
  const states = new Uint8Array(TABLE_SIZE);
  const bytes = Buffer.alloc(PIECE_LENGTH);
  const hits = new Uint16Array(TABLE_SIZE);
  /** For each entry that is filed under a slot: its position, and three more slots that it needs. */
  const buckets = new Map<number, number[]>();
  const tooShort: number[] = [];
  grams.forEach((literals, position) => {
    // A literal of several words is told from its neighbours by its ends as well as by its rarest part.
    const rarest = literals.map((own) => own.toSorted(byRarity)[0] as number).sort(byRarity);
    const ends = literals.flatMap((own) => [own[0], own.at(-1)] as number[]).sort(byRarity);
    const [key, ...more] = new Set([...rarest, ...ends]);
    if (key === undefined) {
      tooShort.push(position);
      return;
    }
    const others = [...more, key, key, key].slice(0, 3);
    for (const slot of [key, ...others]) states[slot] = 1;
    const bucket = buckets.get(key) ?? [];
    buckets.set(key, bucket);
    bucket.push(position, ...others);
  });

  /** As `slotsOf`, over a buffer, which V8 walks far sooner than a string that was sliced or joined. */
  const see = (length: number, before: number): number => {
    let count = before;
    let gram = 0;
    for (let at = 0; at < length; at++) {
      gram = (gram << 8) | (bytes[at] as number) | 32;
      const slot = Math.imul(gram, 0x2c1b3c6d) >>> 16;
      if (states[slot] !== 1) continue;
      states[slot] = 2;
      hits[count++] = slot;
    }
    return count;
  };

  const seeAll = (text: string, before: number): number => {
    let count = before;
    for (let start = 0; start < text.length; start += PIECE_LENGTH - 3) {
      count = see(bytes.write(text.slice(start, start + PIECE_LENGTH), 'latin1'), count);
    }
    return count;
  };
  const stateOf = (slot: number | undefined) => states[slot as number] as number;
  const forget = (count: number) => {
    for (let hit = 0; hit < count; hit++) states[hits[hit] as number] = 1;
  };
  const slotsOfFrames = memoised((frames) => {
    const count = seeAll(frames, 0);
    forget(count);
    return hits.slice(0, count);
  });

  return (text) => {
    // From its third line a record is mostly frames, which are long and the same each time.
    const frames = text.indexOf('\n', text.indexOf('\n') + 1);
    const known = frames < 0 ? NO_SLOTS : slotsOfFrames(text.slice(frames));
    for (let hit = 0; hit < known.length; hit++) {
      hits[hit] = known[hit] as number;
      states[known[hit] as number] = 2;
    }
    const count = seeAll(frames < 0 ? text : text.slice(0, frames + 3), known.length);
    const found: number[] = [];
    for (let hit = 0; hit < count; hit++) {
      const bucket = buckets.get(hits[hit] as number);
      if (bucket === undefined) continue;
      for (let at = 0; at < bucket.length; at += 4) {
        if (stateOf(bucket[at + 1]) + stateOf(bucket[at + 2]) + stateOf(bucket[at + 3]) === 6)
          found.push(bucket[at] as number);
      }
    }
    forget(count);
    if (found.length === 0) return tooShort;
    return found.length + tooShort.length === 1 ? found : found.concat(tooShort).sort((a, b) => a - b);
  };
}
