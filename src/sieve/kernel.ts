import { BLOCK, INPUT, PAGES } from './memory';
import { base64 } from './scan.wasm';

/** The functions of `scan.as.ts`. */
interface Exports {
  setTriggers(start: number, end: number): number;
  configure(mode: number, key: number): void;
  markLiteral(start: number, end: number, length: number, first: number, second: number): void;
  scan(start: number, end: number, bits: number): number;
  scanLine(start: number, end: number): void;
  scannedLines(): number;
  recall(index: number): number;
  remember(index: number, verdict: number, byHead: boolean): void;
  copyWithoutColours(start: number, end: number, target: number): number;
  countLineFeeds(start: number, end: number): number;
}

/** The little of WebAssembly that is used here, as Node's type definitions leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Exports };
};

/** One serves the whole process, so nothing but its verdicts and triggers outlasts a synchronous call. */
export interface Kernel extends Exports {
  readonly bytes: Buffer;
  readonly words: Int32Array;
}

let memory: { buffer: ArrayBuffer } | null | undefined;
let loaded: Kernel | null | undefined;
let input: Buffer | undefined;

/** With no WebAssembly (--jitless), no SIMD or no address space for it, the reader alone gives the same answers. */
function unlessUnsupported<Value>(create: () => Value): Value | null {
  try {
    return create();
  } catch {
    return null;
  }
}

function sharedMemory() {
  if (memory === undefined) memory = unlessUnsupported(() => new WebAssembly.Memory({ initial: PAGES }));
  return memory;
}

export function kernel(): Kernel | undefined {
  if (loaded === undefined)
    loaded = unlessUnsupported(() => {
      const env = { memory: sharedMemory() as { buffer: ArrayBuffer } };
      const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(base64, 'base64')), { env });
      return { ...exports, bytes: Buffer.from(env.memory.buffer), words: new Int32Array(env.memory.buffer) };
    });
  return loaded ?? undefined;
}

/** A buffer to read a log into, which the kernel can scan where it lies. */
export function readBuffer(): Buffer {
  const shared = sharedMemory();
  input ??= shared ? Buffer.from(shared.buffer, INPUT, BLOCK) : Buffer.allocUnsafe(BLOCK);
  return input;
}

/** The two as one buffer, with no copy of a chunk that lies at the start of the read buffer. */
export function joinedInPlace(rest: Buffer, chunk: Buffer): Buffer {
  if (!loaded || chunk.buffer !== memory?.buffer || chunk.byteOffset !== INPUT) return Buffer.concat([rest, chunk]);
  const start = INPUT - rest.length;
  loaded.bytes.set(rest, start);
  return loaded.bytes.subarray(start, INPUT + chunk.length);
}

export function countLineFeeds(bytes: Buffer): number {
  const counter = bytes.length > 0x10000 && bytes.buffer === memory?.buffer ? kernel() : undefined;
  if (counter) return counter.countLineFeeds(bytes.byteOffset, bytes.byteOffset + bytes.length);
  let count = 0;
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) count++;
  return count;
}
