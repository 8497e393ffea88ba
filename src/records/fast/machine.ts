import { base64 } from '#kernel';
import { DATA, DATA_BYTES, PAGES, RESULTS } from './kernel/layout';

/** The little of WebAssembly that is used here; Node's type definitions leave it out. */
export interface Wasm {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Pick<Machine, 'mark' | 'scan' | 'countLineFeeds'> };
}
declare const WebAssembly: Wasm;

/** The running kernel. One serves the whole process, so nothing in `data` outlasts a synchronous call. */
export interface Machine {
  readonly module: object;
  readonly memory: Buffer;
  readonly data: Buffer;
  readonly results: Int32Array;
  mark(start: number, end: number, brackets: number): void;
  scan(start: number, end: number, ceiling: number): number;
  countLineFeeds(start: number, end: number): number;
}

let loaded: Machine | null | undefined;
let plainBuffer: Buffer | undefined;

function load(): Machine | null {
  try {
    const memory = new WebAssembly.Memory({ initial: PAGES });
    const module = new WebAssembly.Module(Buffer.from(base64, 'base64'));
    const { exports } = new WebAssembly.Instance(module, {
      env: { memory },
    });
    const { buffer } = memory;
    const { mark, scan, countLineFeeds } = exports;
    return {
      module,
      mark,
      scan,
      countLineFeeds,
      memory: Buffer.from(buffer),
      data: Buffer.from(buffer, DATA, DATA_BYTES),
      results: new Int32Array(buffer, RESULTS, 8),
    };
  } catch {
    // No WebAssembly (--jitless), no SIMD, or no address space for it: the plain path gives the same answers.
    return null;
  }
}

export function machine(): Machine | undefined {
  if (loaded === undefined) loaded = load();
  return loaded ?? undefined;
}

/** A buffer to read a log into, which the kernel can scan where it lies. */
export function readBuffer(): Buffer {
  const data = machine()?.data;
  if (data) return data;
  plainBuffer ??= Buffer.allocUnsafe(DATA_BYTES);
  return plainBuffer;
}

export function countLineFeeds(bytes: Buffer): number {
  const kernel = machine();
  if (kernel && bytes.buffer === kernel.memory.buffer)
    return kernel.countLineFeeds(bytes.byteOffset, bytes.byteOffset + bytes.length);
  let count = 0;
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) count++;
  return count;
}
