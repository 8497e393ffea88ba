import type { SourcedRecord } from '../../policy/subject';
import { detached } from '../../records/memo';

/** Beyond this many records, a copy is counted again, which can only fail a check. */
const MAX_RECORDS = 10_000;
const LONGEST_KEY = 1000;
/** Control characters, and what runners write for them in XML. */
const CONTROL = /[\p{Cc}?\ufffd\u2400-\u241f]|&amp#\d+;|#x[01][\dA-F]|_x00[01][\dA-F]_/gu;

/** Layouts differ between a logger's outputs, so text is known by its message. A structured record has more to it. */
function keyOf({ level, message, exception, format, body, text }: SourcedRecord): string {
  const said = (format === 'json' || format === 'logfmt' ? (body ?? text) : message).replace(CONTROL, '').trim();
  return `${level}\0${exception}\0${said.length}\0${said.slice(0, LONGEST_KEY)}`;
}

/** Knows a record again when it comes by another route, such as the console after a test report. */
export class Copies {
  /** For each route and key, the timestamps of the records whose copy has not come. */
  private readonly routes = new Map<string, Map<string, (string | undefined)[]>>();
  private size = 0;

  /** Each record answers for one copy. One that is no copy is remembered. */
  isCopy(record: SourcedRecord, route: string): boolean {
    const own = this.routes.get(route) ?? new Map<string, (string | undefined)[]>();
    this.routes.set(route, own);
    if (this.size >= MAX_RECORDS && this.routes.size === 1) return false;
    const key = keyOf(record);
    const { timestamp } = record;
    for (const other of this.routes.values()) {
      const times = other === own ? [] : (other.get(key) ?? []);
      const position = times.findIndex((time) => time === timestamp || time === undefined || timestamp === undefined);
      if (position < 0) continue;
      times.splice(position, 1);
      return true;
    }
    if (this.size++ >= MAX_RECORDS) return false;
    if (!own.has(key)) own.set(detached(key), []);
    own.get(key)?.push(detached(timestamp));
    return false;
  }
}
