import { isProse } from '../headers/prose';
import { timestampEnd } from '../headers/timestamp';
import { matchAt, spacesEnd } from '../headers/tokens';
import { LETTERS, type Vocabulary } from '../vocabulary';

/**
 * How much a text shows that it starts a line: not at all, as a `part` of a trace, as a `weak` header that a sentence
 * could hold too, or as a `strong` one.
 */
export const EVIDENCE = { none: 0, part: 1, weak: 2, strong: 3 } as const;

/** The start of a line that has the form of a prefix, and is one if the rest shows enough. */
export interface Tag {
  readonly length: number;
  /** '' if it names no writer. */
  readonly writer: string;
  readonly needs: number;
  /** It is a runner's, and so no field of a header. */
  readonly progress?: true;
}

const MAX_TOKENS = 5;
const TOKEN = /(?:\[[^\]]{1,120}\]|\([^)]{1,120}\)|[^\s"'`[(=,;]){1,120}(?=[ \t]|$)|={1,2}>(?= )/y;
const SEPARATOR = /^(?:[|│┃▏▕║>›»▸→:~-]|[-=>]{1,2}>|::|\|\||--)$/;
/** An arrow or an emoji may decorate a tag. */
const PICTURE = /^(?:[➤▶⚡]|[\ud83c-\ud83e][\udc00-\udfff])\ufe0f?$/;
const BAR = /[|│┃▏▕║]$/;
const HOST = /^[a-z][a-z\d]*(?:[-_.][a-z\d]+)*[-_.#][a-z]*\d[a-z\d]*$|^[a-z]+\d+$/;
/** A time or a counter, which changes from line to line. */
const NUMBER = /^[[(]? *\+?\d+[.:/][\d.:]*m?s?[\])]?:?$/;
/** What a program calls the things that it prints, as opposed to those who print them. */
const PAYLOAD =
  /^(?:actual|args|body|caller|cause|content|data|event|input|location|message|msg|output|param(?:eter)?s|payload|reason|record|req|request|res|response|source|usage|value)$/i;
/** What runners print with no line end: a spinner, the marks of tests that passed, or the name of the one that runs. */
const PROGRESS =
  /^(?:(?:\S{1,300}\.py )?[.·]{1,400}(?=[^\s./\\])|[⠀-⣿] |[A-Z][\w:]{0,200}#test_.{1,300}? = |test\w{0,200} (?:\S{1,300}|\(\S{1,300}\)) \.\.\. |\S{1,300}\.py::\w{1,200}(?:::\w{1,200})?(?:\[\S{0,300}\])? )(?!ERROR(?: +\[ *\d+%\])?$)/;

/** The tags that a line could start with, longest first. None reaches past `limit`. */
export function tagsOf(line: string, vocabulary: Vocabulary, limit: number): Tag[] {
  const progress = PROGRESS.exec(line)?.[0];
  if (progress) return [{ length: progress.length, writer: '', needs: EVIDENCE.weak, progress: true }];
  const tags: Tag[] = [];
  const indent = spacesEnd(line, 0);
  let [at, words, named, host, lettered, writer] = [indent, 0, false, false, false, ''];
  for (let count = 0; count < MAX_TOKENS && indent <= 8; count++) {
    const token = at < limit ? matchAt(TOKEN, line, at)?.[0] : undefined;
    if (token === undefined || at + token.length > limit) break;
    if (timestampEnd(line, at) > 0 || (token[0] === '[' && timestampEnd(line, at + 1) > 0)) break;
    const name = token.replace(/^[[(<{]+ *| *[\])>}:|]+$/g, '');
    if (vocabulary.find(name)?.wary === false || LETTERS[name]) break;
    if (count === 0 && PICTURE.test(token)) {
      at = spacesEnd(line, at + token.length);
      continue;
    }
    const enclosed = /^[^\s[(<{]*[[(<{].*[\])>}]:?$/.test(token);
    const separator = SEPARATOR.test(token);
    if (separator) {
      // A number and a bar start a line of quoted source.
      if (!lettered && (count > 0 || indent > 0 || !/[|│┃>]/.test(token))) break;
    } else if (!/[\p{L}\d]/u.test(name)) break;
    else if (enclosed || /[^\p{L}]/u.test(name)) named = true;
    else if (isProse(name) || PAYLOAD.test(name) || ++words > 2) break;
    lettered ||= enclosed || /\p{L}/u.test(name) || token.endsWith(':');
    host ||= HOST.test(token);

    const length = Math.min(at + token.length + 1, line.length);
    if (!NUMBER.test(token)) writer = line.slice(0, at + token.length) + (line[at + token.length] ?? ' ');
    const closed = separator ? named : /[:>›»]$/.test(token) || line[at + token.length] === '\t';
    const usual = enclosed || BAR.test(token) ? 'part' : closed || host ? 'weak' : 'strong';
    tags.unshift({ length, writer, needs: EVIDENCE[indent > 0 || !lettered ? 'strong' : usual] });
    at = spacesEnd(line, length);
    // Only a separator is set off by padding. Anything else behind it is an indented line.
    if (at > length && !SEPARATOR.test(matchAt(TOKEN, line, at)?.[0] ?? '') && !host) break;
  }
  return tags;
}
