import type { Browser, BrowserContext } from '@playwright/test';
import { logConsole, logUncaught, type ScriptPlace } from './records';

/** The little of the DevTools protocol's `Runtime` domain that is used here. */
interface Value {
  value?: unknown;
  description?: string;
}
interface RuntimeEvent {
  method?: string;
  params: {
    type: string;
    args: Value[];
    stackTrace?: { callFrames: ScriptPlace[] };
    exceptionDetails: ScriptPlace & { text: string; exception?: Value };
  };
}

const followed = new WeakSet<Browser>();

const textOf = ({ value, description }: Value) => description ?? String(value);

function log({ method, params }: RuntimeEvent, hearsConsole: boolean): void {
  if (method === 'Runtime.consoleAPICalled' && hearsConsole)
    logConsole(params.type, params.args.map(textOf).join(' '), params.stackTrace?.callFrames[0]);
  if (method !== 'Runtime.exceptionThrown') return;
  const { exception, text } = params.exceptionDetails;
  logUncaught(exception ? textOf(exception) : text, params.exceptionDetails);
}

/** A remote browser may serve other processes too. */
async function isOurs(browser: Browser, contextId: string | undefined): Promise<boolean> {
  const idOf = async (context: BrowserContext) => {
    const [page] = context.pages();
    const session = page && (await context.newCDPSession(page));
    return (await session?.send('Target.getTargetInfo'))?.targetInfo.browserContextId;
  };
  const ids = await Promise.allSettled(browser.contexts().map(idOf));
  return ids.some((id) => id.status === 'fulfilled' && id.value === contextId);
}

/** Playwright tells nothing of shared workers, nor of what service workers throw. Chromium does, when it is asked. */
export async function captureBackgroundWorkers(browser: Browser): Promise<void> {
  if (followed.has(browser) || browser.browserType()?.name() !== 'chromium') return;
  followed.add(browser);
  const kinds = new Map<string, string>();
  // A worker, or the browser, may end at any time, and then has nothing more to say.
  const ignore = () => undefined;
  const session = await browser.newBrowserCDPSession().catch(ignore);
  if (!session) return;
  const attach = async (targetId: string, type: string, contextId: string | undefined) => {
    if (!(await isOurs(browser, contextId))) return;
    const { sessionId } = await session.send('Target.attachToTarget', { targetId });
    kinds.set(sessionId, type);
    // It then tells what it has logged before, too.
    await session.send('Target.sendMessageToTarget', { sessionId, message: '{"id":1,"method":"Runtime.enable"}' });
  };
  session.on('Target.targetCreated', ({ targetInfo: { targetId, type, browserContextId } }) => {
    if (type === 'shared_worker' || type === 'service_worker') attach(targetId, type, browserContextId).catch(ignore);
  });
  session.on('Target.receivedMessageFromTarget', ({ sessionId, message }) =>
    log(JSON.parse(message), kinds.get(sessionId) === 'shared_worker'),
  );
  await session.send('Target.setDiscoverTargets', { discover: true }).catch(ignore);
}
