import type { Channel, TestOutput } from '../parser';

/** Beyond this much text a line is handed on again, which can only fail a check. */
const MAX_REMEMBERED = 1024 * 1024;

/** Hands on each line once, where a runner writes all of a test's output so far after each of its phases. */
export class AccumulatedOutput implements TestOutput {
  private readonly earlier: Record<Channel, string[]> = { log: [], stdout: [], stderr: [] };
  private positions: Partial<Record<Channel, number>> = {};
  private length = 0;

  constructor(private readonly output: TestOutput) {}

  /** The output starts again from its first line. */
  rewind(): void {
    this.positions = {};
  }

  write(channel: Channel, line: string, lineNumber: number): void {
    const lines = this.earlier[channel];
    const position = this.positions[channel] ?? 0;
    this.positions[channel] = position + 1;
    if (lines[position] === line) return;
    this.length += line.length + 100;
    if (this.length < MAX_REMEMBERED) lines[position] = line;
    this.output.write(channel, line, lineNumber);
  }

  close(): void {
    this.output.close();
  }
}
