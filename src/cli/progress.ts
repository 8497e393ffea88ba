import type { Terminal } from './terminal';

const SILENCE_MS = 1000;
const INTERVAL_MS = 100;

/** Does `work`, with a line of progress on a terminal's stderr once it has taken a second. */
export async function withProgress<Result>(
  terminal: Terminal,
  work: (onProgress?: (bytes: number) => void) => Promise<Result>,
): Promise<Result> {
  const { stderr, env } = terminal;
  if (!stderr.isTTY || env.TERM === 'dumb') return work();
  let due = Date.now() + SILENCE_MS;
  let [read, shown] = [0, false];
  const show = (bytes = read) => {
    read = bytes;
    if (Date.now() < due) return;
    [due, shown] = [Date.now() + INTERVAL_MS, true];
    stderr.write(`\r\x1b[K${read === 0 ? 'Waiting for the logs…' : `Read ${Math.ceil(read / 2 ** 20)} MiB…`}`);
  };
  // Reading a file does not yield to timers, and waiting reads nothing, so it takes both.
  const timer = setInterval(() => show(), INTERVAL_MS);
  try {
    return await work(show);
  } finally {
    clearInterval(timer);
    if (shown) stderr.write('\r\x1b[K');
  }
}
