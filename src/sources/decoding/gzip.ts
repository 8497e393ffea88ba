import type { Readable } from 'node:stream';
import { codeOf, Trouble } from '../../trouble';

const BOMB_BYTES = 64 * 1024 * 1024;
const BOMB_RATIO = 1000;

/** Most checks meet no archive, and start sooner without zlib. */
const zlib = () => process.getBuiltinModule('node:zlib');

/** As much of the content as the first bytes of an archive give. */
export function gzipHead(start: Buffer): Buffer {
  try {
    return Buffer.from(zlib().gunzipSync(start, { finishFlush: zlib().constants.Z_SYNC_FLUSH }).subarray(0, 4096));
  } catch {
    // The damage is reported if the archive is ever read.
    return Buffer.alloc(0);
  }
}

function damage(fault: string): Trouble {
  const mend = 'If it is still being written, wait, as verify does with --settle 2s; else replace or remove it';
  return new Trouble('damaged-archive', `the gzip archive ${fault}. ${mend}`);
}

/** Hands on an archive's content until `take` returns false. What comes before any damage is handed on too. */
export function gunzip(input: Readable, take: (bytes: Buffer) => boolean, mayBeCutOff = false): Promise<void> {
  return new Promise((resolve, reject) => {
    const { createGunzip, constants } = zlib();
    const inflater = createGunzip({
      chunkSize: 256 * 1024,
      ...(mayBeCutOff && { finishFlush: constants.Z_SYNC_FLUSH }),
    });
    let produced = 0;
    const finish = (error?: unknown) => {
      input.destroy();
      inflater.destroy();
      if (error) reject(error);
      else resolve();
    };
    inflater.on('data', (bytes: Buffer) => {
      try {
        produced += bytes.length;
        if (produced > BOMB_BYTES && produced > BOMB_RATIO * inflater.bytesWritten) {
          throw new Trouble('gzip-bomb', 'it expands over 1,000 times. If it really is a log, unpack it first');
        }
        if (!inflater.destroyed && !take(bytes)) finish();
      } catch (error) {
        finish(error);
      }
    });
    inflater.on('error', (error) =>
      finish(damage(codeOf(error) === 'Z_BUF_ERROR' ? 'is cut off' : `is damaged (${error.message})`)),
    );
    // zlib stops without a word at bytes that start no member. Only padding may be passed over.
    let [fed, endOfData] = [0, 0];
    input.on('data', (bytes: Buffer) => {
      const last = bytes.findLastIndex((byte) => byte !== 0);
      if (last >= 0) endOfData = fed + last + 1;
      fed += bytes.length;
    });
    inflater.on('end', () =>
      finish(endOfData > inflater.bytesWritten ? damage('is followed by bytes that are not gzip') : undefined),
    );
    input.on('error', finish).pipe(inflater);
  });
}
