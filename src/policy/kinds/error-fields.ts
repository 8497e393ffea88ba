import { scanJson } from '../../records/headers/json-scan';
import { undoEscapes } from '../../records/headers/logfmt-fields';
import { memoised } from '../../records/memo';
import { listed } from './root-exception';

/** The fields of a record by name, from JSON, logfmt or a dump. */
export type Fields = Readonly<Record<string, unknown>>;

const DEEPEST = 3;
const LONGEST_CHAIN = 20;
const LONGEST_LIST = 10;

/** Keys are compared in small letters and without separators. The earlier of two wins. */
const ROLES = {
  error:
    'err error exception exc ex e thrown throwable @x errormessage errormsg errmsg exceptionmessage excmessage exceptionerror exceptionexit exceptionthrow errors errs exceptions panic recover recovered failure errortext errorstring errorstr errtext errstr errorinfo exceptioninfo panicvalue fault',
  reason:
    'cause rootcause causedby reason errorreason failurereason errordetail errordetails errordescription exceptiondetails errorcause errorcausechain errorsources',
  detail: 'detail details description stderr classification',
  output: 'output out stdout',
  type: 'errorclass errortype errorkind errorname errtype exceptionclass exceptiontype exctype',
  trace: 'stack stacktrace errorstack errstack errorstacktrace exceptionstacktrace excinfo exctext traceback',
  status: 'status statuscode httpcode responsecode',
  code: 'errorcode errcode code sqlstate statecode grpccode grpcstatus grpcstatuscode rpcgrpcstatuscode exitcode exitstatus returncode errno rc signal',
};
type Role = keyof typeof ROLES | 'other';
const MEANINGS = new Map(
  Object.entries(ROLES).flatMap(([role, keys]) =>
    keys.split(' ').map((key, rank) => [key, { role: role as Role, rank }] as const),
  ),
);
/** Any other key goes by its end, such as `db_error`, `lastErr` or `upstream_status`. */
const ENDINGS: readonly (readonly [RegExp, Role])[] = [
  [/(?:[_.-](?:err|error|exception)|[a-z](?:Err|Error|Exception))$/, 'other'],
  [/status[_.-]?(?:code)?$/i, 'status'],
];

const meaningOf = memoised((key) => {
  const role = ENDINGS.find(([ending]) => ending.test(key))?.[1];
  return MEANINGS.get(key.toLowerCase().replace(/[_. -]/g, '')) ?? (role !== undefined && { role, rank: 99 });
});

/** Whether a field of this name says what went wrong. */
export function isErrorKey(key: string): boolean {
  const meaning = meaningOf(key);
  return meaning !== false && (meaning.role === 'error' || meaning.role === 'other');
}

/** What was sent to the application is not what went wrong in it. */
const NOT_ENTERED = /^(?:req|request|headers|body|params|query|args|user)$/i;
const NOTHING = /^(?:|-|null|<?nil>?|none|undefined|true|false|0|\{\}|\[\])$/i;

/** HTTP's, with or without its phrase, and gRPC's. */
const FAILING_STATUS =
  /^(?:[45]\d\d(?: [A-Z][A-Za-z_ ]+)?|CANCELLED|UNKNOWN|INVALID_ARGUMENT|DEADLINE_EXCEEDED|NOT_FOUND|ALREADY_EXISTS|PERMISSION_DENIED|RESOURCE_EXHAUSTED|FAILED_PRECONDITION|ABORTED|UNIMPLEMENTED|INTERNAL|UNAVAILABLE|DATA_LOSS|UNAUTHENTICATED)$/;

