import { namesFiles, type ReportOptions } from '../config/options';
import { checkOptions } from '../config/values';
import type { Report } from '../report/report';
import { foreignArchive, isGzip } from '../sources/decoding/file-kind';
import { gunzip } from '../sources/decoding/gzip';
import { BEGINNING } from '../sources/rotation/position';
import { type Notice, reasonOf, Trouble } from '../trouble';
import { Check, type CheckOptions } from './check';
import { Follower } from './reading/follower';
import { StreamFeed } from './reading/stream-feed';
import { reporting, Workspace } from './workspace';

/** Enough to tell an archive by. */
const SIGNATURE_BYTES = 12;
const NO_INPUT: Notice = {
  code: 'no-input',
  source: '<stdin>',
  message:
    'Standard input was empty, so nothing was checked. If the command before the pipe writes to stderr, add 2>&1.',
};

type Input = string | Uint8Array | AsyncIterable<string | Uint8Array>;

export interface ScanOptions extends ReportOptions {
  /** Text or a stream to judge as `<stdin>`, in place of the config's files. */
  readonly input?: Input | undefined;
}

async function* chunksOf(input: Input): AsyncGenerator<Buffer> {
  for await (const chunk of typeof input === 'string' || ArrayBuffer.isView(input) ? [input] : input) {
    yield typeof chunk === 'string' ? Buffer.from(chunk) : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  }
}

async function startOf(chunks: AsyncGenerator<Buffer>): Promise<Buffer> {
  let start: Buffer = Buffer.alloc(0);
  while (start.length < SIGNATURE_BYTES) {
    const { done, value } = await chunks.next();
    if (done) break;
    start = start.length === 0 ? value : Buffer.concat([start, value]);
  }
  return start;
}

async function readInput(check: Check, input: Input): Promise<void> {
  const feed = new StreamFeed(check, 'stdin');
  const chunks = chunksOf(input);
  const push = (bytes: Buffer) => {
    feed.push(bytes);
    return true;
  };
  try {
    const first = await startOf(chunks);
    if (first.length === 0) check.notice(NO_INPUT);
    const packing = foreignArchive(first);
    if (packing) {
      await chunks.return(undefined);
      throw new Trouble(
        'unsupported-archive',
        `it is packed with ${packing}, and only gzip can be read. Unpack it first`,
      );
    }
    const all = (async function* () {
      yield first;
      yield* chunks;
    })();
    if (isGzip(first)) await gunzip(process.getBuiltinModule('node:stream').Readable.from(all), push);
    else for await (const bytes of all) push(bytes);
  } catch (error) {
    if (error instanceof Trouble && error.code === 'runaway-regex') throw error;
    check.fail({
      code: error instanceof Trouble ? error.code : 'unreadable',
      source: '<stdin>',
      message: `<stdin> cannot be read to its end: ${reasonOf(error)}.`,
    });
  }
  feed.end();
}

/** `prepare` gets the check before anything is read. */
export async function checkWholeFiles(
  options: ScanOptions & CheckOptions,
  prepare?: (check: Check) => void,
): Promise<Check> {
  const { settings, request } = Workspace.fresh(options);
  const check = new Check(settings, options);
  prepare?.(check);
  await check.attempt(async () => {
    if (options.input === undefined || namesFiles(options))
      await new Follower(check, { ...request, siblings: false }, BEGINNING).poll(true);
    if (options.input !== undefined) await readInput(check, options.input);
  });
  return check;
}

/** Judges whole files or a stream. It needs no snapshot. Trouble gives the verdict `error`. */
export function scan(options: ScanOptions = {}): Promise<Report> {
  return reporting(async () => {
    checkOptions(options, 'scan()', ['input', 'shard', 'onProgress']);
    const check = await checkWholeFiles(options);
    return check.report({ read: 'whole', shard: check.settings.shard });
  });
}
