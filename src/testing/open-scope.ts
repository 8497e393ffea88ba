import { checkOptions } from '../config/values';
import { capture } from './capture/output';
import { context, likelyScopes } from './context';
import { LogScope, type ScopeOptions } from './log-scope';
import { ScopeHost } from './scope-host';

/** Opens a scope. The code that follows the call, up to `close`, runs inside it. */
export function openScope(options: ScopeOptions = {}): LogScope {
  checkOptions(options, 'openScope()', ['name', 'capture', 'mute', 'timeout']);
  const host = new ScopeHost({ ...options, allow: undefined });
  const [outer, second] = likelyScopes() as LogScope[];
  const captures = options.capture ?? host.settings.capture;
  const onEnd = () => release();
  const scope = new LogScope(host, { ...options, capture: captures, onEnd }, second ? undefined : outer);
  const release = capture(captures);
  context().storage.enterWith(scope);
  return scope;
}

/** The scope of the test that is running. Outside a test, that of its file. */
export function currentScope(): LogScope {
  const [scope, second] = likelyScopes();
  if (scope && !second) return scope as LogScope;
  throw new Error(
    scope
      ? 'Several logcheck scopes are open, and this code runs in none of them. Call currentScope() in the test itself.'
      : "No logcheck scope is open. Call currentScope() inside a test, with your runner's hook set up, or use openScope().",
  );
}
