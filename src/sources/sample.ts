import { holdsTimestamp } from '../records/headers/timestamp';
import { digest } from './digest';

/** How many bytes at a file's start, and before a place in it, identify its content. */
export const SAMPLE_BYTES = 1024;
/** Of the rolling hash, which is the polynomial of the bytes in this base, modulo 2³². */
export const HASH_BASE = 0x01000193;
const MAX_SUFFIXES = 40;
/** Room for the fraction of a second and the zone. */
const FRACTION_BYTES = 12;
/** The kernel's time since boot. The first lines of every boot show zero. */
const UPTIME = /\[ *(?!0\.0{6})\d+\.\d{6}\]/;

/** What is kept of the sample before a place. The bytes themselves would add up over thousands of logs. */
export interface Tail {
  readonly digest: string;
  /** If it holds a time: the keys of the whole sample and of its suffixes that start a line and hold a time too. */
  readonly suffixes: string | undefined;
  readonly endsLine: boolean;
}

/** The sample that ends `bytes`, given the one that ends just before them. It is a copy. */
export function sampleAfter(sample: Buffer, bytes: Buffer): Buffer {
  const kept = sample.subarray(Math.max(0, sample.length + bytes.length - SAMPLE_BYTES));
  return Buffer.concat([kept, bytes.subarray(-SAMPLE_BYTES)]);
}

/** A time in the last bytes of an open line may be cut short, and then later lines start with it too. */
export function isStamped(sample: Buffer): boolean {
  const end = Math.max(sample.lastIndexOf(10), sample.lastIndexOf(13), sample.length - FRACTION_BYTES, 0);
  const text = sample.toString('latin1', 0, end).replaceAll('\0', '');
  return holdsTimestamp(text) || UPTIME.test(text);
}

export function suffixKey(length: number, rollingHash: number): string {
  return `${length}:${(rollingHash >>> 0).toString(36)}`;
}

function suffixesOf(sample: Buffer): string {
  // In UTF-16LE a NUL follows each line feed.
  const lineFeedBytes = sample.at(-1) === 0 ? 2 : 1;
  const keys: string[] = [];
  for (let at = sample.length - 1, hash = 0, power = 1; at >= 0; at--, power = Math.imul(power, HASH_BASE)) {
    hash = (hash + Math.imul(sample[at] as number, power)) | 0;
    const startsLine = at >= lineFeedBytes && sample[at - lineFeedBytes] === 10 && keys.length < MAX_SUFFIXES;
    if (at === 0 || (startsLine && (keys.length > 0 || isStamped(sample.subarray(at)))))
      keys.push(suffixKey(sample.length - at, hash));
  }
  return keys.join(' ');
}

export function tailOf(sample: Buffer): Tail {
  return {
    digest: digest(sample),
    suffixes: isStamped(sample) ? suffixesOf(sample) : undefined,
    endsLine: sample.subarray(-2).some((byte) => byte === 10 || byte === 13),
  };
}
