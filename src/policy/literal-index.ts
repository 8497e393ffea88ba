/** A literal is found by this many of its characters. */
const GRAM = 4;
const TABLE_BITS = 16;
/** More of a rule's literals than this would rule out little more. */
const GRAMS_PER_ENTRY = 4;

function slot(gram: number): number {
  return Math.imul(gram, 0x9e3779b1) >>> (32 - TABLE_BITS);
}

/** The last four characters, a byte of each, in which an ASCII capital is its small letter. */
function roll(gram: number, code: number): number {
  return (gram << 8) | (code & 255) | 32;
}

function slotsOf(literal: string): number[] {
  const slots: number[] = [];
  let gram = 0;
  for (let at = 0; at < literal.length; at++) {
    gram = roll(gram, literal.charCodeAt(at));
    if (at >= GRAM - 1) slots.push(slot(gram));
  }
  return slots;
}

const UNUSED = 0;
const WANTED = 1;
const SEEN = 2;

/**
 * Says in one pass over a text which of many entries it may satisfy, where an entry is literals that must all be there,
 * in any case. Each is filed under the four characters that it shares with the fewest others, so the cost does not grow
 * with their number.
 */
export class LiteralIndex {
  private readonly states = new Uint8Array(1 << TABLE_BITS).fill(UNUSED);
  private readonly buckets = new Map<number, { position: number; others: number[] }[]>();
  /** V8 walks a buffer several times as fast as a string that was sliced or joined. */
  private readonly bytes = Buffer.alloc(16_384);
  private readonly tooShort: number[] = [];

  constructor(entries: readonly (readonly string[])[]) {
    const slots = entries.map((literals) => literals.map(slotsOf).filter((own) => own.length > 0));
    const sharers = new Uint32Array(1 << TABLE_BITS);
    for (const one of slots.flat(2)) (sharers[one] as number)++;
    const byRarity = (a: number, b: number) => (sharers[a] as number) - (sharers[b] as number);
    slots.forEach((literals, position) => {
      // A literal of several words is told from its neighbours by its ends as well as by its rarest part.
      const rarest = literals.map((own) => own.toSorted(byRarity)[0] as number).sort(byRarity);
      const ends = literals.flatMap((own) => [own[0], own.at(-1)] as number[]).sort(byRarity);
      const [key, ...others] = [...new Set([...rarest, ...ends])].slice(0, GRAMS_PER_ENTRY);
      if (key === undefined) {
        this.tooShort.push(position);
        return;
      }
      for (const one of [key, ...others]) this.states[one] = WANTED;
      const bucket = this.buckets.get(key) ?? [];
      this.buckets.set(key, bucket);
      bucket.push({ position, others });
    });
  }

  /** The positions, in rising order, of all the entries that the text satisfies, and of a few that it does not. */
  candidates(text: string): readonly number[] {
    const { states, tooShort } = this;
    const hits = this.see(text);
    const found: number[] = [];
    for (const one of hits) {
      for (const { position, others } of this.buckets.get(one) ?? []) {
        let held = 0;
        while (held < others.length && states[others[held] as number] === SEEN) held++;
        if (held === others.length) found.push(position);
      }
    }
    for (const one of hits) states[one] = WANTED;
    if (found.length === 0) return tooShort;
    return found.length + tooShort.length === 1 ? found : found.concat(tooShort).sort((a, b) => a - b);
  }

  private see(text: string): number[] {
    const { states, bytes } = this;
    const hits: number[] = [];
    let gram = 0;
    for (let start = 0; start < text.length; start += bytes.length) {
      const length = bytes.write(text.slice(start, start + bytes.length), 'latin1');
      for (let at = 0; at < length; at++) {
        gram = roll(gram, bytes[at] as number);
        const one = slot(gram);
        if (states[one] !== WANTED) continue;
        states[one] = SEEN;
        hits.push(one);
      }
    }
    return hits;
  }
}
