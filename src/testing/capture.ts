import { Writable } from 'node:stream';
import { format } from 'node:util';
import type { Capture } from '../config/settings';
import type { Output } from '../operations/reading/captured';
import type { Level } from '../records/level';
import { context, likelyScopes } from './context';

type Method = (...args: unknown[]) => unknown;

const CONSOLE: Readonly<Record<string, [Level, Output['stream']]>> = {
  trace: ['trace', 'stderr'],
  debug: ['debug', 'stdout'],
  log: ['info', 'stdout'],
  info: ['info', 'stdout'],
  warn: ['warn', 'stderr'],
  error: ['error', 'stderr'],
  assert: ['error', 'stderr'],
};

/** Runs `emit` without capturing what it writes. */
function passOn<Result>(emit: () => Result): Result {
  const shared = context();
  const { passing } = shared;
  shared.passing = true;
  try {
    return emit();
  } finally {
    shared.passing = passing;
  }
}

/** Gives output to the scope that it belongs to, and says whether that holds it back. */
function deliver(output: Output, emit: () => void): boolean {
  const { between } = context();
  const scopes = likelyScopes();
  if (scopes.length !== 1 && between) {
    between(output);
    return false;
  }
  return scopes.map((scope) => scope.receive(output, scopes.length === 1 ? emit : undefined)).includes(true);
}

/** Scopes share one patch of a method, and the last to leave removes it. */
function patch(target: object, name: string, wrap: (original: Method) => Method): () => void {
  const { patches } = context();
  const methods = patches.get(target) ?? new Map();
  patches.set(target, methods);
  if (!methods.has(name)) {
    const holder = target as Record<string, Method>;
    const [original, wasOwn] = [holder[name] as Method, Object.hasOwn(target, name)];
    const wrapped = wrap(original);
    let active = true;
    const patched: Method = (...args) => (active && !context().passing ? wrapped : original).apply(target, args);
    holder[name] = patched;
    const undo = () => {
      active = false;
      methods.delete(name);
      // A spy that was put over the patch is its owner's to remove.
      if (holder[name] !== patched) return;
      if (wasOwn) holder[name] = original;
      else delete holder[name];
    };
    methods.set(name, { users: 0, undo });
  }
  const shared = methods.get(name);
  shared.users++;
  return () => --shared.users === 0 && shared.undo();
}

function patchConsole(target: Console): (() => void)[] {
  return Object.entries(CONSOLE).map(([name, [level, stream]]) =>
    patch(target, name, (original) => (...args) => {
      const emit = () => passOn(() => original.apply(target, args));
      if (name === 'assert' && args[0]) return emit();
      const text =
        name === 'assert'
          ? `Assertion failed${args.length > 1 ? `: ${format(...args.slice(1))}` : ''}`
          : format(...args);
      return deliver({ source: 'console', stream, level, bytes: Buffer.from(`${text}\n`) }, emit) ? undefined : emit();
    }),
  );
}

function patchStream(stream: 'stdout' | 'stderr', target: object): () => void {
  return patch(target, 'write', (original) => (...args) => {
    const [chunk, encoding] = args;
    const emit = (list: unknown[]) => passOn(() => original.apply(target, list));
    if (typeof chunk !== 'string' && !ArrayBuffer.isView(chunk)) return emit(args);
    const bytes =
      typeof chunk === 'string'
        ? Buffer.from(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8')
        : Buffer.from(chunk as Uint8Array);
    // `node --test` reports to its parent through stdout, in V8's serialisation.
    const isRunnerMessage = bytes[0] === 0xff && process.env.NODE_TEST_CONTEXT !== undefined;
    if (isRunnerMessage || !deliver({ source: stream, stream, bytes }, () => emit([bytes]))) return emit(args);
    const callback = args.find((arg) => typeof arg === 'function');
    if (callback) queueMicrotask(callback as () => void);
    return true;
  });
}

/** Captures until the function that it returns is called. */
export function capture(what: readonly Capture[], target: Console = console): () => void {
  const undo = what.flatMap((source) => {
    if (source === 'console') return patchConsole(target);
    // Winston writes to the console's own streams, which under Vitest are not the process's.
    const own = (target as { _stdout?: object; _stderr?: object })[`_${source}`];
    return [...new Set([process[source], own ?? process[source]])].map((stream) => patchStream(source, stream));
  });
  return () => {
    for (const release of undo.splice(0)) release();
  };
}

/** A stream for pino, winston or any logger. Its records go to the current scope as `<logger>`, and on to `echo` unless muted. */
export function destination(echo?: NodeJS.WritableStream): Writable {
  return new Writable({
    write(bytes: Buffer, _, done) {
      const emit = () => passOn(() => echo?.write(bytes));
      if (!deliver({ source: 'logger', stream: 'logger', bytes }, emit)) emit();
      done();
    },
  });
}
