import { isUtf8 } from 'node:buffer';

const UTF8_OR_STRAY_BYTE =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000})|[\x80-\xff]/g;
/** Windows-1252 differs from Latin-1 in 0x80 to 0x9F alone. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

/** Decodes UTF-8, and reads each byte that is not part of it as Windows-1252, so that one bad byte spoils nothing else. */
export function decodeText(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\ufffd') || isUtf8(bytes.subarray(start, end))) return text;
  return bytes
    .toString('latin1', start, end)
    .replace(UTF8_OR_STRAY_BYTE, (byte, valid: string | undefined) =>
      valid ? Buffer.from(valid, 'latin1').toString() : (WINDOWS_1252[byte.charCodeAt(0) - 0x80] ?? byte),
    );
}

export function decodeWindows1252(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80] as string);
}
