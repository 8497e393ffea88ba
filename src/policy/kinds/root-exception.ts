import { exceptionIn, isExceptionHead } from '../../records/traces/exceptions';
import { isFrame } from '../../records/traces/frames';

export const LONGEST_LINE = 2000;

/** How a trace names the exception that caused the one above. Java's suppressed ones are indented with tabs, and do not count. */
const CAUSED_BY =
  /^ *(?:[Cc]aused by:|\[cause\]:|cause:(?= \w*Error\b)|\[previous exception\])(.*)|(?:^ *| )---> (?!.*--->)(.*)|^\S+:\d+:in [`'][^'\n]*': (.* \([A-Z][\w:]*\))$/gm;
const CHAINED = /aused by:|cause\]?:|\[previous exception\]|---> |:in [`']/;
const PYTHON_LINK = /^(?:The above exception was the direct cause|(During handling of the above exception))/m;
/** The first member of a Python exception group that is no group itself. */
const GROUP_MEMBER = /^ {4,}\| (?!\w*ExceptionGroup)([A-Za-z_][\w.]*(?:: .*)?)$/m;

/** A line that ends in a colon or a bracket, or only counts the errors below it. */
const ANNOUNCES = /[:{[=]$|\d (?:\w+ )?(?:error|failure|problem|issue)s?(?: (?:for|in) \S+| found| occurred)?$/;
const LIST_ITEM = /^[\s|]*[-*•] /;

/** The first `lines` lines at `start`; and if they only announce, as by a colon, the lines or the list that they announce. */
export function statementAt(text: string, start: number, lines = 1): string {
  const said: string[] = [];
  for (const line of text.slice(start, start + 2 * LONGEST_LINE).split('\n', 12)) {
    if (isFrame(line) || line.startsWith('Traceback (')) break;
    if (line.trim() === '') continue;
    const last = said.at(-1);
    const follows = last === undefined || said.length < lines || (said.length < 3 && ANNOUNCES.test(last));
    if (!follows && !(LIST_ITEM.test(last) && LIST_ITEM.test(line))) break;
    said.push(line.trim());
  }
  return said.join(' ').slice(0, LONGEST_LINE);
}

/** As `Type: message`, however its language words it, and without the place where it was thrown. */
function plainException(statement: string): string {
  return statement
    .replace(/^\[object\] \(([\w\\]+)\(code: -?\w+\): (.*?)\)?$/, '$1: $2')
    .replace(/^(?:\S+:\d+:in [`'][^']*': )?(.*) \(([A-Z][\w:]*(?:Error|Exception|::\w+))\)$/, '$2: $1')
    .replace(/^\*\* \(([\w.]+)\) /, '$1: ')
    .replace(/ (?:in|at) \S+\.php(?::| on line )\d+$| \{$|:$/, '');
}

/** What stands after the type of the exception that a text is about. */
function messageOf(text: string, type: string | undefined): string | undefined {
  const second = text.indexOf('\n') + 1;
  // By far the commonest case, in which no other line need be looked at.
  if (second > 0 && text.startsWith(`${type}: `, second)) {
    const end = text.indexOf('\n', second);
    const message = text.slice(second + `${type}: `.length, end < 0 ? undefined : end);
    if (/\S$/.test(message) && !ANNOUNCES.test(message) && !text.includes('File "'))
      return message.slice(0, LONGEST_LINE);
  }
  const thrown = exceptionIn(text);
  if (!thrown) return undefined;
  const statement = plainException(statementAt(text, text.lastIndexOf(thrown.line)) || thrown.line);
  const at = statement.indexOf(thrown.type);
  if (at < 0 || thrown.type !== type) return statement;
  return statement.slice(at + type.length).replace(/^[:)\s]+/, '');
}

function lastCause(text: string): string | undefined {
  let link: RegExpExecArray | undefined;
  for (let next = CAUSED_BY.exec(text); next; next = CAUSED_BY.exec(text)) link = next;
  if (!link) return undefined;
  const said = (link[1] ?? link[2] ?? link[3] ?? '').trim();
  if (said !== '') return plainException(statementAt(text, text.indexOf(said, link.index)) || said);
  // Rust lists the causes under the heading, the root last. Rails writes one there.
  const below = text.slice(link.index + link[0].length);
  const listed = /^(?:\n +\S.*)+/
    .exec(below)?.[0]
    .split('\n')
    .filter((line) => !isFrame(line));
  return listed?.at(-1)?.replace(/^ +(?:\d+: )?/, '') || plainException(statementAt(below, 0));
}

/** The type and message of the exception at the end of a chain. Undefined if the text holds no chain. */
export function chainedRoot(text: string, type: string | undefined): string | undefined {
  const lineEnd = text.indexOf('\n');
  if (lineEnd < 0) return undefined;
  if (text.includes('File "')) {
    const link = PYTHON_LINK.exec(text);
    const root = link ? messageOf(text.slice(0, link.index), undefined) : GROUP_MEMBER.exec(text)?.[1];
    // An exception that was being handled is often harmless in itself, so the last one counts too.
    return link?.[1] && root ? `${messageOf(text, type) || type}, while handling ${root}` : root;
  }
  return CHAINED.test(text) ? lastCause(text.slice(lineEnd)) : undefined;
}

/** The message of the one exception in a text, with its type unless that is `type`, which the record names already. */
export function soleException(text: string, type: string | undefined, hasTrace: boolean): string | undefined {
  if (hasTrace || type !== undefined) return messageOf(text, type);
  const second = statementAt(text, text.indexOf('\n') + 1 || text.length);
  return isExceptionHead(second) || second.startsWith('** (') ? plainException(second) : undefined;
}
