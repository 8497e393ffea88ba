/** A literal is found by this many of its characters. */
const GRAM = 4;
const TABLE_BITS = 16;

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

/**
 * Says in one pass over a text which of many literals it may hold, in any case. Each literal is filed under the four
 * characters that it shares with the fewest others, so the cost does not grow with their number.
 */
export class LiteralIndex {
  private readonly filled = new Uint8Array(1 << TABLE_BITS);
  private readonly buckets = new Map<number, number[]>();
  private readonly tooShort: number[] = [];

  constructor(literals: readonly string[]) {
    const slots = literals.map(slotsOf);
    const sharers = new Uint32Array(1 << TABLE_BITS);
    for (const own of slots) for (const one of own) sharers[one] = (sharers[one] as number) + 1;
    slots.forEach((own, index) => {
      if (own.length === 0) {
        this.tooShort.push(index);
        return;
      }
      const rarest = own.reduce((best, one) => ((sharers[one] as number) < (sharers[best] as number) ? one : best));
      const bucket = this.buckets.get(rarest);
      if (bucket) bucket.push(index);
      else this.buckets.set(rarest, [index]);
      this.filled[rarest] = 1;
    });
  }

  /** The positions, in rising order, of all the literals that the text holds, and of a few that it does not. */
  candidates(text: string): readonly number[] {
    const { filled } = this;
    const hits: number[] = [];
    let gram = 0;
    for (let at = 0; at < text.length; at++) {
      gram = roll(gram, text.charCodeAt(at));
      const one = slot(gram);
      if (filled[one] !== 1) continue;
      filled[one] = 2;
      hits.push(one);
    }
    if (hits.length === 0) return this.tooShort;
    let found = this.tooShort;
    for (const one of hits) {
      filled[one] = 1;
      found = found.concat(this.buckets.get(one) as number[]);
    }
    return found.length > 1 ? found.sort((a, b) => a - b) : found;
  }
}
