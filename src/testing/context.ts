import { AsyncLocalStorage } from 'node:async_hooks';
import type { Output } from '../operations/reading/captured';

/** A scope, as captured output sees it. */
export interface Receiver {
  readonly parent: Receiver | undefined;
  /** It stands for what a test file does outside its tests. */
  readonly isFile: boolean;
  /** Says whether it holds the output back. `emit` shows it later. */
  receive(output: Output, emit: (() => void) | undefined): boolean;
}

/** What scopes in one process share. */
export interface Context {
  readonly storage: AsyncLocalStorage<Receiver>;
  readonly open: Set<Receiver>;
  /** By object, the patched methods. */
  readonly patches: WeakMap<object, Map<string, { users: number; undo: () => void }>>;
  /** Output is being passed on, and must not be captured again further down. */
  passing: boolean;
  /** Takes output that comes when no scope is open. */
  late: ((output: Output) => void) | undefined;
  /** Ends the hooks of the last test file. */
  stopHooks: (() => unknown) | undefined;
  /** Told of what is written to any file. */
  readonly fileListeners: Set<(data: unknown) => void>;
}

/** A test runner may load this module more than once, and Jest does so in another realm, so the context is kept on the global object. */
export const CONTEXT_KEY = Symbol.for('logcheck.context');

export function context(): Context {
  const holder = globalThis as { [CONTEXT_KEY]?: Context };
  holder[CONTEXT_KEY] ??= {
    storage: new AsyncLocalStorage(),
    open: new Set(),
    patches: new WeakMap(),
    passing: false,
    late: undefined,
    stopHooks: undefined,
    fileListeners: new Set(),
  };
  return holder[CONTEXT_KEY];
}

export function isWithin(scope: Receiver | undefined, outer: Receiver): boolean {
  return scope !== undefined && (scope === outer || isWithin(scope.parent, outer));
}

/** The scope that the calling code runs in or, where that is not known, all the innermost scopes that are open. */
export function likelyScopes(): Receiver[] {
  const { storage, open } = context();
  let own = storage.getStore();
  while (own && !open.has(own)) own = own.parent;
  // What an earlier test started, such as a server, may be serving the one that is running.
  if (own && !own.isFile) return [own];
  const parents = new Set([...open].map((scope) => scope.parent));
  return [...open].filter((scope) => !parents.has(scope));
}
