import { DOCKER_JSON } from '../records/prefixes/docker';
import { knownPrefix } from '../records/prefixes/known-prefixes';
import type { Syntax } from '../records/syntax';
import type { Kernel } from './kernel';
import { LITERAL, LONGEST_LITERAL } from './memory';
import { shownLines } from './verdict';

/** The commonest bytes of logs, the most common first. */
const BY_FREQUENCY = ' 0e1t2:"ao.rsin-354c6l789dmp,uf/=h_gb[]vw';

/** Bytes that a file holds if it holds the text, in UTF-8 or Windows-1252. */
function bytesOf(text: string): Buffer {
  const stretches = text.split(/[\x80-\u02ff\u2010-\u2122]/);
  return Buffer.from(stretches.reduce((a, b) => (b.length > a.length ? b : a))).subarray(0, LONGEST_LITERAL);
}

/** Marks where it stands in a block, for the kernel's next scan of that block. */
export function markLiteral(kernel: Kernel, literal: Buffer, start: number, end: number): void {
  const rarity = (at: number) => BY_FREQUENCY.indexOf(String.fromCharCode((literal[at] as number) | 32)) >>> 0;
  const [first = 0, second = first] = [...literal.keys()].sort((a, b) => rarity(b) - rarity(a));
  kernel.bytes.set(literal, LITERAL);
  kernel.markLiteral(start, end, literal.length, first, second);
}

/** What the user's level patterns and expectations look for. It may stand anywhere in a line, even inside a word. */
export class Literals {
  private readonly literals: Buffer[];
  /** Some pattern needs no literal, so each line must be tested. */
  readonly everywhere: boolean;

  constructor(
    private readonly syntax: Syntax,
    private readonly wanted: readonly string[],
  ) {
    const ofPatterns = syntax.levelPatterns.flatMap(({ pattern }) => pattern.triggers ?? ['']);
    // Docker escapes the signs in a literal.
    const escaped = ofPatterns.some((text) => /["\\<>&\t]/.test(text)) ? ['"log":'] : [];
    this.literals = [...new Set([...wanted, ...ofPatterns, ...escaped])].map(bytesOf);
    this.everywhere = this.literals.some(({ length }) => length === 0);
  }

  mark(kernel: Kernel, start: number, end: number): void {
    for (const literal of this.everywhere ? [] : this.literals) markLiteral(kernel, literal, start, end);
  }

  areIn(text: string): boolean {
    const { levelPatterns, vocabulary } = this.syntax;
    return shownLines(text).some((shown) => {
      const line = (DOCKER_JSON.test(shown) && knownPrefix(shown, vocabulary)?.body) || shown;
      if (levelPatterns.some(({ pattern }) => pattern.mayMatchInside(line))) return true;
      const lower = line.toLowerCase();
      return this.wanted.some((word) => lower.includes(word.toLowerCase()));
    });
  }
}
