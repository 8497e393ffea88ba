/** Gives the report's line for each line of a test's output. Lines that are evenly spaced take no room. */
export class LineMap {
  private readonly runs: { from: number; lineNumber: number; step: number }[] = [];
  private count = 0;

  add(lineNumber: number): void {
    const position = ++this.count;
    const run = this.runs.at(-1);
    if (run && position === run.from + 1) run.step = lineNumber - run.lineNumber;
    else if (!run || lineNumber !== run.lineNumber + (position - run.from) * run.step)
      this.runs.push({ from: position, lineNumber, step: 0 });
  }

  /** `position` counts the lines that were added, from 1. Those that are asked for are recent. */
  at(position: number): number {
    const run = this.runs.findLast(({ from }) => from <= position);
    return run ? run.lineNumber + (Math.min(position, this.count) - run.from) * run.step : position;
  }
}
