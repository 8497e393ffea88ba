import type { BrowserContext, ConsoleMessage, Request, Worker } from '@playwright/test';
import type { CallSite } from '../../policy/finding';
import type { Level } from '../../records/level';
import { deliver } from './output';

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
  [
    /ERR_FAILED|ERR_BLOCKED_BY_CLIENT|ERR_INTERNET_DISCONNECTED|NS_ERROR_(?:FAILURE|OFFLINE)|Blocked by Web Inspector/,
    'warn',
  ],
];
/** The browser's own words for a request, which do not hold its URL. Each request has a record of its own. */
const ABOUT_A_REQUEST = /^Failed to load resource: /;
/** The browser asks for these by itself. */
const ICON = /\/(?:favicon[\w-]*\.\w+|apple-touch-icon[\w-]*\.png)$/;
const PLACE = /(?:[(@]|at )((?:blob:)?(?:https?|file):\/\/\S+?):(\d+):(\d+)\)?$/m;

const followed = new WeakSet<BrowserContext>();

/** The query and the fragment may hold a secret. */
const withoutQuery = (url: string) => url.replace(/[?#].*/s, '');

function log(level: Level, logger: string, text: string, site?: CallSite): void {
  deliver({ source: 'browser', stream: 'browser', level, logger, site, bytes: Buffer.from(`${text}\n`) });
}

function siteAt(url: string | undefined, line: number, column: number): CallSite | undefined {
  return url && !url.startsWith('data:') ? { file: withoutQuery(url), line, column } : undefined;
}

function logConsole(message: ConsoleMessage): void {
  const [type, text] = [message.type(), message.text()];
  if (ABOUT_A_REQUEST.test(text) && message.args().length === 0) return;
  const { url, lineNumber, columnNumber } = message.location();
  const said = type === 'assert' ? `Assertion failed: ${text}` : text;
  log(CONSOLE[type] ?? 'info', 'console', said, siteAt(url, lineNumber + 1, columnNumber + 1));
}

function logUncaught({ name, message, stack = '' }: Error): void {
  const [, url, line, column] = PLACE.exec(stack) ?? [];
  const heading = name ? `${name}: ${message}` : message;
  const text = stack.includes(message) && stack ? stack : `${heading}\n${stack}`.trim();
  log('error', 'uncaught', text, siteAt(url, Number(line), Number(column)));
}

function logRequest(request: Request, level: Level, outcome: string): void {
  const url = request.url().slice(0, 2000);
  log(ICON.test(withoutQuery(url)) ? 'info' : level, 'network', `${request.method()} ${url} ${outcome}`);
}

/** Captures what the pages, popups and workers of a context log, and its requests that fail. */
export function captureBrowser(context: BrowserContext): void {
  if (followed.has(context)) return;
  followed.add(context);
  const heard = new WeakSet<ConsoleMessage>();
  const once = (message: ConsoleMessage) => {
    if (!heard.has(message)) logConsole(message);
    heard.add(message);
  };
  const followWorker = (worker: Worker) => worker.on('console', once);
  context.on('console', once);
  context.on('serviceworker', followWorker);
  for (const worker of context.serviceWorkers()) followWorker(worker);
  context.on('weberror', (event) => logUncaught(event.error()));
  context.on('response', (response) => {
    const status = response.status();
    if (status >= 400) logRequest(response.request(), status >= 500 ? 'error' : 'warn', `returned HTTP ${status}`);
  });
  context.on('requestfailed', (request) => {
    const reason = request.failure()?.errorText ?? 'no reason is known';
    logRequest(request, FAILURES.find(([words]) => words.test(reason))?.[1] ?? 'error', `failed: ${reason}`);
  });
}
