import { exceptionIn, isExceptionHead } from '../../records/traces/exceptions';
import { isFrame } from '../../records/traces/frames';
import { codesIn } from './codes';
import { templateOf } from './template';

export const LONGEST_LINE = 2000;

/** How a trace names the exception that caused the one above. Java's suppressed ones are indented with tabs, and do not count. */
const CAUSED_BY =
  /^ *(?:[Cc]aused by:|\[cause\]:|cause:(?= \w*Error\b)|\[previous exception\]|nested task error:)(.*)|(?:^ *| )---> (?!.*--->)(.*)|^\S+:\d+:in [`'][^'\n]*': (.* \([A-Z][\w:]*\))$/gm;
const CHAINED = /aused by:|cause\]?:|\[previous exception\]|task error:|---> |:in [`']/;
const PYTHON_LINK = /^(The above exception was the direct cause|During handling of the above exception).*/m;
/** How Node, pino, .NET and RxJava list the exceptions in a group. */
const GROUP = /\[errors\]: \[|"aggregateErrors": \[|\(Inner Exception #|CompositeException: /;
const GROUP_MEMBER = /^(?: *(?:\[cause\]:|Caused by:|---> \(Inner Exception #\d+\)|--->) |[\t |]*\|-- | +)(\w.*)/gm;
const PYTHON_MEMBER = /^ {4,}\| ([A-Za-z_][\w.]*(?:: .*)?)$/gm;
const GROUP_TYPE = /^[\w.]*(?:ExceptionGroup|Aggregate(?:Error|Exception))/;
const MOST_MEMBERS = 10;
const NAMES_CODE = /http|status|code|exit|\b[45]\d\d [a-z]+ /i;

/** A line that ends in a colon or a bracket, or only counts the errors below it. */
const ANNOUNCES = /[:{[=]$|\d (?:\w+ )?(?:error|failure|problem|issue)s?(?: (?:for|in) \S+| found| occurred)?$/;
const LIST_ITEM = /^[\s|]*[-*•] /;
/** From here on a message holds the data of one call, advice or another exception, and no more of what went wrong. */
const APPENDIX =
  /^\W*(?:(?:detail|hint|tip|help|possible solutions|where|position|line \d+|context|query|sql|param(?:eter)?s|call log|require stack|(?:build|session|system|driver) info|(?:trace|correlation|request) ?id|headers|http response headers|stack ?trace|suppressed|caused by|cause)\]?:|background on this|did you mean|at (?:\[source|[\w$./]+\()|during handling|the above exception|\(?inner exception)|^\s*(?:--->|<[!?a-z])/i;
/** Pydantic puts one after each error. */
const LINK = /^\s*For (?:further|more) information/;
/** Under the line of code that Ruby quotes. */
const CARETS = /^ *\^+[):\s]*$/;
const MOST_LINES = 30;

/** The first `lines` lines at `start`; and if they only announce, as by a colon, the lines or the list that they announce. */
export function statementAt(text: string, start: number, lines = 1): string {
  const said: string[] = [];
  for (const line of text.slice(start, start + 2 * LONGEST_LINE).split('\n', MOST_LINES)) {
    if (isFrame(line) || line.startsWith('Traceback (')) break;
    if (said.length > 1 && CARETS.test(line)) return said.slice(0, -1).join(' ').slice(0, LONGEST_LINE);
    if (line.trim() === '' || LINK.test(line)) continue;
    const last = said.at(-1);
    const follows =
      last === undefined || (said.length < lines && !APPENDIX.test(line)) || (said.length < 3 && ANNOUNCES.test(last));
    if (!follows && !(LIST_ITEM.test(last) && LIST_ITEM.test(line))) break;
    said.push(line.trim());
  }
  return said.join(' ').slice(0, LONGEST_LINE);
}

/** A message may take several lines, and its first may be the same for any failure, as a validator's or a command's is. */
export function messageAt(text: string, start: number): string {
  return statementAt(text, start, MOST_LINES);
}

/** Each kind of error in a group once, in an order that does not depend on which task failed first. */
export function listed(errors: readonly string[]): string {
  if (errors.length < 2) return errors[0] ?? '';
  const kinds = new Map(errors.slice(0, 10 * MOST_MEMBERS).map((error) => [templateOf(error), error]));
  return [...kinds.keys()]
    .sort()
    .slice(0, MOST_MEMBERS)
    .map((kind) => kinds.get(kind))
    .join('; ');
}

function membersOf(text: string): string | undefined {
  const isPython = text.includes('+-+--');
  if (!isPython && !GROUP.test(text)) return undefined;
  const members = [...text.matchAll(isPython ? PYTHON_MEMBER : GROUP_MEMBER)]
    .map(([, member]) => member as string)
    .filter((member) => (isPython || isExceptionHead(member)) && !GROUP_TYPE.test(member));
  return listed(members.map(plainException)) || undefined;
}

/** As `Type: message`, however its language words it, and without the place where it was thrown. */
function plainException(statement: string): string {
  return statement
    .replace(/^\[object\] \(([\w\\]+)\(code: -?\w+\): (.*?)\)?$/, '$1: $2')
    .replace(/^(?:\S+:\d+:in [`'][^']*': )?(.*) \(([A-Z][\w:]*(?:Error|Exception|::\w+))\)$/, '$2: $1')
    .replace(/^\*\* \(([\w.]+)\) /, '$1: ')
    .replace(/ (?:in|at) \S+\.php(?::| on line )\d+$| \{$|:$/, '');
}

/** Where a language puts the exception's type or place at the end of a line, that line is all of it. */
function thrownAt(text: string, start: number): string {
  const first = statementAt(text, start);
  return /^\[object\]|:in [`']|\.php(?::| on line )\d+$| \{$/.test(first) ? first : messageAt(text, start);
}

/** What stands after the type of the exception that a text is about. */
function messageOf(text: string, type: string | undefined): string | undefined {
  const second = text.indexOf('\n') + 1;
  // By far the commonest case, in which no other line need be looked at.
  if (second > 0 && text.startsWith(`${type}: `, second)) {
    const end = text.indexOf('\n', second);
    const message = text.slice(second + `${type}: `.length, end < 0 ? undefined : end);
    const isWhole = end < 0 || text.startsWith('\tat ', end + 1) || text.startsWith('    at ', end + 1);
    if (isWhole && /\S$/.test(message) && !ANNOUNCES.test(message) && !text.includes('File "'))
      return message.slice(0, LONGEST_LINE);
  }
  const thrown = exceptionIn(text);
  if (!thrown) return undefined;
  const statement = plainException(thrownAt(text, text.lastIndexOf(thrown.line)) || thrown.line);
  const at = statement.indexOf(thrown.type);
  if (at < 0 || thrown.type !== type) return statement;
  return statement.slice(at + type.length).replace(/^[:)\s]+/, '');
}

function lastCause(text: string): string | undefined {
  let link: RegExpExecArray | undefined;
  for (let next = CAUSED_BY.exec(text); next; next = CAUSED_BY.exec(text)) link = next;
  if (!link) return undefined;
  const said = (link[1] ?? link[2] ?? link[3] ?? '').trim();
  if (said !== '') return plainException(thrownAt(text, text.indexOf(said, link.index)) || said);
  // Rust lists the causes under the heading, the root last. Rails writes one there.
  const below = text.slice(link.index + link[0].length);
  const causes = /^(?:\n +\S.*)+/
    .exec(below)?.[0]
    .split('\n')
    .filter((line) => !isFrame(line));
  return causes?.at(-1)?.replace(/^ +(?:\d+: )?/, '') || plainException(statementAt(below, 0));
}

/** The type and message of the exception at the end of a chain. Undefined if the text holds no chain. */
export function chainedRoot(text: string, type: string | undefined): string | undefined {
  const lineEnd = text.indexOf('\n');
  if (lineEnd < 0) return undefined;
  if (text.includes('File "')) return pythonRoot(text, type);
  const root = membersOf(text) ?? (CHAINED.test(text) ? lastCause(text.slice(lineEnd)) : undefined);
  if (!root) return undefined;
  // A client's exception often has the status, and its root only says that a stream ended.
  const wrapper = text.slice(lineEnd + 1, Math.min(text.indexOf('\n', lineEnd + 1), lineEnd + LONGEST_LINE));
  const code = NAMES_CODE.test(wrapper) ? codesIn(wrapper).find((own) => !root.includes(own)) : undefined;
  return code === undefined ? root : `${root} (code=${code})`;
}

/** An exception that was being handled is often harmless in itself, so each one that its handler raised counts too. */
function pythonRoot(text: string, type: string | undefined): string | undefined {
  const [first = '', ...rest] = text.split(PYTHON_LINK, 2 * MOST_LINES);
  let root = membersOf(first) ?? (rest.length > 0 ? messageOf(first, undefined) : undefined);
  for (let link = 0; root && link < rest.length; link += 2) {
    if (!rest[link]?.startsWith('During')) continue;
    const [trace = '', own] = [rest[link + 1], link + 2 < rest.length ? undefined : type];
    const raised = membersOf(trace) || messageOf(trace, own) || own;
    if (raised) root = `${raised}, while handling ${root}`;
  }
  return root;
}

/** The message of the one exception in a text, with its type unless that is `type`, which the record names already. */
export function soleException(text: string, type: string | undefined, hasTrace: boolean): string | undefined {
  if (hasTrace || type !== undefined) return messageOf(text, type);
  const second = statementAt(text, text.indexOf('\n') + 1 || text.length);
  return isExceptionHead(second) || second.startsWith('** (') ? plainException(second) : undefined;
}
