import { closingQuote } from './tokens';

export interface JsonVisitor {
  /** Whether to look inside the object at this dotted path. */
  enters(path: string): boolean;
  /** Gets each value's place, quotes and brackets included. Returns true to stop. */
  value(path: string, start: number, end: number): boolean;
}

function skipBlank(text: string, start: number): number {
  let at = start;
  while (text.charCodeAt(at) <= 32 || text[at] === ',' || text[at] === ':') at++;
  return at;
}

/** The index after the value at `start`. A value that is cut off ends with the text. */
function valueEnd(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      at = closingQuote(text, at);
      if (at < 0) break;
      if (depth === 0) return at + 1;
    } else if (char === '{' || char === '[') depth++;
    else if (char === '}' || char === ']') {
      if (depth === 0) return at;
      if (--depth === 0) return at + 1;
    } else if (depth === 0 && (char === ',' || text.charCodeAt(at) <= 32)) return at;
  }
  return text.length;
}

/**
 * Visits the members of the object at `start` in order. Unlike JSON.parse it can stop early, sees the first of two
 * equal keys, and reads as much of a cut-off or damaged object as there is.
 */
export function scanJson(text: string, start: number, visitor: JsonVisitor): void {
  const prefixes = [''];
  let at = start + 1;
  while (prefixes.length > 0) {
    at = skipBlank(text, at);
    if (text[at] === '}') {
      prefixes.pop();
      at++;
      continue;
    }
    const keyEnd = text[at] === '"' ? closingQuote(text, at) : -1;
    if (keyEnd < 0) return;
    const path = prefixes[prefixes.length - 1] + text.slice(at + 1, keyEnd);
    at = skipBlank(text, keyEnd + 1);
    if (text[at] === '{' && visitor.enters(path)) {
      prefixes.push(`${path}.`);
      at++;
      continue;
    }
    const end = valueEnd(text, at);
    if (visitor.value(path, at, end)) return;
    at = end;
  }
}

/** How many brackets a piece of JSON opens, less those it closes. */
export function depthChange(text: string): number {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      at = closingQuote(text, at);
      if (at < 0) break;
    } else if (char === '{' || char === '[') depth++;
    else if (char === '}' || char === ']') depth--;
  }
  return depth;
}
