import { existsSync } from 'node:fs';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { CallSite } from '../../policy/finding';
import { originalPlace } from './source-maps';

/** A logger or a framework may put dozens of its own frames above the application's. */
const DEPTH = 50;
const SHOWN_FRAMES = 10;
const LONGEST_TRACE = 8192;
const FRAME = /^\s*at (?:async )?(?:(.*?) \()?((?:file:\/\/|[A-Za-z]:)?[\\/].*?)(?:\?.*)?:(\d+):(\d+)\)?$/;
const LIBRARY = /[\\/]node_modules[\\/]/;

/** With an absolute path. */
export interface Frame extends CallSite {
  readonly caller: string | undefined;
}

/** Node's own frames have no path, and are left out. */
function framesIn(stack: string): Frame[] {
  return stack.split('\n').flatMap((row) => {
    const [, caller, place, line, column] = FRAME.exec(row) ?? [];
    if (place === undefined) return [];
    const file = place.startsWith('file:') ? fileURLToPath(place) : place;
    return { caller, file, line: Number(line), column: Number(column) };
  });
}

const OWN_FOLDER = /^.*[\\/](?:dist|src)(?=[\\/]|$)/.exec(__dirname)?.[0] ?? __dirname;

function isOwn(file: string): boolean {
  return file.startsWith(OWN_FOLDER + sep) || file.includes('logcheck/dist/');
}

/** Those in this machine's files. A JSON record holds its trace in one string. */
function framesOfTrace(written: Buffer): Frame[] {
  const text = written.toString('utf8', 0, LONGEST_TRACE);
  const plain = text.startsWith('{') ? text.replace(/\\\\|\\n|"/g, (found) => (found === '\\\\' ? '\\' : '\n')) : text;
  try {
    return framesIn(plain).filter(({ file }) => !isOwn(file) && existsSync(file));
  } catch {
    // A logged URL may name no file.
    return [];
  }
}

function ofApplication(frames: Frame[]): Frame[] | undefined {
  const own = frames.filter(({ file }) => !LIBRARY.test(file));
  return own.length > 0 ? own : undefined;
}

function withErrorSettings<Result>(settings: Partial<ErrorConstructor>, work: () => Result): Result {
  const before = Object.keys(settings).map((key) => [key, Reflect.get(Error, key)]);
  Object.assign(Error, settings);
  try {
    return work();
  } finally {
    Object.assign(Error, Object.fromEntries(before));
  }
}

/** The file of the code that is writing now, or nothing if that is Node itself. It reads no source map. */
export function writingFile(): string {
  const prepareStackTrace = (_: Error, sites: NodeJS.CallSite[]) => sites.map((site) => site.getFileName() ?? 'node:');
  const files: unknown = withErrorSettings({ stackTraceLimit: 20, prepareStackTrace }, () => new Error().stack);
  // In Jest's realm the function is not asked.
  if (!Array.isArray(files)) return 'unknown';
  return files.find((file) => !file.startsWith('node:') && !isOwn(file)) ?? '';
}

/** Jest prints the place of each console call, which must stay the caller's. */
export function withoutOwnFrames<Result>(work: () => Result): Result {
  const prepare = Error.prepareStackTrace;
  if (typeof prepare !== 'function') return work();
  const prepareStackTrace = (error: Error, sites: NodeJS.CallSite[]) =>
    prepare(
      error,
      sites.filter((site) => !isOwn(site.getFileName() ?? '')),
    );
  return withErrorSettings({ prepareStackTrace }, work);
}

/** The stack of a call. It is put into words, which reads source maps, only if its record fails. */
export class CallStack {
  private readonly error = withErrorSettings({ stackTraceLimit: DEPTH }, () => new Error());
  private cached: Frame[] | undefined;

  constructor(private readonly written: Buffer) {}

  /**
   * The application's frames, innermost first. A framework that logs what a handler threw has none, so then they are
   * those of the trace that it wrote, or else the libraries' own.
   */
  get frames(): Frame[] {
    if (!this.cached) {
      const all = framesIn(String(this.error.stack)).filter(({ file }) => !isOwn(file));
      const own = ofApplication(all) ?? ofApplication(framesOfTrace(this.written));
      const shown = (own ?? all).slice(0, SHOWN_FRAMES);
      this.cached = shown.map((frame) => ({ ...frame, ...originalPlace(frame) }));
    }
    return this.cached;
  }
}

/** As V8 writes them, which is what test runners read. */
export function stackText(frames: readonly Frame[]): string {
  return frames
    .map(({ caller, file, line, column }) => {
      const place = `${file}:${line}:${column}`;
      return `\n    at ${caller ? `${caller} (${place})` : place}`;
    })
    .join('');
}
