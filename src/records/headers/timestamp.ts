const MONTH =
  '(?:Jan|Feb|M[aä]r|Apr|Ma[yi]|Jun|Jul|Aug|Sep|O[ck]t|Nov|De[cz]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[a-z]{0,6}\\.?';
const WEEKDAY = '(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]{0,6},? ';
const ZONE_NAMES =
  'UTC|GMT|[CEMPAN][SD]T|[CEWM]ES?T|BST|IST|JST|KST|MSK|HKT|SGT|HST|AK[SD]T|A[ECW][SD]T|NZ[SD]T|BRT|SAST|WIB|ICT|IDT';
const ZONE = `(?:Z| ?[+-]\\d\\d:?\\d\\d(?!\\d)|[+-]\\d\\d(?!\\d))?(?: (?:(?:${ZONE_NAMES})(?:[+-]\\d{4}|[+-]\\d\\d?(?::\\d\\d)?)?(?![\\w.$@#-])|[A-Z][a-z]{3,9}/[A-Z][\\w/]{2,30}(?=\\])))?`;
const FRACTION = '(?:[.,:]\\d{1,9})?';
const HALF_DAY = '(?:[ \\u202f]?[AaPp][Mm](?![\\w.$@#-]))?';
const FULL_DATE = '\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?';
const DATES = [
  FULL_DATE,
  '\\d\\d?[-/.]\\d\\d?[-/.]\\d{2,4}',
  '\\d\\d[-/]\\d\\d',
  `\\d\\d?[-/ ]${MONTH}(?:[-/ ]\\d{2,4})?`,
  `(?:\\d{4}[- ])?${MONTH}[- ] ?\\d\\d?(?:st|nd|rd|th)?(?:,? \\d{4})?`,
  '\\d{6}(?:\\d\\d)?',
].join('|');

// Every digit is `\d`: the sieve relies on one digit being as good as another.
const TIMESTAMP = new RegExp(
  [
    `(?:${WEEKDAY})?(?:${DATES})(?:T|,? {1,2}|[_:@-]| - | at )\\d\\d?[:.]\\d\\d(?:[:.]\\d\\d${FRACTION})?${HALF_DAY}${ZONE}(?: \\d{4}(?=\\]))?`,
    `\\d\\d?:\\d\\d(?::\\d\\d${FRACTION}${HALF_DAY}${ZONE}|[ \\u202f]?[AP]M\\b)`,
    `(?:${FULL_DATE}|(?:\\d{8}[T _-]?|\\d{6} )\\d{6}${FRACTION}Z?|\\d{10}(?:\\d{3}|\\.\\d{1,9})?)(?![\\w./-])`,
  ].join('|'),
  'y',
);

// `TIMESTAMP` takes as long to compile as a small check does to run. These two answer as it would for most logs.
const PLAIN_ISO =
  /\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d{1,9})?Z?(?=[\]\t]| (?:[[(<|b-oq-z]|- |INFO|DEBUG|ERROR|WARN|TRACE))/y;
const NAMED_START = new RegExp(`${WEEKDAY}|${MONTH}`, 'y');

/** The index just after the timestamp that starts at `at`, or -1. */
export function timestampEnd(line: string, at: number): number {
  const first = line.charCodeAt(at);
  if (first >= 48 && first <= 57) {
    PLAIN_ISO.lastIndex = at;
    if (PLAIN_ISO.test(line)) return PLAIN_ISO.lastIndex;
  } else {
    NAMED_START.lastIndex = at;
    if (!(first >= 65 && first <= 87 && NAMED_START.test(line))) return -1;
  }
  TIMESTAMP.lastIndex = at;
  return TIMESTAMP.test(line) ? TIMESTAMP.lastIndex : -1;
}

/** Where a line goes on after a leading timestamp, bracketed or not, and one space; or 0. */
export function afterLeadingTimestamp(line: string): number {
  const bracketed = line.charCodeAt(0) === 91;
  let end = timestampEnd(line, bracketed ? 1 : 0);
  if (end < 0 || (bracketed && line[end++] !== ']')) return 0;
  if (line[end] === ':') end++;
  if (end === line.length) return end;
  return line[end] === ' ' ? end + 1 : 0;
}

/** Whether text holds a time to the second or finer, which a second run would not write again. */
export function holdsTimestamp(text: string): boolean {
  return /\d:\d\d:\d\d|\d[T _]\d\d[.-]\d\d[.-]\d\d|\d{8}T\d{6}|(?<!\d)1[5-9]\d{8}(?:\d{3}){0,3}(?!\d)/.test(text);
}

/** Go's and PHP's plain loggers and syslog write such a timestamp, and then a sentence that may well start with "error". */
export function isFromPlainLogger(timestamp: string): boolean {
  return /^(?:\d{4}\/|\d\d-[A-Z][a-z]{2}-|[A-Z][a-z]{2} )[^.,]*$/.test(timestamp);
}
