import { Writable } from 'node:stream';
import { format } from 'node:util';
import type { HookCapture } from '../../config/settings';
import type { Output } from '../../operations/reading/captured';
import type { Level } from '../../records/level';
import { context, likelyScopes } from '../context';
import { withoutOwnFrames } from './call-stack';
import { passOn, patch, releasing } from './patch';

type Standard = 'stdout' | 'stderr';

const CONSOLE: Readonly<Record<string, [Level, Standard]>> = {
  trace: ['trace', 'stderr'],
  debug: ['debug', 'stdout'],
  log: ['info', 'stdout'],
  info: ['info', 'stdout'],
  warn: ['warn', 'stderr'],
  error: ['error', 'stderr'],
  assert: ['error', 'stderr'],
};
const DESCRIPTORS = new Map<unknown, Standard>([
  [1, 'stdout'],
  [2, 'stderr'],
]);

/** Gives output to the scope that it belongs to, and says whether that holds it back. */
export function deliver(output: Output, emit?: () => void): boolean {
  return passOn(() => {
    const { open, late } = context();
    const scopes = likelyScopes();
    if (scopes.length === 0) late?.(output);
    if (scopes.length === 1) return scopes[0]?.receive(output, emit) ?? false;
    // Of concurrent tests none is to blame, so it is their file's.
    const file = [...open].findLast(({ isFile }) => isFile);
    for (const scope of file ? [file] : scopes) scope.receive(output, undefined);
    return false;
  });
}

function patchConsole(target: Console): (() => void)[] {
  return Object.entries(CONSOLE).map(([name, [level, stream]]) =>
    patch(target, name, (original) => (...args) => {
      const emit = () => passOn(() => withoutOwnFrames(() => original.apply(target, args)));
      if (name === 'assert' && args[0]) return emit();
      const text =
        name === 'assert'
          ? `Assertion failed${args.length > 1 ? `: ${format(...args.slice(1))}` : ''}`
          : format(...args);
      return deliver({ source: 'console', stream, level, bytes: Buffer.from(`${text}\n`) }, emit) ? undefined : emit();
    }),
  );
}

/** A copy, as the caller may use its buffer again. */
function bytesOf(chunk: unknown, encoding: unknown): Buffer | undefined {
  if (typeof chunk === 'string')
    return Buffer.from(chunk, typeof encoding === 'string' && Buffer.isEncoding(encoding) ? encoding : 'utf8');
  if (!ArrayBuffer.isView(chunk)) return undefined;
  return Buffer.from(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
}

function patchStream(stream: Standard, target: object): () => void {
  return patch(target, 'write', (original) => (...args) => {
    const emit = (list: unknown[]) => passOn(() => original.apply(target, list));
    const bytes = bytesOf(args[0], args[1]);
    // `node --test` reports to its parent through stdout, in V8's serialisation.
    const isRunnerMessage = bytes?.[0] === 0xff && process.env.NODE_TEST_CONTEXT !== undefined;
    if (!bytes || isRunnerMessage || !deliver({ source: stream, stream, bytes }, () => emit([bytes])))
      return emit(args);
    const callback = args.find((arg) => typeof arg === 'function');
    if (callback) queueMicrotask(callback as () => void);
    return true;
  });
}

/** What `fs.write` or `fs.writeSync` is asked to write. */
function writtenBy([, data, first, second]: unknown[]): Buffer | undefined {
  if (typeof data === 'string') return bytesOf(data, second);
  const range = first && typeof first === 'object' ? first : { offset: first, length: second };
  const { offset, length } = range as { offset?: unknown; length?: unknown };
  const from = typeof offset === 'number' ? offset : 0;
  return bytesOf(data, undefined)?.subarray(from, typeof length === 'number' ? from + length : undefined);
}

export function tellFileListeners(data: unknown): void {
  for (const listener of context().fileListeners) passOn(() => listener(data));
}

/** Loggers that are built for speed write to the descriptors themselves. */
export function patchDescriptors(): (() => void)[] {
  // What a full pipe did not take is written again, and was captured the first time.
  const refused = new Map<Standard, Buffer>();
  const fs = process.getBuiltinModule('node:fs');
  // `appendFileSync` calls this. It passes bytes on to `writeSync`, and writes a string by itself.
  const whole = patch(fs, 'writeFileSync', (original) => (file, data, options) => {
    if (!DESCRIPTORS.has(file)) tellFileListeners(data);
    const encoding = typeof options === 'string' ? options : (options as { encoding?: unknown } | null)?.encoding;
    return original(file, (DESCRIPTORS.has(file) && bytesOf(data, encoding)) || data, options);
  });
  const parts = ['writeSync', 'write'].map((name) =>
    patch(fs, name, (original) => (...args) => {
      const stream = DESCRIPTORS.get(args[0]);
      const bytes = stream && writtenBy(args);
      if (!stream || !bytes) {
        if (name === 'writeSync') tellFileListeners(args[1]);
        return original(...args);
      }
      const again = refused.get(stream) ?? Buffer.alloc(0);
      const fresh = bytes.subarray(bytes.subarray(0, again.length).equals(again) ? again.length : 0);
      const callback = args.at(-1) as (error: unknown, written: number, data: unknown) => void;
      refused.set(stream, bytes);
      const took = (count: number) => {
        refused.set(stream, bytes.subarray(count));
        return count;
      };
      const emit = () => passOn(() => process[stream].write(fresh));
      if (fresh.length > 0 && deliver({ source: stream, stream, bytes: fresh }, emit)) {
        if (name === 'write') queueMicrotask(() => callback(null, bytes.length, args[1]));
        return took(bytes.length);
      }
      if (name === 'writeSync') return took(original(...args) as number);
      refused.delete(stream);
      return original(...args.slice(0, -1), (error: unknown, count: number, data: unknown) =>
        callback(error, took(count || 0), data),
      );
    }),
  );
  return [whole, ...parts];
}

/** Captures until the function that it returns is called. */
export function capture(what: readonly HookCapture[], target: Console = console): () => void {
  return releasing(
    what.flatMap((source) => {
      if (source === 'browser') return [];
      // A runner gives tests a console of its own, but `node:console` and jsdom still use Node's.
      if (source === 'console') return [target, process.getBuiltinModule('node:console')].flatMap(patchConsole);
      // Winston writes to the console's own streams, which under Vitest and Jest are not the process's.
      const own = (target as { _stdout?: object; _stderr?: object })[`_${source}`];
      const streams = [...new Set([process[source], own ?? process[source]])];
      return [...streams.map((stream) => patchStream(source, stream)), ...patchDescriptors()];
    }),
  );
}

/** A stream for pino, winston or any logger. Its records go to the current scope as `<logger>`, and on to `echo` unless muted. */
export function destination(echo?: NodeJS.WritableStream): Writable {
  return new Writable({
    write(bytes: Buffer, _, done) {
      const emit = echo && (() => passOn(() => echo.write(bytes)));
      if (!deliver({ source: 'logger', stream: 'logger', bytes }, emit)) emit?.();
      done();
    },
  });
}
