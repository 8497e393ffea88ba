// biome-ignore-all lint/suspicious/noControlCharactersInRegex: UTF-16 is told from 8-bit text by its control bytes
import { isUtf8 } from 'node:buffer';

/** Every other byte of Latin text in UTF-16 is a NUL. */
const WITHOUT_NUL = /^[^\0]+|[^\0]{2,}/g;
const CONTROL = /[\x01-\x07\x0e-\x1a\x1c-\x1f]/;
/** Every other byte of kana is the digit 0, so a word needs two letters in a row. */
const WORD = /(?:[a-z]{2}[\w-]|[\w-][a-z]{2})[ :=\]"]|\d\d:\d\d/i;
const ASCII = /^[\t\n\r\x1b -~]*$/;
const LONGEST_UNDECIDED = 64;

/** Whether bytes, given as Latin-1, are 8-bit text rather than UTF-16 in a script that needs no NULs. */
function isNarrow(run: string): boolean {
  if (CONTROL.test(run) || !WORD.test(run)) return false;
  const whole = Buffer.from(run.replace(/[\xc0-\xff][\x80-\xbf]{0,2}$/, ''), 'latin1');
  return isUtf8(whole) || run.replace(/[\x80-\xff]/g, '').length >= 0.9 * run.length;
}

/** The first stretch that lines of 8-bit text do not interrupt, as UTF-16 need not go on at an even offset after them. */
export function firstWideStretch(bytes: Buffer): Buffer {
  if (!bytes.includes(0)) return bytes;
  let start = 0;
  for (const { index, 0: run } of bytes.toString('latin1').matchAll(/(?<![^\0])[^\0]{4,}\n/g)) {
    if (!isNarrow(run)) continue;
    if (index === 0) start = run.length;
    else if (index - start >= 16) return bytes.subarray(start, index);
  }
  return bytes.subarray(start);
}

/** Turns UTF-16 into UTF-8, and lets through the 8-bit text that another writer has put among it. */
export function utf16Transcoder(encoding: string): (bytes: Buffer) => Buffer {
  const bigEndian = encoding === 'utf-16be';
  const decoder = new TextDecoder(encoding);
  let held = '';
  /** What the last chunk ended with. */
  let last: 'nothing' | 'narrow' | 'wide' | 'nul' = 'nothing';
  let atLineStart = true;
  let odd = 0;
  return (bytes) => {
    const text = held + bytes.toString('latin1');
    const parts: Buffer[] = [];
    let from = 0;
    const wide = (to: number) => {
      if (to <= from) return;
      // A line feed at an odd offset shows that a byte was lost. Reading goes on from it.
      const feed = text.indexOf(bigEndian ? '\0\n' : '\n\0', from);
      if (feed >= 0 && feed < to && (odd + feed - from) % 2 === 1) {
        wide(feed);
        decoder.decode();
        odd = 0;
      }
      odd = (odd + to - from) % 2;
      const decoded = decoder.decode(Buffer.from(text.slice(from, to), 'latin1'), { stream: true });
      if (decoded !== '') atLineStart = decoded.endsWith('\n');
      parts.push(Buffer.from(decoded));
      last = text[to - 1] === '\0' ? 'nul' : 'wide';
      from = to;
    };
    const narrow = (start: number, end: number) => {
      wide(start);
      const stretch = text.slice(start, end);
      const short = atLineStart && ASCII.test(stretch) && stretch.endsWith('\n') && stretch.length > 1;
      if (!short && !isNarrow(stretch) && (last !== 'narrow' || atLineStart)) return false;
      parts.push(Buffer.from(stretch, 'latin1'));
      [from, last, atLineStart] = [end, 'narrow', stretch.endsWith('\n')];
      return true;
    };
    held = '';
    for (const { index, 0: run } of text.matchAll(WITHOUT_NUL)) {
      // The byte next to a NUL is the other half of a wide character.
      const start = index + Number(bigEndian && (index > 0 || last === 'nul'));
      const open = index + run.length === text.length;
      const end = index + run.lastIndexOf('\n', run.length - (bigEndian || open ? 1 : 2)) + 1;
      if (end > start) narrow(start, end);
      const rest = Math.max(start, end);
      if (!open || rest === text.length || narrow(rest, text.length)) continue;
      if (text.length - rest < LONGEST_UNDECIDED && ASCII.test(text.slice(rest)))
        [held, from] = [text.slice(rest), text.length];
    }
    // One byte at the start of a line may be either.
    if (from < text.length && text.at(-1) !== '\0' && (!bigEndian || text.at(-2) !== '\0')) {
      wide(text.length - 1);
      if (atLineStart) [held, from] = [text.slice(-1), text.length];
    }
    wide(text.length);
    return Buffer.concat(parts);
  };
}
