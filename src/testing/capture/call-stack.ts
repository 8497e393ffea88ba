import { fileURLToPath } from 'node:url';
import type { CallSite } from '../../policy/finding';
import { originalPlace } from './source-maps';

/** A logger or a framework may put dozens of its own frames above the application's. */
const DEPTH = 50;
const SHOWN_FRAMES = 10;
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

/** Leaves out logcheck's own code, in which the stack was taken. */
function belowOwn<Item>(frames: Item[], fileOf: (frame: Item) => string): Item[] {
  const own = frames[0] && /^.*[\\/](?:dist|src)[\\/]/.exec(fileOf(frames[0]))?.[0];
  return frames.filter((frame) => !own || !fileOf(frame).startsWith(own));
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
  return belowOwn<string>(files, (file) => file).find((file) => !file.startsWith('node:')) ?? '';
}

/** The stack of a call. It is put into words, which reads source maps, only if its record fails. */
export class CallStack {
  private readonly error = withErrorSettings({ stackTraceLimit: DEPTH }, () => new Error());
  private cached: Frame[] | undefined;

  /** The application's frames, innermost first. If it has none, those of its libraries. */
  get frames(): Frame[] {
    if (!this.cached) {
      const all = belowOwn(framesIn(String(this.error.stack)), ({ file }) => file);
      const own = all.filter(({ file }) => !LIBRARY.test(file));
      const shown = (own.length > 0 ? own : all).slice(0, SHOWN_FRAMES);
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
