import type { Header } from '../headers/header';
import { continuesSentence } from '../headers/prose';
import { EVIDENCE } from '../prefixes/tags';
import { isCaret, isPlaceOfThrow } from '../traces/crashes';
import { isExceptionHead } from '../traces/exceptions';
import { isCaption, isLink } from '../traces/frames';
import type { Line } from './line';

const JSON_MESSAGE = /"(?:msg|message|event|body|text|@mt?|m)"\s*:/i;
const JSON_TIME = /"@?(?:time(?:stamp)?|ts|t|asctime|datetime|instant)"\s*:/i;
const CRASH_DETAIL = /\(\): |:\d+\b|\(core dumped|\*\*\* |0x[\da-f]{4}|^terminate called /;
const JOINED_LOGGER = /^[A-Z]+:[\w.]+:/;

/** Whether a header is more than a first word that is a level's name. */
export function isWholeRecord(header: Header): boolean {
  const { line, levelStart = 0, levelEnd } = header;
  if (header.stamped || header.format !== 'text' || header.crash) return true;
  return /^(?:\[[A-Z]+ *\]|[A-Z]+:)/.test(line.slice(levelStart, levelEnd + 1));
}

export const startsWithCapitalLevel = ({ line, levelStart }: Header) => levelStart === 0 && /^[A-Z]{4,} +\S/.test(line);

/** Whether the level is written as any sentence would have that word, as in `10:00:01 Error pages are cached`. */
export function isFirstWord({ line, levelStart, levelEnd }: Header): boolean {
  return levelStart !== undefined && /^[A-Z]?[a-z]+(?: [a-z]|$)/.test(line.slice(levelStart, levelEnd + 2));
}

/** How surely this text is the start of what a program wrote, when something stands before it. */
export function evidenceOf(line: Line): number {
  const { header, body } = line;
  if (line.runner) return /^\s*[✓✔√]/.test(body) ? EVIDENCE.strong : EVIDENCE.weak;
  if (line.frame) return line.indent > 0 || line.frame.heading ? EVIDENCE.strong : EVIDENCE.weak;
  if (header?.level !== undefined) return evidenceOfHeader(header, line.entry);
  const part = header || body.trimStart() === '{' || isExceptionHead(body) || isPlaceOfThrow(body) || isCaret(body);
  return part || isLink(body) || isCaption(body) ? EVIDENCE.part : EVIDENCE.none;
}

function evidenceOfHeader(header: Header, entry: boolean): number {
  const { line, format, levelEnd } = header;
  if (format === 'json') {
    if (!JSON_MESSAGE.test(line)) return EVIDENCE.part;
    return JSON_TIME.test(line) ? EVIDENCE.strong : EVIDENCE.weak;
  }
  if (format === 'logfmt') return / (?:msg|message)=/.test(line) ? EVIDENCE.strong : EVIDENCE.part;
  if (header.stamped || entry) return isFirstWord(header) ? EVIDENCE.part : EVIDENCE.strong;
  // A title may end in a crash's name, but has none of its details.
  if (header.crash && CRASH_DETAIL.test(line)) return EVIDENCE.strong;
  if (header.fields) return header.fields.logger && header.layout !== 'text' ? EVIDENCE.strong : EVIDENCE.weak;
  if (JOINED_LOGGER.test(line)) return EVIDENCE.strong;
  if (header.levelStart && /^[a-z]+ (?! )/.test(line.slice(header.levelStart, levelEnd + 2))) return EVIDENCE.part;
  return levelEnd >= line.length - 1 || continuesSentence(line, levelEnd) ? EVIDENCE.part : EVIDENCE.weak;
}

/** A property with its value, a short title, a list, what a Go test logged about itself, or a line of source. */
const DATA =
  /^(?:\w+:? ?(?:=|(?:["'`[{|>~<]|(?:-?[\d.]+|null|nil|true|false|[Nn]one|undefined)$))|\w+: .*,$|\w+ +\| +[\d.]+ +\||[A-Z]+(?: [A-Za-z]+)?$|[A-Z]+, [A-Za-z]|\w+_test\.go:\d+: )/;

/** Whether an indented line that starts with a level's name is likelier to be something else than a record. */
export function mayBeData(line: Line): boolean {
  return !line.header?.crash && DATA.test(line.body.trimStart()) && evidenceOf(line) < EVIDENCE.strong;
}
