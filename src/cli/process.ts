import { codeOf } from '../trouble';
import { LazyOutput } from './lazy-output';
import { main } from './main';

export { main };

/** Runs logcheck as this process. */
export async function runAsProcess(): Promise<void> {
  let outputLost = false;
  // A reader that has gone away changes nothing. Any other failure to write means that the report is lost.
  const onError = (error: unknown) => {
    outputLost ||= !['EPIPE', 'ECONNRESET', 'ERR_STREAM_DESTROYED'].includes(codeOf(error) ?? '');
    if (outputLost) process.exitCode = 2;
  };
  process.exitCode = 2;
  const code = await main(process.argv.slice(2), {
    get stdin() {
      return process.stdin;
    },
    stdout: new LazyOutput(1, onError),
    stderr: new LazyOutput(2, onError),
    env: process.env,
    cwd: process.cwd(),
  });
  if (!outputLost) process.exitCode = code;
}
