import type { CallSite } from '../../policy/finding';
import type { Level } from '../../records/level';
import { deliver } from '../capture/output';

const CONSOLE: Readonly<Record<string, Level | undefined>> = {
  trace: 'trace',
  debug: 'debug',
  warning: 'warn',
  error: 'error',
  assert: 'error',
};

/** Why a request failed, as Chromium, Firefox and WebKit say it. Any other reason is an error. */
const FAILURES: readonly [RegExp, Level][] = [
  // The page went elsewhere, or its script gave up.
  [/ERR_ABORTED|NS_BINDING_ABORTED|NS_ERROR_ABORT|cancell?ed|Frame load interrupted/i, 'info'],
  // The test's own doing: route.abort() and setOffline().
  [/ERR_(?:FAILED|BLOCKED_BY_CLIENT|INTERNET_DISCONNECTED)|NS_ERROR_(?:FAILURE|OFFLINE)|Web Inspector/, 'warn'],
];
/** The browser asks for these by itself. */
const ICON = /\/(?:favicon[\w-]*\.\w+|apple-touch-icon[\w-]*\.png)$/;
const PLACE = /(?:[(@]|at )((?:blob:)?(?:https?|file):\/\/\S+?):(\d+):(\d+)\)?$/m;
const LONGEST_URL = 2000;

/** A place in a script, counted from 0. */
export interface ScriptPlace {
  readonly url?: string | undefined;
  readonly lineNumber: number;
  readonly columnNumber: number;
}

/** The query and the fragment may hold a secret. */
const withoutQuery = (url: string) => url.replace(/[?#].*/s, '');

function log(level: Level, logger: string, text: string, place?: ScriptPlace): void {
  const site: CallSite | undefined =
    place?.url && !place.url.startsWith('data:')
      ? { file: withoutQuery(place.url), line: place.lineNumber + 1, column: place.columnNumber + 1 }
      : undefined;
  deliver({ source: 'browser', stream: 'browser', level, logger, site, bytes: Buffer.from(`${text}\n`) });
}

export function logConsole(type: string, text: string, place: ScriptPlace | undefined): void {
  log(CONSOLE[type] ?? 'info', 'console', type === 'assert' ? `Assertion failed: ${text}` : text, place);
}

/** An exception or a rejection that nothing handled. `text` holds its stack, if it has one. */
export function logUncaught(text: string, place?: ScriptPlace): void {
  const [, url, line, column] = PLACE.exec(text) ?? [];
  log('error', 'uncaught', text, url ? { url, lineNumber: Number(line) - 1, columnNumber: Number(column) - 1 } : place);
}

/** `outcome` is the status of its response, or why it has none. */
export function logRequest(method: string, url: string, outcome: number | string): void {
  const [level, said]: [Level, string] =
    typeof outcome === 'number'
      ? [outcome >= 500 ? 'error' : 'warn', `returned HTTP ${outcome}`]
      : [FAILURES.find(([words]) => words.test(outcome))?.[1] ?? 'error', `failed: ${outcome}`];
  log(ICON.test(withoutQuery(url)) ? 'info' : level, 'network', `${method} ${url.slice(0, LONGEST_URL)} ${said}`);
}
