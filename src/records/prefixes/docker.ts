import { cleanLine } from '../lines/clean';
import type { Peeled } from './prefix';

/** Tools that copy Docker's records sort their keys or add some, but these alone come before `log`. */
export const DOCKER_JSON =
  /^\{(?:"(?:stream|time|date|_p|logtag)": ?(?:"[^"]{0,40}"|[\d.]{1,24}), ?|"attrs": ?\{[^{}]{0,4000}\}, ?){0,5}"log": ?"/;

/** Docker splits only lines that are far longer. */
const SHORTEST_PIECE = 4096;

const OWN_LEVEL = /[{,] ?"[^"\\]{0,40}(?:level|lvl|sev)[^"\\]{0,40}": ?["\d]/i;

export function readDockerJson({ body }: Peeled, { input: line }: RegExpExecArray): Peeled | undefined {
  // A line whose first key is not `log` may be an application's own record, with a level beside the text.
  if (!line.startsWith('{"log":"') && OWN_LEVEL.test(line)) return undefined;
  let entry: { log?: unknown; stream?: unknown };
  try {
    entry = JSON.parse(line);
  } catch {
    // Cut off while Docker was writing it: what there is of the line is still judged.
    if (/"\s*,\s*"(?!stream|time|attrs)/.test(body.replace(/\\./g, ''))) return undefined;
    const text = /^(.*?)(?:(?<!\\)".*)?$/.exec(body)?.[1] ?? '';
    entry = { log: `${text.replace(/\\[nr]$/, '').replace(/\\(["\\])/g, '$1')}\n`, stream: 'stdout' };
  }
  const { log, stream } = entry;
  if (typeof log !== 'string' || typeof stream !== 'string') return undefined;
  const partial = !log.endsWith('\n') && log.length >= SHORTEST_PIECE;
  return { writer: stream, body: cleanLine(log.replace(/\r?\n$/, '')), partial };
}
