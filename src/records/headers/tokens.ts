const ENDS_WORD = new Uint8Array(128);
for (const char of ' \t[](){}<>|,;:="!*') ENDS_WORD[char.charCodeAt(0)] = 1;

export const CLOSERS: Readonly<Record<string, string | undefined>> = { '[': ']', '(': ')', '<': '>', '{': '}' };
const DELIMITER = /[:|\t\]),;!*]| +[-|:](?: |$)| +\|/y;

/** The pattern must be sticky. */
export function matchAt(pattern: RegExp, line: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(line);
}

export function wordEnd(line: string, start: number): number {
  let at = start;
  for (; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code < 128 && ENDS_WORD[code] === 1) break;
  }
  return at;
}

/** Like `wordEnd`, but `shop::error` is one word, unless `::` separates fields, as in `pay::ERROR::declined`. */
export function pathEnd(line: string, start: number): number {
  let end = wordEnd(line, start);
  if (!line.startsWith('::', end) || isUpperCase(line[end - 1] ?? '')) return end;
  while (line.startsWith('::', end)) {
    const next = wordEnd(line, end + 2);
    if (line[next] === ':' && isUpperCase(line.slice(end + 2, next))) break;
    end = next;
  }
  return end;
}

export function spacesEnd(line: string, start: number): number {
  let at = start;
  while (line.charCodeAt(at) === 32) at++;
  return at;
}

/** The index of the bracket that closes the one at `start`, or -1. */
export function closingBracket(line: string, start: number, closer: string): number {
  const open = line.charCodeAt(start);
  const close = closer.charCodeAt(0);
  let depth = 0;
  for (let at = start; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code === open) depth++;
    else if (code === close && --depth === 0) return at;
  }
  return -1;
}

/** The index of the quote that closes the one at `start`, or -1. */
export function closingQuote(line: string, start: number): number {
  const quote = line[start] as string;
  for (let at = line.indexOf(quote, start + 1); at >= 0; at = line.indexOf(quote, at + 1)) {
    let before = at - 1;
    while (line.charCodeAt(before) === 92) before--;
    if ((at - before) % 2 === 1) return at;
  }
  return -1;
}

/** The index of the brace that closes the JSON object at `start`, or -1. */
export function closingBrace(line: string, start: number): number {
  let depth = 0;
  for (let at = start; at < line.length; at++) {
    const char = line[at];
    if (char === '{') depth++;
    else if (char === '}' && --depth === 0) return at;
    else if (char === '"') at = closingQuote(line, at);
    // A backslash outside a string shows that a cut has turned the quotes round.
    if (at < 0 || char === '\\') break;
  }
  return -1;
}

/** Whether punctuation at this index ends a field. */
export function isDelimiter(line: string, at: number): boolean {
  DELIMITER.lastIndex = at;
  return DELIMITER.test(line);
}

export function isUpperCase(word: string): boolean {
  return word === word.toUpperCase();
}

/** A dotted or CamelCase name, as opposed to a thread, a request id or an address. */
export function looksLikeLogger(name: string): boolean {
  return (
    name.length <= 300 &&
    /^#?(?:[A-Za-z_][\w$]*(?:(?:\.|::|\\)[A-Za-z_<][\w$>]*)+|[A-Z][a-z]+[A-Za-z]*)$/.test(name) &&
    !/Thread|Process/.test(name)
  );
}
