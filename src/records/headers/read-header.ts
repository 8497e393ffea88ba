import type { Syntax } from '../syntax';
import type { Vocabulary } from '../vocabulary';
import { bareNamesHeader } from './bare-names';
import type { Fields, Header } from './header';
import { jsonFields } from './json-fields';
import { jsonHeader } from './json-level';
import { layoutHeader, postgresHeader, rareLayoutHeader } from './layout-header';
import { logfmtFields } from './logfmt-fields';
import { holdsMessage, isObjectLiteral, literalAsJson } from './object-literal';
import { textFields } from './text-fields';
import { walkHeader } from './walk';

/** Reads a line in any built-in format. */
export function readHeader(line: string, syntax: Syntax): Header | undefined {
  if (line.startsWith('{"')) return jsonHeader(line, syntax);
  const literal = line.charCodeAt(0) === 123 && isObjectLiteral(line) ? literalAsJson(line) : undefined;
  if (literal !== undefined) return holdsMessage(literal) ? withLevel(jsonHeader(literal, syntax)) : undefined;
  const { vocabulary } = syntax;
  const found = layoutHeader(line, vocabulary) ?? walkHeader(line, vocabulary);
  if (typeof found !== 'number') return found ?? unwalkedHeader(line, vocabulary);
  const header = jsonHeader(line.slice(found), syntax);
  if (line.slice(0, found).trim() === '') return found === 0 ? header : { ...header, role: 'indented' };
  return withLevel(header);
}

function unwalkedHeader(line: string, vocabulary: Vocabulary): Header | undefined {
  // None of these readers takes a line that starts like a frame.
  if (line.charCodeAt(0) === 9 || line.startsWith('    at ')) return undefined;
  return postgresHeader(line, vocabulary) ?? rareLayoutHeader(line, vocabulary) ?? bareNamesHeader(line, vocabulary);
}

function withLevel(header: Header): Header | undefined {
  return header.level === undefined ? undefined : header;
}

/** Reads a line by the user's `pattern`. A level name that is not known gives a header with no level. */
export function patternHeader(line: string, syntax: Syntax): (Header & { levelName: string }) | undefined {
  const match = syntax.pattern?.exec(line);
  if (!match) return undefined;
  const { level: levelName = '', timestamp, logger, message } = match.groups ?? {};
  const levelEnd = match.index + match[0].length;
  const fields = { message: (message ?? (line.slice(levelEnd) || line)).trim(), timestamp, logger };
  const level = syntax.vocabulary.inField(levelName);
  return { format: 'text', layout: 'pattern', level, levelName, stamped: true, role: 'opens', line, levelEnd, fields };
}

export function fieldsOf(header: Header): Fields {
  if (header.fields) return header.fields;
  if (header.format === 'json') return jsonFields(header.line);
  return header.format === 'logfmt' ? logfmtFields(header) : textFields(header);
}
