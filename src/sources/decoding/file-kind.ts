// biome-ignore-all lint/suspicious/noControlCharactersInRegex: file signatures are made of them
import { detectEncoding } from './encoding';

const ARCHIVES: readonly [name: string, signature: RegExp][] = [
  ['zip', /^PK\x03\x04/],
  ['bzip2', /^BZh\d1AY&SY/],
  ['xz', /^\xfd7zXZ\0/],
  ['zstd', /^\x28\xb5\x2f\xfd/],
  ['lz4', /^\x04\x22\x4d\x18/],
  ['7z', /^7z\xbc\xaf/],
];
/** Programs, images, databases, captures, journals and tar files. */
const BINARY =
  /^(?:\x7fELF|\x89PNG|\xff\xd8\xff|GIF8[79]a|%PDF-|SQLite format 3\0|\xca\xfe\xba\xbe|\xcf\xfa\xed\xfe|MZ\x90\0|\0asm|\xfebin|\xd4\xc3\xb2\xa1|LPKSHHRH|ElfFile\0|.{257}ustar(?:\0| {2}\0))/s;

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** The name of a compression that cannot be read here. */
export function foreignArchive(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, 12);
  return ARCHIVES.find(([, signature]) => signature.test(start))?.[0];
}

/** A format that is known to hold no log text. */
export function isKnownBinary(head: Buffer): boolean {
  return BINARY.test(head.toString('latin1', 0, 270));
}

/** Such a file is still read, as a log can start with rubbish. */
export function looksBinary(head: Buffer): boolean {
  const controls = head.toString('latin1').match(/[\x01-\x06\x0e-\x1a\x1c-\x1f]/g)?.length ?? 0;
  return controls >= 4 && controls * 25 > head.length && detectEncoding(head) === 'utf-8';
}
