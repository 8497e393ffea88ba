import { basename, dirname, sep } from 'node:path';
import { nameKey } from './names';

/**
 * How far a name alone shows that a file was rotated from another. `app.log.1` is sure, `app.2026-01-05.log` is
 * likely, and `app-1.log` is only possible, as it may be another worker's log.
 */
export type Certainty = 'sure' | 'likely' | 'possible';

export interface LiveLog {
  /** The path of the live log. */
  readonly live: string;
  readonly certainty: Certainty;
}

const COMPRESSED = /\.(?:gz|zip|bz2|xz|zst|lz4)$/i;
const ARCHIVE_FOLDER =
  /^(?:(?:logs?[._-]?)?(?:archive[ds]?|old|rotated|rolled|backups?|history)(?:[._-]?logs?)?|\d\d[\d._-]*)$/i;
/** logrotate adds `.backup` to the name of a log that a writer created in the instant before it could. */
const SUFFIX = /[._-](?:\d[\d._:T-]*Z?(?:\.backup)?|old|bak|prev)$/i;
const INFIX = /([._-]?\d[\d._:T-]*Z?)(\.[A-Za-z]\w*)$/;

/** The places in a run of numbers at which the live log's name may end, last first. */
function cuts(run: string): number[] {
  return [...new Set([0, ...[...run.matchAll(/[._-]/g)].map(({ index }) => index)])].reverse();
}

/** The live logs that a file may have been rotated from: nearest name first, and its own folder before those above. */
export function liveLogsOf(path: string): LiveLog[] {
  const name = basename(path);
  const names = liveNames(name);
  if (names.length === 0) return names;
  const found: LiveLog[] = [];
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    const prefix = folder.endsWith(sep) ? folder : folder + sep;
    for (const { live, certainty } of names) found.push({ live: prefix + live, certainty });
    if (!isArchiveFolder(basename(folder))) return found;
  }
}

export function holdsDate(name: string): boolean {
  return /\d{4}[-_]?\d\d|\d\d-\d\d-\d{4}/.test(name);
}

export function isSurelyRotated(path: string): boolean {
  return liveNames(basename(path))[0]?.certainty === 'sure';
}

/** Whether rotators commonly move logs to a subfolder of this name. */
export function isArchiveFolder(name: string): boolean {
  return ARCHIVE_FOLDER.test(name);
}

function liveNames(whole: string): LiveLog[] {
  const name = whole.replace(COMPRESSED, '');
  const compressed = name !== whole;
  const found: LiveLog[] = compressed ? [{ live: name, certainty: 'sure' }] : [];
  const suffix = SUFFIX.exec(name);
  const match = suffix ?? INFIX.exec(name);
  if (!match) return found;
  const run = match[1] ?? match[0];
  for (const cut of cuts(run)) {
    const stem = name.slice(0, match.index + cut);
    const dropped = run.slice(cut);
    const marked = dropped.startsWith('.') || holdsDate(dropped);
    // `app.log-1` is rotated; `worker-1` need not be.
    const doubt = suffix ? Number(!marked && !stem.includes('.')) * 2 : 2 - Number(marked);
    const certainty = (['sure', 'likely', 'possible'] as const)[Math.max(0, doubt - Number(compressed))] as Certainty;
    if (stem !== '') found.push({ live: stem + (match[2] ?? ''), certainty });
  }
  return found;
}

/** The N of `app.log.N`, which most rotators raise as a file ages. */
export function generationOf(path: string): number | undefined {
  const digits = /\.(\d{1,4})$/.exec(withoutCompression(path))?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** Whether a file is named as `app2.log` is after `app.log`. */
export function isNumberedOn(path: string, live: string): boolean {
  return path !== live && nameKey(withoutCompression(path).replace(/\d+(?=\.\w+$)/, '')) === nameKey(live);
}

/** A path without its numbers, which the generations of one log share. */
export function shapeOf(path: string): string {
  return nameKey(withoutCompression(path)).replace(/\d+/g, '0');
}

export function withoutCompression(path: string): string {
  return path.replace(COMPRESSED, '');
}
