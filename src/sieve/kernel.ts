const buffer = Buffer.allocUnsafe(1 << 20);
export const readBuffer = () => buffer;
export function countLineFeeds(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) count++;
  return count;
}
