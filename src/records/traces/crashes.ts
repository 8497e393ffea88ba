import type { Header } from '../headers/header';
import type { Level } from '../level';
import { type Row, Table } from '../row';
import { RUNTIME_CRASHES } from './runtime-crashes';
import { SERVER_CRASHES, SYSTEM_CRASHES } from './system-crashes';

const crashes = new Table([...RUNTIME_CRASHES, ...SYSTEM_CRASHES]);
const serverCrashes = new Table<Row>(SERVER_CRASHES);

/** The header of a record that no logger wrote. With no line, its message is that of its exception. */
export function plainHeader(layout: string, level: Level, line = '', message = ''): Header {
  return { format: 'text', layout, level, stamped: false, role: 'opens', line, levelEnd: 0, fields: { message } };
}

export function crashHeader(line: string): Header | undefined {
  const crash = crashes.find(line);
  if (!crash) return undefined;
  const { name, level = 'error', pattern, heading } = crash;
  const message = (pattern.exec(line)?.groups?.message ?? line).trim();
  return { ...(heading ? plainHeader(name, level) : plainHeader(name, level, line, message)), crash };
}

/** Whether a server reports a crash in this line, whatever level it gives it. */
export function reportsCrash(line: string): boolean {
  return serverCrashes.mayMatch(line);
}

const CARET = /^\s*\^+\s*$/;
const PLACE_OF_THROW = /^\s{0,60}(?:file:|node:|\/|[A-Za-z]:\\|\[\w+\]|evalmachine|<anonymous|undefined).{0,600}:\d+$/;

/** Node starts an uncaught error with the place of the throw, that line of source, and a caret under it. */
export const isPlaceOfThrow = (line: string) => PLACE_OF_THROW.test(line);
export const isCaret = (line: string) => CARET.test(line);
export const CARET_TRIGGERS = [String.raw`^[ \t]*[\r\n\\"]`];
