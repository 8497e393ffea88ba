import { WILDCARD, withoutBasicValues } from './basic-values';
import { keepingCodes } from './codes';
import { REDACTED } from './secrets';
import { withoutFurtherValues } from './values';

const LONGEST_MESSAGE = 8000;
const LONGEST_TEMPLATE = 1000;

/** The frames of a stack trace whose line breaks are escaped. They change whenever code moves. */
const INLINE_FRAMES =
  /(?:\\r)?\\n(?:(?: |\\t)+(?:at |File \\?"|from )|#0 |\[stacktrace\]|\[previous exception\]|goroutine \d).*/s;
/** Such as `[3f2b8c1e-…]`, which Rails puts before every line of a request, blank ones too. */
const ID_TAGS = /^(?:\[[\w-]{16,}\] *)+$/;

function generalise(message: string, withoutValues: (text: string) => string): string {
  const start = message.slice(0, LONGEST_MESSAGE);
  const text = (start.includes('\\n') ? start.replace(INLINE_FRAMES, '…') : start).replaceAll(REDACTED, WILDCARD);
  const template = withoutValues(text);
  const spaced = normalSpacing(hasWords(template) ? template : start);
  return spaced.length > LONGEST_TEMPLATE
    ? `${spaced
        .slice(0, LONGEST_TEMPLATE)
        .replace(/[\ud800-\udbff]$/, '')
        .trimEnd()}…`
    : spaced;
}

function withoutValues(text: string): string {
  return keepingCodes(text, (rest) => withoutFurtherValues(withoutBasicValues(rest)));
}

/**
 * A message with each part that varies from run to run replaced by `<*>`. Give it redacted text.
 * A message of values alone, such as "404", keeps them: they are all that tells it from others.
 */
export function templateOf(message: string): string {
  if (ID_TAGS.test(message) && isOnlyValues(message)) return '';
  // A rule would read these as its own marks.
  return generalise(message, withoutValues).replace(/<(name|empty)>/g, '[$1]');
}

/** The template that release 0.1.0 made, in which codes are values and host names are not. */
export function formerTemplateOf(message: string): string {
  return generalise(message, withoutBasicValues);
}

export function isOnlyValues(text: string): boolean {
  return !hasWords(withoutValues(text.slice(0, LONGEST_MESSAGE).replaceAll(REDACTED, WILDCARD)));
}

/** Composed and decomposed letters look the same, and file systems and editors differ in which they write. */
export function composed(text: string): string {
  return /[\u0300-\uffff]/.test(text) ? text.normalize('NFC') : text;
}

export function normalSpacing(text: string): string {
  return text.replace(/\s{2,}|[^\S ]/g, ' ').trim();
}

/** Whether a template says anything of its own. */
function hasWords(template: string): boolean {
  // Unicode classes are slow to compile, and most text needs none.
  return /[A-Za-z\d]/.test(template) || /[\p{L}\p{N}]/u.test(template);
}

/** Such a template would match unrelated records. */
export function isOnlyWildcards(template: string): boolean {
  return template.includes(WILDCARD) && !hasWords(template);
}

/** Whether `text` is `pieces` in order, with at least `gap` characters of anything between each two. */
export function fitsPieces(pieces: readonly string[], text: string, gap: number): boolean {
  const first = pieces[0] as string;
  if (pieces.length === 1) return text === first;
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (let index = 1; index < pieces.length - 1; index++) {
    const piece = pieces[index] as string;
    const found = text.indexOf(piece, at + gap);
    if (found < 0) return false;
    at = found + piece.length;
  }
  const last = pieces[pieces.length - 1] as string;
  return text.length - last.length >= at + gap && text.endsWith(last);
}

/** Tests text against a template in which `<*>` is any run without spaces. */
export function templateMatcher(template: string): (text: string) => boolean {
  const words = template.split(' ').map((word) => word.split(WILDCARD));
  return (text) => {
    const spaced = normalSpacing(text);
    let start = 0;
    for (const pieces of words) {
      const end = (spaced.indexOf(' ', start) + 1 || spaced.length + 1) - 1;
      if (start > spaced.length || !fitsPieces(pieces, spaced.slice(start, end), 1)) return false;
      start = end + 1;
    }
    return start > spaced.length;
  };
}
