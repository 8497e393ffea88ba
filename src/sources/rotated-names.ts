/**
 * How far a name alone shows that a file was rotated from another. `app.log.1` is sure, `app.2026-01-05.log` is
 * likely, and `app-1.log` is only possible, as it may be another worker's log.
 */
export type Certainty = 'sure' | 'likely' | 'possible';

export interface Ancestor {
  /** The path of the live log. */
  readonly live: string;
  readonly certainty: Certainty;
}

const COMPRESSED = /\.(?:gz|zip|bz2|xz|zst|lz4)$/i;
const SUFFIX = /[._-](?:\d[\d._:T-]*Z?|old|bak|prev)$/;
const INFIX = /([._-]?\d[\d._:T-]*Z?)(\.[A-Za-z]\w*)$/;

/** The places in a run of numbers at which the live log's name may end, last first. */
function cuts(run: string): number[] {
  return [...new Set([0, ...[...run.matchAll(/[._-]/g)].map(({ index }) => index)])].reverse();
}

/** The live logs that a file may have been rotated from, nearest name first. */
export function ancestorsOf(path: string): Ancestor[] {
  const start = Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1;
  const folder = path.slice(0, start);
  const name = path.slice(start).replace(COMPRESSED, '');
  const compressed = start + name.length < path.length;
  const found: Ancestor[] = compressed ? [{ live: folder + name, certainty: 'sure' }] : [];
  const suffix = SUFFIX.exec(name);
  const match = suffix ?? INFIX.exec(name);
  if (!match) return found;
  const run = match[1] ?? match[0];
  for (const cut of cuts(run)) {
    const stem = name.slice(0, match.index + cut);
    const dropped = run.slice(cut);
    const marked = dropped.startsWith('.') || /\d{4}-?\d\d/.test(dropped);
    // `app.log-1` is rotated; `worker-1` need not be.
    const doubt = suffix ? Number(!marked && !stem.includes('.')) * 2 : 2 - Number(marked);
    const certainty = (['sure', 'likely', 'possible'] as const)[Math.max(0, doubt - Number(compressed))] as Certainty;
    if (stem !== '') found.push({ live: folder + stem + (match[2] ?? ''), certainty });
  }
  return found;
}

/** The N of `app.log.N`, which most rotators raise as a file ages. */
export function generationOf(path: string): number | undefined {
  const digits = /\.(\d{1,4})$/.exec(path.replace(COMPRESSED, ''))?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function withoutCompression(path: string): string {
  return path.replace(COMPRESSED, '');
}
