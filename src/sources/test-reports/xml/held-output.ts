import type { Channel, TestOutput } from '../parser';

const MAX_HELD = 4 * 1024 * 1024;

/** Holds back a summary that stands before the tests, so that a record in both is first met in its test. */
export class HeldOutput implements TestOutput {
  private held: Parameters<TestOutput['write']>[] = [];
  private length = 0;

  constructor(private readonly output: TestOutput) {}

  write(channel: Channel, line: string, lineNumber: number): void {
    this.held.push([channel, line, lineNumber]);
    this.length += line.length + 100;
    if (this.length > MAX_HELD) this.release();
  }

  close(): void {
    this.release();
    this.output.close();
  }

  private release(): void {
    for (const line of this.held) this.output.write(...line);
    this.held = [];
  }
}