/** Every text that has one of the keys above holds this. */
export const FIELD_HINT =
  /(?:err|exc|\bex?|throw|@x|panic|recover|failure|\bfault|detail|description|classification|cause|reason|stack|trace|status|code|state|\brc|signal)[\w. ]{0,17}["']? ?[:=]/i;

/** A JSON record with none of these has no such key, however it is spelt, and no exception under another key. */
const JSON_HINTS = [
  /(?:err|exc|"ex?(?=")|throw|@x|panic|recover|failure|"fault|detail|description|classification|cause|reason|stack|trace|status|code|state|"rc|signal)[^"]{0,40}"\s*:/i,
  /(?:Error|Exception)"|\\u/,
];

export function mayTellFailure(text: string, isJson: boolean): boolean {
  if (isJson)
    return JSON_HINTS.some((hint) => hint.test(text)) || (text.includes('"msg"') && text.includes('"message"'));
  return (text.includes('=') || text.includes('{')) && FIELD_HINT.test(text);
}

/** What a record's fields say of its failure. */
export type Failure = Partial<Record<Role, unknown>>;

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function says(role: Role, value: unknown): boolean {
  if (typeof value === 'object')
    return value !== null && ['error', 'other', 'reason'].includes(role) && Object.keys(value).length > 0;
  const text = String(value);
  if (role === 'status') return FAILING_STATUS.test(text);
  if (role === 'code')
    return (
      /^(?![23]\d\d$|0+$|ok$)(?:-?\d{1,5}|0x[\da-f]{1,8}|[a-z_./:-]{2,60}|[a-z]+_\w{1,40}_[a-z]+|[a-z\d]{1,3}-?\d[a-z\d]{1,4})$/i.test(
        text,
      ) && !NOTHING.test(text)
    );
  return !NOTHING.test(text);
}

/** An exception that was logged under a key of no meaning, as among a call's arguments. */
function isException(value: unknown): boolean {
  return (
    isFields(value) &&
    typeof value.message === 'string' &&
    ('stack' in value ||
      /(?:Error|Exception)$/.test(`${[value.name, value.type].find((name) => typeof name === 'string')}`))
  );
}

/** Outer fields win over inner ones. */
export function failureIn(fields: Fields): Failure {
  const failure: Failure = {};
  const ranks: Partial<Record<Role, number>> = {};
  const visit = (object: Fields, depth: number) => {
    for (const key in object) {
      const value = object[key];
      const meaning = meaningOf(key);
      const rank = 100 * depth + (meaning ? meaning.rank : 0);
      if (meaning && rank < (ranks[meaning.role] ?? Number.POSITIVE_INFINITY) && says(meaning.role, value))
        [failure[meaning.role], ranks[meaning.role]] = [value, rank];
      if (typeof value !== 'object') continue;
      const thrown = !meaning && failure.error === undefined && [value].flat().find(isException);
      if (thrown) failure.error = thrown;
      if (isFields(value) && depth < DEEPEST && !NOT_ENTERED.test(key)) visit(value, depth + 1);
    }
  };
  visit(fields, 0);
  return failure;
}

function member(fields: Fields, names: RegExp): unknown {
  return Object.entries(fields).find(([key, value]) => names.test(key) && says('error', value))?.[1];
}

/** An error that was logged as an object or a list, as the text of its root. `type` is left out, as the record names it already. */
export function errorText(error: unknown, type: string | undefined, depth = 0): string {
  if (Array.isArray(error) && depth < LONGEST_CHAIN)
    return listed(error.map((item) => errorText(item, type, depth + 1)));
  if (!isFields(error)) return String(error);
  const inner = member(
    error,
    /^(?:cause|inner_?(?:exception|error)?|previous|err|error|errors|aggregateErrors|exceptions)$/i,
  );
  const message =
    member(error, /^(?:message|msg)$/i) ?? member(error, /^(?:(?:exc_)?value|details?|description|reason)$/i);
  const root = inner !== undefined && depth < LONGEST_CHAIN ? errorText(inner, undefined, depth + 1) : '';
  // An object with no message of its own, such as `{ code }`, is too little to stand for the whole.
  if (root !== '' && ((typeof inner === 'object' && !root.startsWith('{')) || message === undefined)) return root;
  const name = member(error, /^(?:(?:exc_)?type|name|kind|class(?:name)?|exception_?class)$/i);
  const parts = [name === type ? undefined : name, message, root].filter(
    (part) => typeof part === 'string' && part !== '',
  );
  if (parts.length > 0 || name !== undefined) return parts.join(': ');
  const plain = Object.entries(error).filter(([, value]) => typeof value !== 'object');
  if (plain.length > 0 || depth >= LONGEST_CHAIN) return JSON.stringify(Object.fromEntries(plain));
  return Object.entries(error)
    .slice(0, LONGEST_LIST)
    .map(([key, value]) => `${key}: ${errorText(value, undefined, depth + 1)}`)
    .join('; ');
}

/** The members of the object at `start`, even if it is cut off or other text follows it. */
export function jsonFields(text: string, start: number): Fields {
  try {
    return JSON.parse(text.slice(start, text.lastIndexOf('}') + 1));
  } catch {
    const fields: Record<string, unknown> = Object.create(null);
    scanJson(text, start, {
      enters: () => false,
      value(key, from, to) {
        if (text[from] === '{' && start < DEEPEST * 1000) fields[key] ??= jsonFields(text.slice(0, to), from);
        else fields[key] ??= unquoted(text.slice(from, to));
        return false;
      },
    });
    return fields;
  }
}

function unquoted(value: string): string {
  const quote = value[0];
  if (quote !== '"' && quote !== "'") return value;
  const inner = value.slice(1, value.length > 1 && value.endsWith(quote) ? -1 : undefined);
  return inner.includes('\\') ? undoEscapes(inner) : inner;
}

export const TRAILING_OBJECT = /(?<!\S)\{ ?"/;

/** A value without quotes runs up to the next key, as Rust's tracing and many hand-made messages write it. */
const PAIR = /(?<![^\s[({,])([\w.@-]{1,80})=("(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'|.*?(?=,? [\w.@-]{1,80}=|$))/g;

/** `matchAll` copies its pattern at each call, which takes longer than the search. */
function pairsIn(line: string): RegExpExecArray[] {
  const pairs = [];
  for (let pair = PAIR.exec(line); pair; pair = PAIR.exec(line)) pairs.push(pair);
  return pairs;
}

/** Those that may tell of a failure. */
export function pairFields(line: string): Fields {
  const fields: Record<string, unknown> = {};
  for (const [, key = '', value = ''] of pairsIn(line))
    if (meaningOf(key) || value.includes('\\n')) fields[key] ??= unquoted(value.trimEnd());
  return fields;
}

/**
 * The first line of a text record without the fields that follow its message, if one of them is an error. So
 * `failed user=ann err=EOF` has the message that it has in JSON. Pairs that stand among words are part of the message.
 */
export function withoutFields(line: string): string {
  if (!(line.includes('=') || line.endsWith('}')) || !FIELD_HINT.test(line)) return line;
  const object = line.search(TRAILING_OBJECT);
  if (object > 0 && line.endsWith('}')) {
    const { error, other } = failureIn(jsonFields(line, object));
    return (error ?? other) === undefined ? line : line.slice(0, object).trimEnd();
  }
  let start: number | undefined;
  let [end, hasError] = [0, false];
  for (const { 0: pair, 1: key = '', 2: value = '', index } of pairsIn(line)) {
    const isError = isErrorKey(key) && says('error', unquoted(value)) && /[A-Za-z]/.test(value);
    if (line.slice(end, index).trim() !== '') [start, hasError] = [undefined, false];
    if (isError ? !hasError : /^["']|^\S*$/.test(value.trimEnd()) && !isErrorKey(key)) start ??= index;
    else [start, hasError] = [undefined, false];
    hasError ||= isError && start !== undefined;
    end = index + pair.length;
  }
  const message = line.slice(0, start).trimEnd();
  return hasError && end === line.length && /[A-Za-z]{2}[^=]*$/.test(message) && !message.includes('=')
    ? message
    : line;
}

/** A key on a line of its own, as pino-pretty, Node's `inspect`, Julia and Erlang's reports write it. */
const DUMPED =
  /^[ \t]+["']?([A-Za-z][\w. ]{0,30}?)["']?(?::| =)(?: +|(?<==)\n +)(.*?),?$|^\*\* (Reason) for termination ==\s+\*\* (.*?)(?:,\s*\[\{.*)?$/gm;

/** The members of a nested object count as the outer one's, and an error that is an object is told by its message. */
export function dumpedFields(lines: string): Fields {
  const fields: Record<string, unknown> = Object.create(null);
  let open: string | undefined;
  for (const match of lines.matchAll(DUMPED)) {
    const [key, value] = [match[1] ?? match[3], match[2] ?? match[4]] as [string, string];
    if (value === '{' || value === '[') open ??= isErrorKey(key) ? key : undefined;
    else fields[open !== undefined && /^(?:message|msg)$/.test(key) ? open : key] ??= unquoted(value);
  }
  return fields;
}
