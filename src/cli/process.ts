import { codeOf } from '../trouble';
import { main } from './main';
import type { Output } from './terminal';

export { main };

const guarded = new Set<Output>();
let outputLost = false;

/** A reader that has gone away changes nothing. Any other failure to write means that the report is lost. */
function output(stream: Output): Output {
  if (!guarded.has(stream)) {
    guarded.add(stream);
    stream.on('error', (error) => {
      outputLost ||= !['EPIPE', 'ECONNRESET', 'ERR_STREAM_DESTROYED'].includes(codeOf(error) ?? '');
      if (outputLost) process.exitCode = 2;
    });
  }
  return stream;
}

/** Runs logcheck as this process. Node opens a standard stream when it is first asked for, which takes time. */
export async function runAsProcess(): Promise<void> {
  process.exitCode = 2;
  const code = await main(process.argv.slice(2), {
    get stdin() {
      return process.stdin;
    },
    get stdout() {
      return output(process.stdout);
    },
    get stderr() {
      return output(process.stderr);
    },
    env: process.env,
    cwd: process.cwd(),
  });
  if (!outputLost) process.exitCode = code;
}
