import { Table } from '../row';
import type { Vocabulary } from '../vocabulary';
import type { Header } from './header';
import type { Layout } from './layout';
import { LAYOUTS } from './layouts';
import { RARE_LAYOUTS } from './rare-layouts';
import { withoutLineNumber } from './text-fields';

const layouts = new Table(LAYOUTS);
const rareLayouts = new Table(RARE_LAYOUTS);

/** How most logs start their lines, and no layout does. It spares them the table. */
const COMMON_START = /^\[?[\d:.,T/ -]{8,24}Z?\]? +(?:\[[\w-]+\] |\[)?(?:INFO|DEBUG|WARN|ERROR)/;

export function layoutHeader(line: string, vocabulary: Vocabulary): Header | undefined {
  return !COMMON_START.test(line) && layouts.mayMatch(line) ? firstMatch(LAYOUTS, line, vocabulary) : undefined;
}

export function rareLayoutHeader(line: string, vocabulary: Vocabulary): Header | undefined {
  return rareLayouts.mayMatch(line) ? firstMatch(RARE_LAYOUTS, line, vocabulary) : undefined;
}

function firstMatch(rows: readonly Layout[], line: string, vocabulary: Vocabulary): Header | undefined {
  for (const { name, pattern, levels, otherwise, message, bodyIndent } of rows) {
    const match = pattern.exec(line);
    if (!match?.groups) continue;
    const { level: word = '', timestamp, logger } = match.groups;
    const level = vocabulary.find(word)?.level ?? levels?.[word] ?? otherwise ?? vocabulary.inField(word);
    if (!level) continue;
    const levelEnd = match[0].length;
    const rest = line.slice(levelEnd);
    const fields = {
      message: message ? message(rest) : rest.trim(),
      timestamp,
      logger: logger && withoutLineNumber(logger),
    };
    const stamped = timestamp !== undefined;
    return { format: 'text', layout: name, level, stamped, role: 'opens', line, levelEnd, fields, bodyIndent };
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
