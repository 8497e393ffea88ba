import { AsyncLocalStorage } from 'node:async_hooks';
import type { Output } from '../operations/reading/captured';
import { uniqueId } from '../operations/start';
import type { LogScope } from './log-scope';

/** What scopes in one process share. */
export interface Context {
  /** Names this process in the journal. */
  readonly id: string;
  readonly storage: AsyncLocalStorage<LogScope>;
  readonly open: Set<LogScope>;
  /** By object, the patched methods. */
  readonly patches: WeakMap<object, Map<string, { users: number; undo: () => void }>>;
  /** Output is being passed on, and must not be captured again further down. */
  passing: boolean;
  /** Takes output that falls in no scope. */
  between: ((output: Output) => void) | undefined;
}

/** A test runner may load this module more than once, and Jest does so in another realm, so the context is kept on the global object. */
export const CONTEXT_KEY = Symbol.for('logcheck.context');

export function context(): Context {
  const holder = globalThis as { [CONTEXT_KEY]?: Context };
  holder[CONTEXT_KEY] ??= {
    id: uniqueId(),
    storage: new AsyncLocalStorage(),
    open: new Set(),
    patches: new WeakMap(),
    passing: false,
    between: undefined,
  };
  return holder[CONTEXT_KEY];
}

/** The scope that the calling code runs in or, where that is not known, all the innermost scopes that are open. */
export function likelyScopes(): LogScope[] {
  const { storage, open } = context();
  let own = storage.getStore();
  while (own && !open.has(own)) own = own.parent;
  if (own) return [own];
  const parents = new Set([...open].map((scope) => scope.parent));
  return [...open].filter((scope) => !parents.has(scope));
}

/** The scope of the test that is running. */
export function currentScope(): LogScope {
  const [scope, second] = likelyScopes();
  if (scope && !second) return scope;
  throw new Error(
    scope
      ? 'Several logcheck scopes are open, and this code runs in none of them. Call currentScope() in the test itself.'
      : "No logcheck scope is open. Call currentScope() inside a test, with your runner's hook set up, or use openScope().",
  );
}
