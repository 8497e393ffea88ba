/** `log` is what the runner took from the logger itself, as pytest and Go's `t.Log` do. */
export type Channel = 'stdout' | 'stderr' | 'log';

/** Takes what one test or suite printed. Several may be open at once. */
export interface TestOutput {
  /** `lineNumber` is the report's own. */
  write(channel: Channel, line: string, lineNumber: number): void;
  close(): void;
}

export interface OutputTraits {
  /** It is that of a class, and does not show where one test ends and the next begins. */
  readonly isShared?: boolean | undefined;
  /** It may be a second copy of what tests printed. */
  readonly repeats?: boolean | undefined;
}

/** Output that belongs to no test has no name. */
export type OpenOutput = (name: string | undefined, traits?: OutputTraits) => TestOutput;

export interface Runner {
  readonly name: string;
  /** How to get what passing tests print into its reports. */
  readonly advice: string;
  /** It keeps none of that unless it is told to. */
  readonly needsSwitch?: boolean;
  /** A suite's output holds that of its tests again. */
  readonly suiteRepeats?: boolean;
  /** A test's later output elements begin with all of its earlier ones. */
  readonly accumulates?: boolean;
  /** Each of its reports shows whether it was told to keep output, though no test printed any. */
  readonly showsSwitch?: boolean;
}

/** What a report says besides its output. */
export interface ReportFacts {
  runner: Runner;
  tests: number;
  failed: boolean;
  /** Some test passed at its first attempt. */
  passed?: boolean;
  /** Some test was run again after it failed. */
  reran?: boolean;
  /** It shows that the runner keeps what passing tests log. */
  captures: boolean;
  /** It keeps that for each test, and not only for each class. */
  capturesByTest?: boolean;
  /** The runner has shortened some test's output. */
  partial?: boolean;
  /** A class in whose shared output an `allow` marker was never ended. */
  openAllowance?: string | undefined;
}

/** Turns the text of a report into each test's output. How the text is cut into chunks makes no difference. */
export interface ReportParser {
  readonly facts: ReportFacts;
  push(text: string): void;
  /** Hands on the last output. Says what is wrong with the report, if it is not whole. */
  end(): string | undefined;
}

/** A test's name inside its class, file or package. Some runners have put that in the name already. */
export function testName(container: string | undefined, name: string | undefined): string | undefined {
  if (!container || !name) return name || container || undefined;
  return name === container || name.startsWith(`${container}.`) ? name : `${container} > ${name}`;
}
