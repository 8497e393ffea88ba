const lanes = Buffer.alloc(8);

/**
 * 64 bits in hexadecimal, from two lanes of multiply-and-shift. It tells apart bytes that differ by accident, which is
 * all that a checkpoint needs, and unlike node:crypto it adds nothing to the start-up of every check.
 */
export function digest(bytes: Uint8Array): string {
  let [a, b] = [0x811c9dc5 | 0, 0x2545f491];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    a = Math.imul(a ^ byte, 0x01000193);
    b = Math.imul(b ^ byte ^ (b >>> 15), 0x2c1b3c6d);
  }
  lanes.writeInt32BE(a, 0);
  lanes.writeInt32BE(b, 4);
  return lanes.toString('hex');
}
