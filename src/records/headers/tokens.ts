const ENDS_WORD = new Uint8Array(128);
for (const char of ' \t[](){}<>|,;:="!*') ENDS_WORD[char.charCodeAt(0)] = 1;

export const CLOSERS: Readonly<Record<string, string | undefined>> = { '[': ']', '(': ')', '<': '>', '{': '}' };
const LONGEST_FIELD = 300;

export function wordEnd(line: string, start: number): number {
  let at = start;
  for (; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code < 128 && ENDS_WORD[code] === 1) break;
  }
  return at;
}

export function spacesEnd(line: string, start: number): number {
  let at = start;
  while (line.charCodeAt(at) === 32) at++;
  return at;
}

/** The index of the bracket that closes the one at `start`, or -1 when none does within a field's length. */
export function closingBracket(line: string, start: number, closer: string): number {
  const open = line.charCodeAt(start);
  const close = closer.charCodeAt(0);
  const limit = Math.min(line.length, start + LONGEST_FIELD);
  let depth = 0;
  for (let at = start; at < limit; at++) {
    const code = line.charCodeAt(at);
    if (code === open) depth++;
    else if (code === close && --depth === 0) return at;
  }
  return -1;
}

/** The index of the quote that closes the one at `start`, or -1. */
export function closingQuote(line: string, start: number): number {
  for (let at = line.indexOf('"', start + 1); at >= 0; at = line.indexOf('"', at + 1)) {
    let before = at - 1;
    while (line.charCodeAt(before) === 92) before--;
    if ((at - before) % 2 === 1) return at;
  }
  return -1;
}

export function isUpperCase(word: string): boolean {
  return word === word.toUpperCase();
}

/** A dotted or CamelCase name, as opposed to a thread, a request id or an address. */
export function looksLikeLogger(name: string): boolean {
  return (
    /^#?(?:[A-Za-z_][\w$]*(?:(?:\.|::|\\)[A-Za-z_<][\w$>]*)+|[A-Z][a-z]+[A-Za-z]*)$/.test(name) &&
    !/Thread|Process/.test(name)
  );
}
