import { cleanLine } from './clean';
import { onScales, SCALES } from './headers/scales';
import type { Level } from './level';
import type { Vocabulary } from './vocabulary';

/** A line of an application inside the envelope of whatever collected it. */
export interface Wrapped {
  readonly name: string;
  /** Which writer the line is from. Writers interleave, so each has its own records. */
  readonly lane: string;
  readonly body: string;
  /** Whether the envelope is text that a reader of the report would want to see. */
  readonly shown: boolean;
  /** The collector split a long line, and the rest follows. */
  readonly partial?: boolean;
  readonly level?: Level | undefined;
  readonly logger?: string | undefined;
  readonly timestamp?: string | undefined;
}

const COMPOSE = /^(?:([A-Za-z][\w.-]{0,100}) {1,80}\||\[(pod\/[^\]\s]{1,400})\])(?: |$)/;
/** Turborepo's `package:task:` and BuildKit's `#step seconds`. */
const TASK =
  /^(?:((?:@[\w.-]{1,80}\/)?[a-z][\w.-]{0,80}):(?:test|dev|start|serve|build|e2e)(?::[a-z\d]{1,20})?:|(#\d{1,4}) \d{1,6}\.\d{1,3})(?: |$)/;
/** Tools that copy Docker's records sort their keys or add some, but these alone come before `log`. */
const REORDERED_DOCKER =
  /^\{(?:"(?:stream|time|date|_p|logtag)": ?(?:"[^"]{0,40}"|[\d.]{1,24}), ?|"attrs": ?\{[^{}]{0,4000}\}, ?){0,5}"log": ?"/;
const CRI = /^\d{4}-\d\d-\d\dT[\d:.]{8,18}(?:Z|[+-]\d\d:\d\d) (stdout|stderr) ([FP])(?: |$)/;
const CI_TIMESTAMP =
  /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.(?:\d{7}|\d{9})Z(?: |$)|^\[\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z\](?: |$)/;
const SYSLOG =
  /^(?:<(?<priority>\d{1,3})>)?(?<timestamp>[A-Z][a-z]{2} [ \d]?\d \d\d:\d\d:\d\d(?:\.\d{1,6})?|\d{4}-\d\d-\d\dT[\d:.]{8,15}[+-]\d\d:?\d\d) (?:(?<host>[\w.-]{1,100}) )?(?:(?:kern|user|mail|daemon|auth|authpriv|syslog|cron|local\d)\.(?<severity>[a-z]+) )?(?<logger>[\w./@()-]{1,100})(?:\[\d+\])?:(?: |$)/;
const SYSLOG_5424 =
  /^<(?<priority>\d{1,3})>1 (?<timestamp>\S{1,40}) (?<host>\S{1,255}) (?<logger>\S{1,48}) \S{1,128} \S{1,32} (?:-|(?:\[(?:[^\]\\]|\\.){0,2000}\]){1,20}) ?\ufeff?/;
const SYSLOG_PRIORITY = /^<(?<priority>\d{1,3})>(?=[A-Z][a-z]{2} [ \d]\d |\d)|^<(?<high>[89]|\d\d\d?)>/;

/** A line whose first key is not `log` may be an application's own record, with a level beside the text. */
function isDockerJson(line: string): boolean {
  if (line.startsWith('{"log":"')) return true;
  return REORDERED_DOCKER.test(line) && !/[{,] ?"[^"\\]{0,40}(?:level|lvl|sev)[^"\\]{0,40}": ?["\d]/i.test(line);
}

function dockerJson(line: string): Wrapped | undefined {
  let entry: { log?: unknown; stream?: unknown };
  try {
    entry = JSON.parse(line);
  } catch {
    // Cut off while Docker was writing it: what there is of the line is still judged.
    const rest = line.replace(REORDERED_DOCKER, '');
    if (/"\s*,\s*"(?!stream|time|attrs)/.test(rest.replace(/\\./g, ''))) return undefined;
    const text = /^(.*?)(?:(?<!\\)".*)?$/.exec(rest)?.[1] ?? '';
    entry = { log: `${text.replace(/\\[nr]$/, '').replace(/\\(["\\])/g, '$1')}\n`, stream: 'stdout' };
  }
  const { log, stream } = entry;
  if (typeof log !== 'string' || typeof stream !== 'string') return undefined;
  return {
    name: 'docker',
    lane: stream,
    body: cleanLine(log.replace(/\r?\n$/, '')),
    shown: false,
    partial: !log.endsWith('\n') && log.length >= 4096,
  };
}

function syslog(line: string, vocabulary: Vocabulary): Wrapped | undefined {
  const match = SYSLOG.exec(line) ?? (line[0] === '<' ? (SYSLOG_5424.exec(line) ?? SYSLOG_PRIORITY.exec(line)) : null);
  if (!match?.groups) return undefined;
  const { priority = match.groups.high, severity, host, logger, timestamp } = match.groups;
  // `TIME ERROR shop:` and `TIME app.ERROR:` are headers, not a host and a program.
  const namesLevel = vocabulary.find(host ?? '') || vocabulary.find(logger?.split('.').pop() ?? '')?.wary === false;
  if (priority === undefined && (namesLevel || host === undefined || host.length === 1)) return undefined;
  const level =
    priority === undefined ? vocabulary.find(severity ?? '')?.level : onScales(Number(priority) % 8, [SCALES.syslog]);
  return {
    name: 'syslog',
    lane: `${host} ${logger}`,
    body: line.slice(match[0].length),
    shown: true,
    level,
    logger,
    timestamp,
  };
}

/** Peels off one envelope, if the line has one. */
export function unwrap(line: string, vocabulary: Vocabulary): Wrapped | undefined {
  const first = line.charCodeAt(0);
  if (first === 123) return isDockerJson(line) ? dockerJson(line) : undefined;
  if (first >= 48 && first <= 57) {
    if (line[10] !== 'T') return undefined;
    const cri = CRI.exec(line);
    if (cri)
      return {
        name: 'cri',
        lane: cri[1] as string,
        body: line.slice(cri[0].length),
        shown: false,
        partial: cri[2] === 'P',
      };
    return syslog(line, vocabulary);
  }
  const compose = COMPOSE.exec(line) ?? TASK.exec(line);
  if (!compose) return syslog(line, vocabulary);
  const service = (compose[1] ?? compose[2]) as string;
  if (vocabulary.find(service)?.wary === false) return undefined;
  return { name: 'compose', lane: service, body: line.slice(compose[0].length), shown: true };
}

/** The length of the timestamp that GitHub, Azure, Jenkins or `docker logs -t` put before every line, or 0. */
export function ciTimestampLength(line: string): number {
  return line[10] === 'T' || line[11] === 'T' ? (CI_TIMESTAMP.exec(line)?.[0].length ?? 0) : 0;
}

const FPM_PREFIX = 'NOTICE: PHP message: ';

/** The length of what PHP-FPM puts before each line of a script's error log, whatever the line's own level, or 0. */
export function fpmPrefixLength(line: string): number {
  return line.startsWith(FPM_PREFIX) ? FPM_PREFIX.length : 0;
}
