import type { Level } from '../level';
import type { Vocabulary } from '../vocabulary';
import type { Header } from './header';
import type { Outline } from './outline';
import { RARE_LAYOUTS, SYSLOG_SEVERITIES } from './rare-layouts';
import { withoutLineNumber } from './text-fields';

/** A layout that the general reader cannot walk. Its pattern names the groups `level`, `timestamp` and `logger`, and ends where the message starts. */
export interface Layout {
  readonly name: string;
  readonly pattern: RegExp;
  /** The layout's own spellings of levels. */
  readonly levels?: Readonly<Record<string, Level | undefined>>;
  /** The level of any other spelling. */
  readonly otherwise?: Level;
  /** Tidies the rest of the line into the message. */
  readonly message?: (rest: string) => string;
}

/** Tried before the general reader, so each starts in a way that no header which it can walk does. */
const LAYOUTS: readonly Layout[] = [
  {
    name: 'ruby-logger',
    pattern:
      /^[DIWEFA], \[(?<timestamp>[^\]#]{1,40}?) ?#\d+\] +(?<level>[A-Z]{3,5}) -- (?<logger>(?:[^:]|::){0,100}): /,
    levels: { ANY: 'fatal' },
  },
  {
    name: 'sssd',
    pattern:
      /^\((?<timestamp>[\w :.-]{18,32})\):? \[\S{1,200}\] \[(?<logger>\w{1,80})\] \(0x(?<level>[\da-f]{4,5})\): /,
    levels: { '0010': 'fatal', '0020': 'fatal', '0040': 'error', '0080': 'warn' },
    otherwise: 'debug',
  },
  {
    name: 'xorg',
    pattern: /^\[ *\d+\.\d{3}\] \((?<level>EE|WW|II|NI|[*=+!-]{2})\) /,
    levels: { EE: 'error', WW: 'warn' },
    otherwise: 'info',
  },
  {
    name: 'glog',
    pattern:
      /^(?<level>[IWEF])(?<timestamp>\d{4}(?:\d\d){0,2} \d\d:\d\d:\d\d\.\d+Z?)(?: +\w+ (?<logger>[^\s\]]{1,200})(?:\] ?| ))?/,
  },
  {
    name: 'chromium',
    pattern: /^\[(?:\d+:){0,2}(?<timestamp>\d{4}\/\d{6}(?:\.\d+)?):(?<level>[A-Z]+)\d?:(?<logger>[^\]]{1,200})\] ?/,
  },
  {
    name: 'redis',
    pattern:
      /^(?:\d+:[MSCX] |\[\d+\] |(?=[\w :.]{14,24} [.*#] ))(?<timestamp>\d\d? [A-Z][a-z]{2} (?:\d{4} )?\d\d:\d\d:\d\d(?:\.\d+)?) (?<level>[.*#-]) /,
    levels: { '.': 'debug', '-': 'debug', '*': 'info', '#': 'warn' },
  },
  {
    name: 'postgresql-csv',
    pattern:
      /^(?<timestamp>\d{4}-\d\d-\d\d \d\d:\d\d:\d\d[.\d]* [\w+-]+),(?:(?:"(?:[^"]|""){0,300}"|[^,"]{0,100}),){10}(?<level>[A-Z]+\d?),\w{5},/,
    message: (rest) => (/^"((?:[^"]|""){0,2000})/.exec(rest)?.[1] ?? rest).replaceAll('""', '"'),
  },
  {
    name: 'dotnet',
    pattern:
      /^(?:(?<timestamp>\[?\d[\d:./T+ -]{6,34}Z?\]?) ?)?(?<level>trce|dbug|info|warn|fail|crit): (?<logger>[\w.+`<>-]{1,300})\[-?\d+\](?: |$)/,
  },
  {
    name: 'logcat',
    pattern: /^(?<level>[VDIWEFA])\/(?<logger>[^(:\s]{1,80}) *(?:\( *\d+\))?: /,
    levels: { A: 'fatal' },
  },
  {
    name: 'cups',
    pattern: /^(?<level>[EWINDdCAX]) \[(?<timestamp>\d\d\/[A-Z][a-z]{2}\/\d{4}:[^\]]{8,30})\] /,
    levels: { A: 'fatal', X: 'fatal' },
  },
  {
    name: 'erlang',
    pattern: /^=(?<level>[A-Z]+) REPORT==== (?<timestamp>\S+) ===/,
    levels: { CRASH: 'error', SUPERVISOR: 'error', PROGRESS: 'info' },
  },
  { name: 'npm', pattern: /^(?<logger>npm) (?<level>ERR|WARN|error|warn|notice|info|verbose)!?(?: |$)/ },
  {
    name: 'glib',
    pattern: /^(?:\*\* )?\([^():]{1,80}:\d+\): (?:(?<logger>[\w-]{1,60})-)?(?<level>WARNING|CRITICAL|ERROR) \*\*: /,
  },
  { name: 'webpack', pattern: /^<(?<level>[ewi])> \[(?<logger>[\w.-]{1,80})\] / },
  {
    name: 'systemd',
    pattern: /^<(?<level>[0-7])>(?![A-Z][a-z]{2} [ \d]\d |\d)/,
    levels: SYSLOG_SEVERITIES,
  },
  {
    name: 'vmware',
    pattern:
      /^(?<timestamp>\d{4}-[\d:.TZ+-]{15,28}) \[\w{1,16} (?<level>[a-z]{4,8}) '(?<logger>[^']{0,300})'[^\]]{0,300}\] ?/,
  },
  {
    name: 'vmware',
    pattern: /^(?<timestamp>\d{4}-[\d-]{5}(?:T[\d:.]{8,18}Z)?) (?<level>Em|Al|Cr|Er|Wa|No|In|Db)\(\d+\)(?:\[\+\]|\+)? /,
    levels: { Em: 'fatal', Al: 'fatal', Cr: 'fatal', Er: 'error', Wa: 'warn', No: 'info', In: 'info', Db: 'debug' },
  },
];

/** One test for all rows, as most lines match none. */
export function anyOf(rows: readonly { readonly pattern: RegExp }[]): RegExp {
  return new RegExp(rows.map(({ pattern }) => pattern.source.replace(/\(\?<\w+>/g, '(?:')).join('|'));
}

const ANY_LAYOUT = anyOf(LAYOUTS);
const ANY_RARE_LAYOUT = anyOf(RARE_LAYOUTS);

export function layoutHeader(line: string, vocabulary: Vocabulary, outline?: Outline): Header | undefined {
  return ANY_LAYOUT.test(line) ? firstMatch(LAYOUTS, line, vocabulary, outline) : undefined;
}

export function rareLayoutHeader(line: string, vocabulary: Vocabulary): Header | undefined {
  return ANY_RARE_LAYOUT.test(line) ? firstMatch(RARE_LAYOUTS, line, vocabulary) : undefined;
}

function firstMatch(
  layouts: readonly Layout[],
  line: string,
  vocabulary: Vocabulary,
  outline?: Outline,
): Header | undefined {
  for (const { name, pattern, levels, otherwise, message } of layouts) {
    const match = pattern.exec(line);
    if (!match?.groups) continue;
    const { level: word = '', timestamp, logger } = match.groups;
    const level = vocabulary.find(word)?.level ?? levels?.[word] ?? otherwise ?? vocabulary.inField(word);
    if (!level) continue;
    const levelEnd = match[0].length;
    // A quoted CSV field may run over many lines, and then what looks like a header is not one.
    const sure = timestamp !== undefined && name !== 'postgresql-csv' && line[levelEnd - 1] === ' ';
    // An outline lets digits vary.
    if (outline && sure && !/\d/.test(word)) outline.end = levelEnd;
    const rest = line.slice(levelEnd);
    const fields = {
      message: message ? message(rest) : rest.trim(),
      timestamp,
      logger: logger && withoutLineNumber(logger),
    };
    return {
      format: 'text',
      layout: name,
      level,
      stamped: timestamp !== undefined,
      role: 'opens',
      line,
      levelEnd,
      fields,
    };
  }
  return undefined;
}

const POSTGRES =
  /^(?=\S)(?:\S{1,120} +){1,14}?\d{0,10}(LOG|INFO|NOTICE|DEBUG|WARNING|ERROR|FATAL|PANIC|DETAIL|HINT|STATEMENT|CONTEXT|QUERY|LOCATION): {2}(?! )/;

/** PostgreSQL's prefix is free text, but it alone puts two spaces after its level's colon. */
export function postgresHeader(line: string, vocabulary: Vocabulary): Header | undefined {
  const match = line.includes(':  ') ? POSTGRES.exec(line) : null;
  if (!match || !/\d\d:\d\d/.test(match[0])) return undefined;
  const level = vocabulary.find(match[1] as string)?.level;
  return {
    format: 'text',
    layout: 'text',
    level,
    stamped: true,
    role: level ? 'opens' : 'detail',
    line,
    levelEnd: match[0].length - 3,
  };
}

/** The first of java.util.logging's two lines: a time in any locale, then the class and the method. */
const JUL_FIRST_LINE =
  /^(?<timestamp>\S{1,14} \d\d?,? \d{4},? (?:\S{1,4} )?\d\d?:\d\d:\d\d(?:[ \u202f]\S{2,5}(?: m\.)?)?|\d[\d./-]{7,9} \d\d?:\d\d:\d\d) (?<logger>[A-Za-z_$][\w.$]{0,300})(?: [\w$<>]{1,200})?$/;

export function julFirstLine(line: string): { timestamp: string; logger: string } | undefined {
  return JUL_FIRST_LINE.exec(line)?.groups as { timestamp: string; logger: string } | undefined;
}
