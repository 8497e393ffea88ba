import { setImmediate } from 'node:timers';
import { sleep } from '../../operations/settle';

const MAX_PAUSES = 100;
/** Taken at load, before a test can fake it. */
const { nextTick } = process;
const realSetImmediate = setImmediate;
/** Requests that outlasted a wait, such as a read of a terminal. No later test waits for them again. */
let lasting = 0;

const fileRequests = () => process.getActiveResourcesInfo().filter((type) => type.startsWith('FSReq')).length;

/**
 * Waits a little for what this process has begun to write. Express logs in the turn after it answers, and a logger's file
 * stream writes after its call has returned.
 */
export async function pendingWrites(): Promise<void> {
  // A stream that runs while ticks are faked stalls for good, and node:test reports through one.
  if (process.nextTick !== nextTick) return;
  await new Promise((resolve) => realSetImmediate(resolve));
  let pending = fileRequests();
  for (let pauses = 0; pending > lasting && pauses < MAX_PAUSES; pauses++) {
    await sleep(1);
    pending = fileRequests();
  }
  lasting = pending;
}
