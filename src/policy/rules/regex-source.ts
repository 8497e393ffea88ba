/** What other languages write, and JavaScript would quietly read as plain letters. */
const FOREIGN: Readonly<Record<string, string | undefined>> = {
  '\\A': '^',
  '\\z': '$',
  '\\Z': '$',
  '\\h': '[ \\t]',
  '(?P<': '(?<',
  '[:alnum:]': 'A-Za-z\\d',
  '[:alpha:]': 'A-Za-z',
  '[:blank:]': ' \\t',
  '[:digit:]': '\\d',
  '[:lower:]': 'a-z',
  '[:punct:]': '!-/:-@\\[-`{-~',
  '[:space:]': '\\s',
  '[:upper:]': 'A-Z',
  '[:xdigit:]': '\\dA-Fa-f',
};
const STRUCTURE = /\\.|\[(?:\\.|[^\]\\])*\]|[()|]/gs;
const ANY = String.raw`(?:\.|\[\\s\\S\])`;
const LEADING_PADDING = new RegExp(String.raw`^(?:\^?(?:${ANY}\*\??|\((?:\?:)?${ANY}\*\??\))(?![?*+{]))+`);

/** Splits off the `(?i)` with which other languages ask for flags, and translates their other spellings. */
export function parseRegex(text: string): { source: string; flags: string } {
  const inline = /^\(\?([ims]{1,3})\)/.exec(text);
  const source = text
    .slice(inline?.[0].length ?? 0)
    .replace(/\\Q(.*?)(?:\\E|$)|\\.|\(\?P<|\[(?:\\.|\[:[a-z]+:\]|[^\]\\])*\]/gs, (token, quoted?: string) => {
      if (quoted !== undefined) return quoted.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
      if (!token.startsWith('[')) return FOREIGN[token] ?? token;
      return `[${token.slice(1).replace(/\[:[a-z]+:\]/g, (name) => FOREIGN[name] ?? name)}`;
    });
  // Without `u`, `\p{L}` would quietly mean the text "p{L}".
  return { source, flags: [...new Set(`m${inline?.[1] ?? ''}${/\\[pP]\{/.test(source) ? 'u' : ''}`)].join('') };
}

/** `.*` at either end changes nothing about whether a search succeeds, but a leading one makes it quadratic. */
export function withoutPadding(branch: string): string {
  return withoutLeadingPadding(branch).replace(/(?<=(?:^|[^\\])(?:\\\\)*)(?:\.\*\??)+\$?$/, '');
}

function withoutLeadingPadding(branch: string): string {
  const rest = branch.replace(LEADING_PADDING, '').replace(/^\.\+\??(?![?*+{])/, '.');
  const opening = /^\((?:\?:|(?!\?))/.exec(rest)?.[0];
  if (opening === undefined) return rest;
  const end = endOfGroup(rest);
  if (/[?*+{]/.test(rest.charAt(end + 1))) return rest;
  return opening + alternatives(rest.slice(opening.length, end)).map(withoutLeadingPadding).join('|') + rest.slice(end);
}

/** Where the group that opens a regex is closed. */
function endOfGroup(source: string): number {
  let depth = 0;
  for (const { 0: token, index } of source.matchAll(STRUCTURE)) {
    if (token === '(') depth++;
    else if (token === ')' && --depth === 0) return index;
  }
  return source.length;
}

/** Where the whole match is needed, a leading `.*` stays. It can begin only where a line does, and saying so makes it linear. */
export function anchored(branch: string): string {
  return /^(?:\((?:\?:|\?<\w+>)?\.\*\)|\.\*)(?![?*+{])/.test(branch) ? `^${branch}` : branch;
}

/** The top-level alternatives of a regex. */
export function alternatives(source: string): string[] {
  const found: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of source.matchAll(STRUCTURE)) {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    else if (token === '|' && depth === 0) {
      found.push(source.slice(start, index));
      start = index + 1;
    }
  }
  return [...found, source.slice(start)];
}

const ATOM = /\\(?:[xuc][\da-zA-Z]{1,4}|[pPuk][{<][^}>]*.|\d+|.)|\[(?:\\.|[^\]\\])*\]|./sy;
const QUANTIFIER = /(?:[*+?]|\{\d+,?\d*\})\??/y;
const PLAIN_ATOM = /^(?:\\[^\w\x80-\uffff]|[ -#%&',\-/-9:->@-Z_-z~])$/;

/** The character that an atom stands for, if it is one ASCII character; with `caseless`, also a class such as `[Oo]`. */
function characterOf(atom: string, caseless: boolean): string | undefined {
  if (PLAIN_ATOM.test(atom)) return atom.slice(-1);
  const [, character, again] = /^\[([ -[_-~])(\1)?\]$/i.exec(atom) ?? [];
  return caseless || again === undefined ? character : undefined;
}

/** The runs of plain text, and the insides of the groups, that every match of a regex with no top-level `|` goes through. */
function requiredParts(source: string, caseless: boolean): { texts: string[]; groups: string[] } {
  const [texts, groups] = [[''], [] as string[]];
  for (let at = 0; at < source.length; ) {
    ATOM.lastIndex = at;
    const rest = source.slice(at);
    const atom = rest[0] === '(' ? rest.slice(0, endOfGroup(rest) + 1) : (ATOM.exec(source)?.[0] as string);
    QUANTIFIER.lastIndex = at + atom.length;
    const quantifier = QUANTIFIER.exec(source)?.[0] ?? '';
    at += atom.length + quantifier.length;
    const required = !/^(?:[*?]|\{0+[,}])/.test(quantifier);
    const character = required ? characterOf(atom, caseless) : undefined;
    const inside = /^\((?:\?:|\?<\w+>|(?!\?))(.*)\)$/s.exec(atom)?.[1];
    if (required && inside !== undefined) groups.push(inside);
    if (character !== undefined) texts.push(texts.pop() + character);
    if (character === undefined || quantifier) texts.push('');
  }
  return { texts: texts.filter(Boolean).sort((a, b) => b.length - a.length), groups };
}

/** The texts that every match of a regex with no top-level `|` holds, longest first. */
export function requiredTexts(source: string): string[] {
  return requiredParts(source, false).texts;
}

/** Texts of which every match holds at least one if ASCII case is ignored, as long as can be found. */
export function triggersOf(source: string): string[] | undefined {
  const shortest = (texts: string[]) => Math.min(...texts.map(({ length }) => length));
  const best = alternatives(source).map((branch) => {
    const { texts, groups } = requiredParts(branch, true);
    const choices = [...texts.map((text) => [text]), ...groups.map(triggersOf).filter((own) => own !== undefined)];
    return choices.sort((a, b) => shortest(b) - shortest(a))[0];
  });
  return best.every((own) => own !== undefined) ? [...new Set(best.flat())] : undefined;
}
