import { decodeText, decodeWindows1252 } from '../../records/lines/decode';
import { firstWideStretch, utf16Transcoder } from './utf16';

/** Turns the chunks of one source into UTF-8. */
export type Transcoder = (bytes: Buffer) => Buffer;

const ALIASES: Readonly<Record<string, string | undefined>> = {
  utf16: 'utf-16le',
  utf16le: 'utf-16le',
  utf16be: 'utf-16be',
  'latin-1': 'latin1',
  cp932: 'shift_jis',
};

/** The standard name of an encoding. It throws for one that is not known. */
function standardName(label: string): string {
  return new TextDecoder(ALIASES[label.toLowerCase()] ?? label).encoding;
}

export function isEncoding(label: string): boolean {
  try {
    return standardName(label) !== '';
  } catch {
    return false;
  }
}

/** UTF-16 by its byte-order mark or by its NULs, which stand on one side only. Anything else is read as UTF-8. */
export function detectEncoding(start: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const head = firstWideStretch(start);
  if (head[0] === 0xff && head[1] === 0xfe) return head[2] === 0 && head[3] === 0 ? 'utf-8' : 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  if (!head.includes(0)) return 'utf-8';
  let [units, little, big] = [0, 0, 0];
  for (let at = 0; at + 1 < head.length; at += 2) {
    if (head[at] === 0 && head[at + 1] === 0) continue;
    units++;
    if (head[at + 1] === 0) little++;
    else if (head[at] === 0) big++;
  }
  const [most, fewest] = [Math.max(little, big), Math.min(little, big)];
  if (most < 2 || most * 4 < units || fewest * 5 > most) return 'utf-8';
  return little > big ? 'utf-16le' : 'utf-16be';
}

/** A byte-order mark beats the config, as a name such as `utf-16` does not say which order is meant. */
export function encodingOf(head: Buffer, configured: string | undefined): string {
  const detected = detectEncoding(head);
  const marked = detected !== 'utf-8' && (head[0] as number) >= 0xfe;
  return configured === undefined || marked ? detected : standardName(configured);
}

export function transcoder(encoding: string): Transcoder {
  if (encoding === 'utf-8') return (bytes) => bytes;
  if (encoding.startsWith('utf-16')) return utf16Transcoder(encoding);
  // Some releases of Node decode Windows-1252 as Latin-1.
  if (encoding === 'windows-1252') return (bytes) => Buffer.from(decodeWindows1252(bytes));
  const decoder = new TextDecoder(encoding);
  return (bytes) => Buffer.from(decoder.decode(bytes, { stream: true }));
}

/** The text of a whole file, however it was saved. */
export function decodeWhole(bytes: Buffer): string {
  return decodeText(transcoder(detectEncoding(bytes.subarray(0, 1024)))(bytes)).replace(/^\ufeff/, '');
}
