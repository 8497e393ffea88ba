import type { KernelImage } from '../records/fast/fast-path';
import type { Wasm } from '../records/fast/machine';

/** A range of a file in blocks, and the memory through which scouts take them and say what they found. */
export interface Expedition {
  readonly image: KernelImage;
  readonly fd: number;
  readonly from: number;
  readonly to: number;
  readonly blockBytes: number;
  /** The number of the next block that nobody has taken. */
  readonly next: Int32Array;
  /** For each block `slots` numbers: how many follow, plus one, or 0 until it is done; then five for each run. */
  readonly results: Int32Array;
  readonly slots: number;
}

/**
 * Gives a function that takes the next block and lists its long runs of harmless lines: start and end in the block,
 * lines, warnings, formats. A run leaves out its last line, which the next may continue. False means that no block is left.
 *
 * A worker thread runs the text of this function, so it may use nothing from outside itself.
 */
export function scout({ image, fd, from, to, blockBytes, next, results, slots }: Expedition): () => boolean {
  const shortestRun = 16 * 1024;
  const { readSync } = process.getBuiltinModule('node:fs');
  const wasm = (globalThis as unknown as { WebAssembly: Wasm }).WebAssembly;
  const { layout, ceiling } = image;
  const memory = new wasm.Memory({ initial: layout.PAGES });
  const { mark, scan } = new wasm.Instance(image.module, { env: { memory } }).exports;
  new Uint8Array(memory.buffer).set(image.tables, layout.NAME_TABLE);
  const data = Buffer.from(memory.buffer, layout.DATA, layout.DATA_BYTES / 4);
  const scanned = new Int32Array(memory.buffer, layout.RESULTS);
  const result = (index: number) => scanned[index] as number;

  const runsIn = (start: number, size: number): number[][] => {
    const runs: [start: number, end: number, lines: number, warnings: number, formats: number][] = [];
    for (let offset = 0; ; ) {
      const chunk = data.subarray(0, readSync(fd, data, 0, Math.min(data.length, size - offset), start + offset));
      const end = layout.DATA + chunk.lastIndexOf(10) + 1;
      const shift = offset - layout.DATA;
      let resume = end;
      let at = layout.DATA + (offset === 0 ? chunk.indexOf(10) + 1 : 0);
      for (mark(at, end, image.brackets); at < end; at = result(layout.RESULT_SLOW_END)) {
        const stop = scan(at, end, ceiling);
        if (result(layout.RESULT_SKIPPED) === 0) continue;
        if (stop === end) resume = result(layout.RESULT_LAST_START);
        let run = runs.at(-1);
        if (run?.[1] !== at + shift) {
          if (run && run[1] - run[0] < shortestRun) runs.pop();
          run = [at + shift, 0, 0, 0, 0];
          runs.push(run);
        }
        run[1] = result(layout.RESULT_LAST_START) + shift;
        run[2] += result(layout.RESULT_SKIPPED) - 1;
        run[3] += result(layout.RESULT_WARNINGS);
        run[4] |= result(layout.RESULT_FORMATS);
      }
      if (resume === layout.DATA || offset + chunk.length >= size)
        return runs.filter((run) => run[1] - run[0] >= shortestRun);
      offset = resume + shift;
    }
  };

  return () => {
    const block = Atomics.add(next, 0, 1);
    const start = from + block * blockBytes;
    if (start >= to) return false;
    const numbers = runsIn(start, Math.min(blockBytes, to - start))
      .slice(0, (slots - 1) / 5)
      .flat();
    results.set(numbers, block * slots + 1);
    Atomics.store(results, block * slots, numbers.length + 1);
    return true;
  };
}
