import { AHEAD, AHEAD_BUFFERS, DATA_BYTES } from './kernel/layout';
import { machine } from './machine';

let plainBuffer: Buffer | undefined;
let lent = false;

/** A buffer to read a log into, which the kernel can scan where it lies. All share it, so its content lasts only until the next await. */
export function readBuffer(): Buffer {
  const data = machine()?.data;
  if (data) return data;
  plainBuffer ??= Buffer.allocUnsafe(DATA_BYTES);
  return plainBuffer;
}

/** Buffers like that one, which are the caller's own until it gives them back. Only one caller has them at a time. */
export function borrowBuffers(): { buffers: Buffer[]; giveBack: () => void } | undefined {
  const memory = machine()?.memory;
  if (!memory || lent) return undefined;
  lent = true;
  return {
    buffers: Array.from({ length: AHEAD_BUFFERS }, (_, index) =>
      memory.subarray(AHEAD + index * DATA_BYTES).subarray(0, DATA_BYTES),
    ),
    giveBack: () => {
      lent = false;
    },
  };
}
