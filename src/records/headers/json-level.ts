import { type Level, worse } from '../level';
import { withoutEscapes } from '../lines/clean';
import type { Syntax } from '../syntax';
import type { Vocabulary } from '../vocabulary';
import type { Header } from './header';
import { type JsonVisitor, scanJson } from './json-scan';
import { undoEscapes } from './logfmt-fields';
import { onScales, SCALES, type Scale } from './scales';

/** Which key decides when several hold a level. Lower wins, and among equals the first. */
const OWN_FIELD = 0;
const LEVEL_NAME = 1;
const NAME_BESIDE_NUMBER = 2;
const LEVEL_NUMBER = 3;
const OTHER = 4;
const DIALECT = 5;

interface Key {
  readonly precedence: number;
  readonly scales?: readonly Scale[];
  /** Text that the record must hold for this key to mean a level. */
  readonly beside?: RegExp;
}

const other = (...scales: Scale[]): Key => ({ precedence: OTHER, scales });
const LAGER_KEY = other();
const KEYS = new Map<string, Key>([
  ['level', { precedence: LEVEL_NAME, scales: [SCALES.pino, SCALES.monolog] }],
  ['levelname', { precedence: NAME_BESIDE_NUMBER }],
  ['level_name', { precedence: NAME_BESIDE_NUMBER }],
  ['log_level', LAGER_KEY],
  ['levelno', other(SCALES.python)],
  ['severity', other(SCALES.google)],
  ['severitynumber', other(SCALES.openTelemetry)],
  ['severity_number', other(SCALES.openTelemetry)],
  ...(
    'log.level loglevel lvl @l @level severitytext severity_text error_severity level.name level.levelstr ' +
    'record.level.name _meta.loglevelname messagetype @fields.level @fields.lvl @fields.levelname log-level levelstr leveldisplayname ' +
    'log.severity @severity sev'
  )
    .split(' ')
    .map((name): [string, Key] => [name, other()]),
  ['s', { precedence: DIALECT, beside: /"\$date"/ }],
  ['l', { precedence: DIALECT, beside: /"[Mm]"\s*:/ }],
  ['priority', { precedence: DIALECT, scales: [SCALES.syslog], beside: /"(?:MESSAGE|message|msg)"\s*:/ }],
  ['type', { precedence: DIALECT, beside: /"(?:message|msg|args)"\s*:/ }],
  ['status', { precedence: DIALECT, beside: /"(?:ddsource|ddtags|dd\.\w+)"\s*:/ }],
  ['context.loglevel', { precedence: DIALECT, scales: [SCALES.pino], beside: /"sequence"\s*:/ }],
  ['tags', { precedence: DIALECT, beside: /"type"\s*:\s*"log"/ }],
]);
const PARENTS = new Set(['log', 'level', 'record', 'record.level', '_meta', '@fields']);
const OWN_KEY: Key = { precedence: OWN_FIELD, scales: [SCALES.pino, SCALES.monolog, SCALES.syslog] };

const SPELLED_KEY = other();

/** Libraries that keep their own keys apart from the user's put a sign before them, as in `_logLevel`. */
function spelledKey(path: string): Key | undefined {
  return path.charCodeAt(0) < 97 && /^[_@$]{1,2}(?:log[_-]?)?(?:level|severity)$/i.test(path) ? SPELLED_KEY : undefined;
}

/** A key, what may stand between it and its value, and how the value starts. */
export const valued = (keys: string, ...starts: string[]) =>
  keys.split(' ').flatMap((key) => starts.map((start) => String.raw`${key}[\\"' \t:]*${start}`));

/** Numbers that may be a warning or worse on some key's scale. */
export const JSON_LEVEL_TRIGGERS = [
  // A name that is cut after its first letter
  ...valued('level severity', '[wefc][^a-z]'),
  ...valued('level', '[04-9]', String.raw`3\d\d`, '[1-3][^0-9]'),
  ...valued('loglevel', '[4-9]'),
  ...valued('levelno severity', '[3-9]'),
  ...valued('severitynumber severity_number', '1[3-9]', '2[0-4]'),
  ...valued('priority', '[0-4]'),
];

/** Every record with a level has one of these. */
export const JSON_KEY_TRIGGERS = [
  ...'level levelname level_name loglevel levelno lvl severity severitytext severity_text'
    .split(' ')
    .map((key) => String.raw`${key}[\\"']`),
  '"@[lt]":',
  '"$date"',
];

