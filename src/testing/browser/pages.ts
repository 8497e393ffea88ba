import type { BrowserContext, ConsoleMessage, Worker } from '@playwright/test';
import { sleep } from '../../operations/settle';
import { captureBackgroundWorkers } from './background-workers';
import { logConsole, logRequest, logUncaught } from './records';

/** The browser's own words for a request, which do not hold its URL. Each request has a record of its own. */
const ABOUT_A_REQUEST = /^Failed to load resource: /;
/** A page that is busy, or that shows a dialog, does not answer. */
const LONGEST_FLUSH_MS = 250;

const followed = new Set<BrowserContext>();

function textOf({ name, message, stack }: Error): string {
  if (stack?.includes(message)) return stack;
  return `${name ? `${name}:` : 'Uncaught'} ${message}\n${stack ?? ''}`.trim();
}

/** Captures what the pages, popups and workers of a context log, and its requests that fail. */
export async function captureBrowser(context: BrowserContext): Promise<void> {
  if (followed.has(context)) return;
  followed.add(context);
  context.once('close', () => followed.delete(context));
  const heard = new WeakSet<ConsoleMessage>();
  const onConsole = (message: ConsoleMessage) => {
    const isRepeat = heard.has(message) || (ABOUT_A_REQUEST.test(message.text()) && message.args().length === 0);
    heard.add(message);
    if (!isRepeat) logConsole(message.type(), message.text(), message.location());
  };
  const followWorker = (worker: Worker) => worker.on('console', onConsole);
  context.on('console', onConsole);
  context.on('serviceworker', followWorker);
  for (const worker of context.serviceWorkers()) followWorker(worker);
  context.on('weberror', (event) => logUncaught(textOf(event.error())));
  context.on('response', (response) => {
    if (response.status() >= 400) logRequest(response.request().method(), response.url(), response.status());
  });
  context.on('requestfailed', (request) =>
    logRequest(request.method(), request.url(), request.failure()?.errorText ?? 'no reason is known'),
  );
  const browser = context.browser();
  if (browser) await captureBackgroundWorkers(browser);
}

/** Waits for what the pages have logged so far, which arrives before their answer to any question. */
export async function flushBrowser(only?: BrowserContext): Promise<void> {
  const pages = [...followed].flatMap((context) => (only && context !== only ? [] : context.pages()));
  const answers = pages.map((page) => page.evaluate('0'));
  if (answers.length > 0) await Promise.race([Promise.allSettled(answers), sleep(LONGEST_FLUSH_MS)]);
}
