import type { KernelImage, Passed } from '../records/fast/fast-path';
import { type Expedition, scout } from './scout';

const SMALLEST_BLOCK = 4 * 1024 * 1024;
const MAX_BLOCKS = 2048;
const BLOCKS_AT_A_TIME = 16;
const RUNS_PER_BLOCK = 100;
/** After this many blocks in a row that are mostly not harmless, scouting is only double work. */
const PATIENCE = 4;

/** Whole lines between two offsets of a file, each of them a harmless record. */
export interface Run extends Passed {
  readonly start: number;
  readonly end: number;
}

/** If the thread cannot start, or dies, this one does all the work. */
function startSecondScout(expedition: Expedition): () => void {
  try {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    const code = `const step = (${scout})(require('node:worker_threads').workerData); while (step());`;
    const worker = new Worker(code, {
      eval: true,
      workerData: expedition,
      execArgv: [],
      env: {},
      stdout: true,
      stderr: true,
    });
    worker.on('error', () => {}).unref();
    return () => void worker.terminate();
  } catch {
    return () => {};
  }
}

/**
 * The long runs of harmless lines in a range of a file, in order, found on two cores. Neither ever waits for the other:
 * a block that is not done in time has no runs, and so is read in full.
 */
export function* harmlessRuns(image: KernelImage, fd: number, from: number, to: number): Generator<Run> {
  const blockBytes = Math.max(SMALLEST_BLOCK, Math.ceil((to - from) / MAX_BLOCKS));
  const blocks = Math.ceil((to - from) / blockBytes);
  const slots = 1 + 5 * RUNS_PER_BLOCK;
  const shared = (length: number) => new Int32Array(new SharedArrayBuffer(4 * length));
  const expedition = { image, fd, from, to, blockBytes, slots, next: shared(1), results: shared(blocks * slots) };
  const { results, next } = expedition;
  const stop = startSecondScout(expedition);
  try {
    const step = scout(expedition);
    for (let [block, poor] = [0, 0]; block < blocks && poor < PATIENCE; block++) {
      const [base, first] = [from + block * blockBytes, block * slots];
      // Scanning empties the processor's caches, so the lines between runs are best read many at a time.
      while (Atomics.load(results, first) === 0 && Atomics.load(next, 0) < blocks) {
        for (let steps = Math.min(BLOCKS_AT_A_TIME, block + 1); steps > 0 && step(); ) steps--;
      }
      let covered = 0;
      for (let at = first + 1; at < first + Atomics.load(results, first); at += 5) {
        const [start = 0, end = 0, count = 0, warnings = 0, formats = 0] = results.subarray(at, at + 5);
        covered += end - start;
        yield { start: base + start, end: base + end, count, warnings, formats };
      }
      poor = covered * 4 < blockBytes ? poor + 1 : 0;
    }
  } finally {
    stop();
  }
}
