import { FORMATS, type Format, type Header } from '../headers/header';
import { Outline } from '../headers/outline';
import { formatBit } from '../lanes';
import { LEVELS, type Level, rankOf } from '../level';
import { type Syntax, seesEveryLine } from '../syntax';
import * as at from './kernel/layout';
import { type Machine, machine } from './machine';
import { Shapes } from './shapes';

const MAX_PAUSE = 4096;
const LONG_RUN = 100;

/** Lines that the kernel passed over, each a whole record below the ceiling. */
export interface Passed {
  count: number;
  warnings: number;
  formats: number;
}

/** All that another instance of the kernel needs, in any thread, to pass over the same lines. */
export interface KernelImage {
  readonly module: object;
  readonly layout: typeof at;
  /** The memory from the name table to the last shape. */
  readonly tables: Uint8Array;
  readonly ceiling: number;
  readonly brackets: number;
}

/** The last of these lines may go on, and is not counted among the warnings. */
export interface Skipped extends Passed {
  lastStart: number;
  lastEnd: number;
  lastIsWarning: boolean;
  /** The lines from `lastEnd` up to here need the full reader. */
  slowEnd: number;
  /** Unless they are one line, which is a whole record of this format and level. */
  provenFormat: Format | undefined;
  provenLevel: Level;
}

/** Passes over lines that are provably harmless, and learns which those are from what the full reader decides. */
export class FastPath {
  private readonly shapes: Shapes;
  private readonly skipped: Skipped = {
    count: 0,
    warnings: 0,
    formats: 0,
    lastStart: 0,
    lastEnd: 0,
    lastIsWarning: false,
    slowEnd: 0,
    provenFormat: undefined,
    provenLevel: 'fatal',
  };
  /** Lessons that teach nothing new cost time, so after a few they grow ever rarer. */
  private pause = 0;
  private wait = 0;
  private runs = 0;
  private linesSkipped = 0;
  /** Whether the kernel has marked the adopted bytes, and if so whether for JSON. */
  private markedForJson: boolean | undefined;

  private constructor(
    private readonly kernel: Machine,
    syntax: Syntax,
  ) {
    this.shapes = Shapes.of(syntax);
  }

  /** Nothing where the user's regexes must see every line, or where WebAssembly does not run. */
  static for(syntax: Syntax): FastPath | undefined {
    if (seesEveryLine(syntax) || syntax.vocabulary.digitsMatter) return undefined;
    const kernel = machine();
    return kernel && new FastPath(kernel, syntax);
  }

  /** The same bytes, in the kernel's memory. */
  adopt(bytes: Buffer): Buffer {
    const { data } = this.kernel;
    this.markedForJson = undefined;
    return bytes.buffer === data.buffer ? bytes : data.subarray(0, bytes.copy(data));
  }

  /** `bytes` must be adopted, and hold an LF just before `end`. The result is valid until the next call. */
  skip(bytes: Buffer, start: number, end: number, ceiling: number): Skipped {
    const { kernel, skipped } = this;
    const { results } = kernel;
    const base = bytes.byteOffset;
    const { hasJson } = this.shapes;
    if (this.markedForJson !== hasJson) kernel.mark(base + start, base + end, Number(hasJson));
    this.markedForJson = hasJson;
    this.shapes.install(kernel);
    skipped.lastEnd = kernel.scan(base + start, base + end, ceiling) - base;
    skipped.count = results[at.RESULT_SKIPPED] as number;
    skipped.warnings = results[at.RESULT_WARNINGS] as number;
    skipped.formats = results[at.RESULT_FORMATS] as number;
    skipped.lastStart = (results[at.RESULT_LAST_START] as number) - base;
    skipped.lastIsWarning = results[at.RESULT_LAST_IS_WARNING] === 1;
    skipped.slowEnd = (results[at.RESULT_SLOW_END] as number) - base;
    this.runs++;
    this.linesSkipped += skipped.count;
    const format = results[at.RESULT_PROVEN_FORMAT] as number;
    skipped.provenFormat = format === 0 ? undefined : FORMATS[31 - Math.clz32(format)];
    skipped.provenLevel = LEVELS[results[at.RESULT_PROVEN_RANK] as number] as Level;
    return skipped;
  }

  /** Nothing if the runs of harmless lines have been too short to be worth finding ahead. */
  image(ceiling: number): KernelImage | undefined {
    if (this.linesSkipped <= LONG_RUN * this.runs) return undefined;
    const { kernel, shapes } = this;
    shapes.install(kernel);
    const tables = new Uint8Array(kernel.memory.subarray(at.NAME_TABLE, at.DATA));
    return { module: kernel.module, layout: { ...at }, tables, ceiling, brackets: Number(shapes.hasJson) };
  }

  /** Takes a line that the full reader found to open a record, and has it read once more to learn its shape. */
  learn(text: string, header: Header, trace: (outline: Outline) => void): void {
    const rank = rankOf(header.level);
    if (rank < 0 || this.wait-- > 0) return;
    const outline = new Outline();
    trace(outline);
    const learned = this.shapes.learn(text, outline, rank, formatBit(header));
    this.pause = learned ? 0 : Math.min(MAX_PAUSE, 2 * this.pause + 1);
    this.wait = this.pause >> 4;
  }
}
