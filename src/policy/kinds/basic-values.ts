// The values that release 0.1.0 knew. Its baselines hold templates made with exactly these, so add to values.ts instead.
import { memoised } from '../../records/memo';

export const WILDCARD = '<*>';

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
const NEIGHBOURS = /<\*>(?:(?:[.,:/_+-]|, |\]:)?<\*>)+/g;

/** Random tokens change between small letters, capitals and digits far more often than names do. */
export function looksRandom(token: string): boolean {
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

/** The text with `<*>` for each number, id, address, time and temporary path. */
export function withoutBasicValues(text: string): string {
  // With no compound value, taking out the numbers first changes nothing, and leaves text that has been seen before.
  return COMPOUND_HINT.test(text)
    ? withoutTokens(text.replace(COMPOUND, WILDCARD))
    : withoutKnownTokens(text.replace(NUMBER, WILDCARD));
}
