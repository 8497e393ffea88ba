import type { RecordContent } from '../../records/record';
import { holdsTrace } from '../../records/traces/frames';
import {
  dumpedFields,
  errorText,
  type Failure,
  FIELD_HINT,
  type Fields,
  failureIn,
  jsonFields,
  mayTellFailure,
  pairFields,
  TRAILING_OBJECT,
} from './error-fields';
import { chainedRoot, LONGEST_LINE, messageAt, soleException, statementAt } from './root-exception';

/** Fields are looked for in this much of a record. */
const LONGEST_FIELDS = 256 * 1024;
/** An error that leaves it to the details, or to a command's output, to say what went wrong. */
const TERSE =
  /^(?:exit (?:status|code) \d+|bad request|unprocessable (?:entity|content)|internal(?: server)? error|validation (?:error|failed))$/i;
/** A first line that says nothing itself: it ends in a colon or an opening bracket, or is only a place, tags or stock words. */
const HEADING =
  /(?:[:{[]|=<)$|^in \S+(?: [\d:-]+)?$|^\w+ error .*:-?\d+\)\.$|^(?:\[[^\]]*\] *)+$|^\W*(?:(?:an?|the|un(?:handled|caught|expected|known)|internal|server|application|fatal|error|exception|rejection|failure|has|was|occurred|caught|thrown|details|something went wrong)(?:\W+|$))+$/i;
/** Lines that announce a dump are told by the message in it. */
const DUMPED_MESSAGE = /^[ \t]+["']?(?:message|msg)["']?: +["']?(.*?)["']?,?$/m;

/** The fields of a text record: pairs and a trailing object on its first line, and a dump below it. */
function textFields(first: string, below: string, dumps: boolean): Fields[] {
  const found: Fields[] = [];
  if (FIELD_HINT.test(first)) {
    const object = first.search(TRAILING_OBJECT);
    if (first.includes('=')) found.push(pairFields(object < 0 ? first : first.slice(0, object)));
    if (object >= 0) found.push(jsonFields(first, object));
  }
  if (dumps && FIELD_HINT.test(below)) found.push(dumpedFields(below));
  return found;
}

/** The value in which a structured record keeps a text of several lines that starts with `start`. */
function longerText(fields: Fields, start: string): string | undefined {
  return Object.values(fields).find(
    (value): value is string =>
      typeof value === 'string' &&
      value.includes('\n') &&
      (value.trimStart().startsWith(start) ||
        value.includes(`${start}\nTraceback (`) ||
        value.includes(`${start}\n  + Exception Group`)),
  );
}

/** `log.error({ message: error.message }, 'failed')` gives a record two messages. */
function secondMessage({ msg, message }: Fields, first: string): string | undefined {
  if (typeof msg !== 'string' || typeof message !== 'string') return undefined;
  return [msg, message].find((text) => !text.trimStart().startsWith(first));
}

function announced(text: string, message: string): string | undefined {
  const end = text.indexOf('\n', text.indexOf(message));
  if (end < 0 || !HEADING.test(message)) return undefined;
  return (message.endsWith('{') && DUMPED_MESSAGE.exec(text.slice(end))?.[1]) || statementAt(text, end + 1);
}

/** What the error field says. It may hold a whole trace. */
function stated(error: string, type: string | undefined): string {
  const said = error.includes('\n') && holdsTrace(error) ? soleException(error, type, true) : undefined;
  const text = said || (error.includes('\n') ? messageAt(error, 0) : error.trim().slice(0, LONGEST_LINE));
  return type !== undefined && text.startsWith(`${type}: `) ? text.slice(type.length + 2) : text;
}

/** The error, with its type and the reason for it where these are fields of their own. */
function errorIn(failure: Failure, exception: string | undefined): string {
  const { other, error = other, type } = failure;
  const said = error === undefined ? '' : errorText(error, exception);
  const reason = failure.reason ?? (TERSE.test(said) ? (failure.detail ?? failure.output) : undefined) ?? other;
  if (reason === undefined && type === undefined) return said;
  const why = reason === undefined ? '' : errorText(reason, exception);
  if (said.includes('\n') || (said === '' && why.includes('\n'))) return said || why;
  const isNewType = type !== undefined && type !== exception && !said.includes(`${type}`);
  return [isNewType && type, said, !said.includes(why) && why].filter(Boolean).join(': ');
}

/** The status and the code among the fields, unless the record says them anyway. */
function withCodes(cause: string, { status, code }: Failure, message: string): string {
  if (status === undefined && code === undefined) return cause;
  const isNew = (value: unknown) =>
    value !== undefined && !(typeof value === 'string' && /^\D+$/.test(value) && `${message} ${cause}`.includes(value));
  const codes = [isNew(status) && `status=${status}`, isNew(code) && code !== status && `code=${code}`]
    .filter((pair) => pair && !message.includes(pair))
    .join(' ');
  return codes !== '' && cause !== '' ? `${cause} (${codes})` : cause || codes;
}

/**
 * What tells two failures under one message apart: the root of a chain of exceptions, else the error field, else the
 * message of the exception, else the line that a heading announces, else a field of details. A status or code among the fields is added.
 */
export function causeOf(record: RecordContent, message = record.message): string | undefined {
  const body = record.body ?? record.text;
  const lineEnd = body.indexOf('\n');
  const isJson = record.format === 'json';
  // Most errors are one line with no field.
  if (lineEnd < 0 && !mayTellFailure(body, isJson) && !body.includes('\\n')) return undefined;

  const { exception, hasTrace } = record;
  const start = body.slice(0, LONGEST_FIELDS);
  const all = isJson
    ? [jsonFields(start, start.indexOf('{'))]
    : textFields(
        lineEnd < 0 ? start : start.slice(0, lineEnd),
        lineEnd < 0 ? '' : start.slice(lineEnd),
        start.includes('\n ') || start.includes('\n** '),
      );
  const failure: Failure =
    all.length === 1 ? failureIn(all[0] as Fields) : Object.assign({}, ...all.map(failureIn).reverse());
  const error = errorIn(failure, exception);
  const trace = typeof failure.trace === 'string' && failure.trace.includes('\n') ? failure.trace : undefined;
  const text = (all[0] && start.includes('\\n') ? longerText(all[0], message) : undefined) ?? trace ?? body;
  const cause =
    chainedRoot(error, exception) ||
    chainedRoot(trace ?? text, exception) ||
    (error !== '<' && error && stated(error, exception)) ||
    soleException(trace ?? text, exception, hasTrace) ||
    announced(text, message) ||
    (isJson || record.format === 'logfmt'
      ? statementAt(`${failure.detail ?? secondMessage(all[0] ?? {}, message) ?? ''}`, 0)
      : '');
  return withCodes(cause, failure, message) || undefined;
}
