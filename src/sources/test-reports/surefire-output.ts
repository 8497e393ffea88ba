import { LineSplitter } from './line-splitter';
import type { OpenOutput, ReportFacts, ReportParser, TestOutput } from './parser';
import { SUREFIRE } from './runners';

/** Reads the file in which Surefire keeps both streams of one class. Its XML report may hold the same lines. */
export class SurefireOutput implements ReportParser {
  readonly facts: ReportFacts = { runner: SUREFIRE, tests: 0, failed: false, captures: true };
  private readonly output: TestOutput;
  private readonly lines = new LineSplitter((line, lineNumber) => this.output.write('log', line, lineNumber));

  constructor(open: OpenOutput, className: string | undefined) {
    this.output = open(className, { isShared: true, repeats: true });
  }

  push(text: string): void {
    this.lines.push(text);
  }

  end(): undefined {
    this.lines.end();
    this.output.close();
  }
}
