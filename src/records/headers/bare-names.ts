import type { Vocabulary } from '../vocabulary';
import type { Header } from './header';
import { continuesSentence, isProse, isSentenceWord, isVerbBeforeObject } from './prose';
import { afterLeadingTimestamp, isFromPlainLogger } from './timestamp';
import { matchAt } from './tokens';

/** Up to six names or brackets, and the first level in capitals after them. */
const NAMES_THEN_LEVEL =
  /((?:(?:\[[^\]]{0,120}\]|[\w.$@#<>()/-]{1,120}) {1,40}(?:[-|] )?){1,6}?)(TRACE|DEBUG|INFO|WARN|WARNING|ERROR|SEVERE|FATAL|CRITICAL)(?=:? {1,40}\S)/y;
const FIELD_NEXT = / +(?:[-|] |\[|[\w.$]{1,200} +- )/y;

/** Whether the words before the level could be a thread, a logger and a function, rather than the start of a sentence. */
function areNames(words: string[], timestamp: string, fieldNext: boolean): boolean {
  const plain = words.filter((word) => /^[a-z]+$/i.test(word));
  const last = words.at(-1) as string;
  if (isVerbBeforeObject(last)) return false;
  // Python's logging and Log4j put a comma before the milliseconds, and their layouts nearly always have a level.
  if (/,\d{3}/.test(timestamp)) return plain.filter(isSentenceWord).length <= 1;
  if (plain.some(isSentenceWord)) return false;
  if (plain.length === 1) return plain[0] === last || fieldNext;
  return fieldNext || (plain.some((word) => /[a-z][A-Z]/.test(word)) && !isProse(plain[0] as string));
}

/**
 * Reads `10:00:01 Billing ERROR declined`, where the general reader takes the names for a sentence and stops. The
 * verdict rests on the words on both sides of the level.
 */
export function bareNamesHeader(line: string, vocabulary: Vocabulary): Header | undefined {
  const start = afterLeadingTimestamp(line);
  if (start === 0) return undefined;
  const match = matchAt(NAMES_THEN_LEVEL, line, start);
  if (!match) return undefined;
  const levelEnd = start + match[0].length;
  const timestamp = line.slice(0, start).replace(/^\[|\]?:? $/g, '');
  if (isFromPlainLogger(timestamp) || continuesSentence(line, levelEnd)) return undefined;
  const [, names = '', levelName = ''] = match;
  const words = names.match(/\[[^\]]*\]|[^ |-]\S*/g) ?? [];
  if (words.length === 0 || !areNames(words, timestamp, matchAt(FIELD_NEXT, line, levelEnd) !== null)) return undefined;
  const level = vocabulary.find(levelName)?.level;
  const logger = words.length === 1 ? words[0] : undefined;
  return { format: 'text', layout: 'text', level, stamped: true, role: 'opens', line, levelEnd, logger, timestamp };
}
