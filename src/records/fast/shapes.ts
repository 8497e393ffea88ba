import type { Gap, Outline } from '../headers/outline';
import type { Syntax } from '../syntax';
import { LETTERS, type Vocabulary } from '../vocabulary';
import * as at from './kernel/layout';
import type { Machine } from './machine';

const MAX_HEADER_LENGTH = 1000;
const GAP_OPS: Record<Gap, number> = {
  digits: at.OP_DIGITS,
  spaces: at.OP_SPACES,
  name: at.OP_NAME,
  word: at.OP_WORD,
  qualified: at.OP_QUALIFIED,
  string: at.OP_STRING,
};
/** Stands for any digit in a step's bytes. Lines with control characters are never learned. */
const ANY_DIGIT = '\x01';

interface Step {
  readonly op: number;
  readonly bytes?: string;
  readonly rank?: number;
  readonly format?: number;
}

function stepsOf(line: string, outline: Outline): Step[] {
  const steps: Step[] = [];
  const literal = (start: number, end: number) => {
    const text = line.slice(start, end).replace(/\d/g, (digit, index: number) => {
      return start + index >= outline.exactStart && start + index < outline.exactEnd ? digit : ANY_DIGIT;
    });
    for (let from = 0; from < text.length; from += at.LANES)
      steps.push({ op: at.OP_BYTES, bytes: text.slice(from, from + at.LANES) });
  };
  let position = 0;
  for (const { gap, start, end } of outline.gaps) {
    literal(position, start);
    steps.push({ op: GAP_OPS[gap] });
    position = end;
  }
  literal(position, outline.end);
  if (outline.guard) steps.push({ op: outline.guard === 'word' ? at.OP_WORD_AHEAD : at.OP_NO_LEVEL_KEY });
  return steps;
}

function nameTable(vocabulary: Vocabulary): Uint16Array {
  const table = new Uint16Array(at.NAME_TABLE_BYTES / 2);
  for (const name of [...vocabulary.names(), ...Object.keys(LETTERS)]) {
    const index = (name.charCodeAt(0) & 31) | ((name.charCodeAt(1) & 31) << 5) | ((name.charCodeAt(2) & 31) << 10);
    table[index] = (table[index] as number) | (1 << Math.min(name.length, at.LONGEST_NAME_BIT));
  }
  return table;
}

/** The header shapes learned under one syntax, as the tree that the kernel walks. */
export class Shapes {
  private static readonly bySyntax = new WeakMap<Syntax, Shapes>();
  private static installed: Shapes | undefined;

  /** Some shape starts with a brace, so the kernel must look at lists. */
  hasJson = false;
  private readonly nodes = Buffer.alloc(at.MAX_NODES * at.NODE_BYTES);
  private readonly names: Uint16Array;
  private readonly children = new Map<string, number>();
  private count = 1;

  private constructor(vocabulary: Vocabulary) {
    this.names = nameTable(vocabulary);
  }

  static of(syntax: Syntax): Shapes {
    const shapes = Shapes.bySyntax.get(syntax) ?? new Shapes(syntax.vocabulary);
    Shapes.bySyntax.set(syntax, shapes);
    return shapes;
  }

  install(kernel: Machine): void {
    if (Shapes.installed === this) return;
    kernel.memory.set(new Uint8Array(this.names.buffer), at.NAME_TABLE);
    this.nodes.copy(kernel.memory, at.NODES, 0, this.count * at.NODE_BYTES);
    Shapes.installed = this;
  }

  /** Returns whether the shape was new and could be kept. */
  learn(line: string, outline: Outline, rank: number, format: number): boolean {
    if (outline.end === 0 || outline.end > Math.min(line.length, MAX_HEADER_LENGTH)) return false;
    if (
      !/^[\t -~]*$/.test(
        outline.gaps.reduceRight(
          (text, { start, end }) => text.slice(0, start) + text.slice(end),
          line.slice(0, outline.end),
        ),
      )
    )
      return false;
    const steps = stepsOf(line, outline);
    steps.push({ ...(steps.pop() as Step), rank, format });
    if (steps.length > at.MAX_DEPTH || this.count + steps.length > at.MAX_NODES) return false;
    const before = this.count;
    this.hasJson ||= line.startsWith('{');
    steps.reduce((parent, step) => this.child(parent, step), 0);
    if (this.count > before && Shapes.installed === this) Shapes.installed = undefined;
    return this.count > before;
  }

  /** The offset of the node for `step` under `parent`, added last among its siblings if it is new. */
  private child(parent: number, { op, bytes = '', rank = 0, format = 0 }: Step): number {
    const key = `${parent} ${op} ${format} ${bytes}`;
    const known = this.children.get(key);
    if (known !== undefined) return known;
    const { nodes } = this;
    const node = this.count++ * at.NODE_BYTES;
    this.children.set(key, node);
    for (let lane = 0; lane < at.LANES; lane++) {
      const char = bytes[lane];
      nodes[node + at.NODE_LOW + lane] = char === ANY_DIGIT ? 48 : (char?.charCodeAt(0) ?? 0);
      nodes[node + at.NODE_SPAN + lane] = char === undefined ? 255 : char === ANY_DIGIT ? 9 : 0;
    }
    nodes.writeInt32LE(op, node + at.NODE_OP);
    nodes.writeInt32LE(bytes.length, node + at.NODE_LENGTH);
    nodes.writeInt32LE(rank, node + at.NODE_RANK);
    nodes.writeInt32LE(format, node + at.NODE_FORMAT);
    let link = parent + at.NODE_CHILD;
    while (nodes.readInt32LE(link) !== 0) link = nodes.readInt32LE(link) - at.NODES + at.NODE_SIBLING;
    nodes.writeInt32LE(at.NODES + node, link);
    const elder = link - at.NODE_SIBLING;
    if (link !== parent + at.NODE_CHILD && op === at.OP_BYTES && nodes.readInt32LE(elder + at.NODE_OP) === op) {
      nodes.writeInt32LE(at.NODES + node, elder + at.NODE_TWIN);
    }
    return node;
  }
}