class LevelSearch implements JsonVisitor {
  level: Level | undefined;
  precedence = Number.POSITIVE_INFINITY;
  end = 0;

  constructor(
    private readonly text: string,
    private readonly vocabulary: Vocabulary,
    private readonly levelField: string | undefined,
  ) {}

  enters(path: string): boolean {
    // Roarr puts its context first. Any other library's is a payload.
    if (path === 'context' && this.text.startsWith('{"context"')) return true;
    return PARENTS.has(path) || (this.levelField?.startsWith(`${path}.`) ?? false);
  }

  value(path: string, start: number, end: number): boolean {
    const key = path === this.levelField ? OWN_KEY : (KEYS.get(path.toLowerCase()) ?? spelledKey(path));
    if (!key || key.precedence >= this.precedence) return false;
    const raw = this.text.slice(start, end);
    const numeric = /^"?-?\d+(?:\.\d+)?(?:[eE]\+?\d)?"?$/.test(raw);
    const precedence = numeric && key.precedence === LEVEL_NAME ? LEVEL_NUMBER : key.precedence;
    const level = precedence < this.precedence ? this.read(raw, key, numeric) : undefined;
    if (!level || key.beside?.test(this.text) === false) return false;
    this.level = level;
    this.precedence = precedence;
    this.end = end;
    return precedence <= (this.levelField === undefined ? LEVEL_NAME : OWN_FIELD);
  }

  private read(raw: string, key: Key, numeric: boolean): Level | undefined {
    if (raw.length > 200) return undefined;
    if (raw.startsWith('[')) {
      const tags = key.precedence === DIALECT ? raw.split('"').map((tag) => this.vocabulary.find(tag)) : [];
      return tags.map((tag) => (tag?.wary ? undefined : tag?.level)).reduce(worse, undefined);
    }
    const text = raw.replace(/^"|"$/g, '');
    if (!numeric) {
      const name = text.includes('\\') ? withoutEscapes(undoEscapes(text)) : text;
      if (key.precedence !== DIALECT || name.length === 1) return this.vocabulary.inField(name);
      const known = this.vocabulary.find(name);
      return /^D\d$/.test(name) ? 'debug' : known?.wary ? undefined : known?.level;
    }
    return (
      this.vocabulary.find(String(Number(text)))?.level ??
      onScales(Number(text), key.scales ?? []) ??
      this.smallNumber(Number(text), key)
    );
  }

  /** Small numbers run in opposite directions in different libraries, so they count only in a record that shows its origin. */
  private smallNumber(value: number, key: Key): Level | undefined {
    if (key.precedence !== LEVEL_NAME && key !== LAGER_KEY) return undefined;
    if (key === LAGER_KEY)
      return /"source" *:/.test(this.text) && /"data" *:/.test(this.text) ? onScales(value, [SCALES.lager]) : undefined;
    if (this.text.includes('"short_message"')) return onScales(value, [SCALES.syslog]);
    return this.text.includes('"reqId"') ? onScales(value, [SCALES.nextcloud]) : undefined;
  }
}

function levelWithoutKey(text: string, vocabulary: Vocabulary): Level | undefined {
  // CLEF leaves out the level of an information event.
  if (/^\s*\{\s*"@t"/.test(text)) return 'info';
  if (!/^\s*\{\s*"resourceLogs"/.test(text)) return undefined;
  // An OpenTelemetry export holds a batch of records in one object, which is as bad as its worst.
  let level: Level | undefined;
  for (const [, name, number] of text.matchAll(/(?<!\\)"severity(?:Text"\s*:\s*"(\w+)|Number"\s*:\s*(\d+))/g)) {
    level = worse(level, name ? vocabulary.inField(name) : onScales(Number(number), [SCALES.openTelemetry]));
  }
  return level;
}

/** Reads the level of the JSON object that `text` starts with, whole or cut off. */
export function jsonHeader(text: string, syntax: Syntax): Header {
  const search = new LevelSearch(text, syntax.vocabulary, syntax.levelField);
  scanJson(text, text.indexOf('{'), search);
  const level = search.level ?? levelWithoutKey(text, syntax.vocabulary);
  return { format: 'json', layout: 'json', level, stamped: true, role: 'opens', line: text, levelEnd: search.end };
}
