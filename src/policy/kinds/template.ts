import { memoised } from '../memo';
import { REDACTED } from './redact';

export const WILDCARD = '<*>';
const LONGEST_MESSAGE = 8000;
const LONGEST_TEMPLATE = 1000;

const MONTH =
  '(?:Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|Sep(?:t|tember)?|Oct(?:ober)?|(?:Nov|Dec)(?:ember)?)';
const WEEKDAY = '(?:(?:Mon|Fri|Sun)(?:day)?|Tue(?:sday)?|Wed(?:nesday)?|Thu(?:rsday)?|Sat(?:urday)?)';
const DAY = `(?:${WEEKDAY},? )?(?:${MONTH} {1,2}\\d\\d?|\\d\\d?[ /-]${MONTH})\\b(?:,?[ /-]\\d{4})?`;
const ZONE = '(?:UTC|GMT|[ECMP][SD]T|[CE]ES?T|WET|[BHIJKS]ST|(?:A[CEKW]|NZ)[SD]T|MSK)';
const CLOCK = `\\d\\d?:\\d\\d(?::\\d\\d(?:[.,]\\d+)?(?: ?[AP]M\\b)?| ?[AP]M\\b)(?:Z| ?[+-]\\d\\d:?\\d\\d)?(?: ${ZONE}\\b)?`;
const REST_OF_PATH = `[^\\s'"),;:\\]]*`;

/** Values that are more than one run of letters and digits. */
const COMPOUND = new RegExp(
  [
    '[\\da-fA-F]{8}(?:-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}',
    `(?<![\\w.])(?:/private)?(?:(?:/var)?/tmp|/var/folders|/dev/shm)/${REST_OF_PATH}`,
    `(?<!\\w)[A-Za-z]:[\\\\/](?:[^\\s'"]{0,100}[\\\\/]|Users[\\\\/][^'":]{1,60}AppData[\\\\/]+Local[\\\\/]+)?(?:Temp|TEMP|tmp)[\\\\/]${REST_OF_PATH}`,
    `(?<![\\w/.])/[\\w./-]{0,100}/_temp/${REST_OF_PATH}`,
    `\\b(?:${DAY}(?:[,:]? ?${CLOCK}(?: \\d{4})?)?|(?:\\d{4}-\\d\\d-\\d\\d[T ])?${CLOCK})`,
    '(?<![\\w.+-])[\\w.+-]{1,64}@[A-Za-z][\\w-]{0,60}(?:\\.[A-Za-z][\\w-]{0,60}){1,6}',
    '(?<=\\w@)[\\da-f]{5,8}\\b',
    // IPv6 and MAC addresses
    '(?<![\\w:])(?:(?=[a-f:]{0,30}\\d)(?:[\\da-f]{0,4}:){2,7}[\\da-f]{1,4}|(?:[\\dA-F]{2}:){5}[\\dA-F]{2})(?!\\w)',
    // The end of a Kubernetes pod's name
    '(?<=[a-z]-)(?=[a-z]{0,9}\\d)[\\db-z]{8,10}-[\\db-z]{5}(?![\\w-])',
    '(?<![\\w)\\]>-])[-+](?=\\d)',
  ].join('|'),
  'g',
);
/** Every compound value holds one of these. Looking for them is far quicker. */
const COMPOUND_HINT =
  /[-+@]|[/\\]_?(?:te?mp|TEMP|Temp|folders|shm)|:[\dA-Fa-f:]|Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec/;
const NUMBER = /\b\d+\b(?![µμ])/g;
const LONG_TOKEN = /(?<![\w+-])[\w+-]{12,}={0,2}/g;
const RUN_WITH_DIGIT = /(?<![A-Za-z\d])(?:[A-Za-z]*\d[A-Za-z\d]*(?:[µμ]s)?|[a-f]{12,}(?![A-Za-z]))/g;
const WORD_WITH_DIGIT =
  /^(?:utf(?:8|16|32)|sha(?:1|256|512)|md5|base(?:32|64)|ipv[46]|http[23]|oauth2|s3|ec2|k8s|i18n|l10n|log4j2?|slf4j|neo4j|x509|u?int(?:8|16|32|64)|float(?:32|64)|2fa|p2p|sqlite3|psycopg2|urllib3|boto3|python3)$/i;
const IDENTIFIER_WITH_DIGIT = /^(?:[A-Z]{0,3}[a-z]{3,}(?![a-z]))*[A-Z]?\d{1,3}(?:[A-Z][a-z]{2,}){1,}$/;
/** The frames of a stack trace whose line breaks are escaped. They change whenever code moves. */
const INLINE_FRAMES =
  /(?:\\r)?\\n(?:(?: |\\t)+(?:at |File \\?"|from )|#0 |\[stacktrace\]|\[previous exception\]|goroutine \d).*/s;
const NEIGHBOURS = /<\*>(?:(?:[.,:/_+-]|, |\]:)?<\*>)+/g;

/** Random tokens change between small letters, capitals and digits far more often than names do. */
function looksRandom(token: string): boolean {
  if (!/[A-Z]/.test(token) || !/[a-z]/.test(token)) return false;
  const inWords = (token.match(/[A-Z]?[a-z]{3,}|[A-Z]{4,}(?![a-z])/g) ?? [])
    .filter((word) => /[aeiouy]/i.test(word))
    .join('').length;
  const changes = token.match(/[a-z](?=[A-Z\d])|\d(?=[A-Za-z])/g)?.length ?? 0;
  return changes * 6 >= token.length && inWords * 2 < token.length;
}

function withoutTokens(text: string): string {
  return text
    .replace(LONG_TOKEN, (token) => (looksRandom(token) ? WILDCARD : token))
    .replace(RUN_WITH_DIGIT, (run) =>
      run.length > 1 && (WORD_WITH_DIGIT.test(run) || IDENTIFIER_WITH_DIGIT.test(run)) ? run : WILDCARD,
    )
    .replace(NEIGHBOURS, WILDCARD);
}

const withoutKnownTokens = memoised(withoutTokens);

/**
 * A message with each part that varies from run to run replaced by `<*>`. Give it redacted text.
 * A message of values alone, such as "404", keeps them: they are all that tells it from others.
 */
export function templateOf(message: string): string {
  const start = message.slice(0, LONGEST_MESSAGE);
  const text = (start.includes('\\n') ? start.replace(INLINE_FRAMES, '…') : start).replaceAll(REDACTED, WILDCARD);
  // With no compound value, taking out the numbers first changes nothing, and leaves text that has been seen before.
  const template = COMPOUND_HINT.test(text)
    ? withoutTokens(text.replace(COMPOUND, WILDCARD))
    : withoutKnownTokens(text.replace(NUMBER, WILDCARD));
  const spaced = normalSpacing(hasWords(template) ? template : start);
  return spaced.length > LONGEST_TEMPLATE
    ? `${spaced
        .slice(0, LONGEST_TEMPLATE)
        .replace(/[\ud800-\udbff]$/, '')
        .trimEnd()}…`
    : spaced;
}

/** The template of the messages that fit a written one, in which someone may have put a number in place of a `<*>`. */
export function generalised(template: string): string {
  return /\d/.test(template) ? templateOf(template) : template;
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
