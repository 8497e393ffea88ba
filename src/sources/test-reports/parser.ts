/** `log` is what the runner took from the logger itself, as pytest and Go's `t.Log` do. */
export type Channel = 'stdout' | 'stderr' | 'log';

/** Takes what one test or suite printed. Several may be open at once. */
export interface TestOutput {
  /** `lineNumber` is the report's own. */
  write(channel: Channel, line: string, lineNumber: number): void;
  close(): void;
}

/** Output that belongs to no test has no name. Output that `repeats` may be a second copy of what tests printed. */
export type OpenOutput = (name: string | undefined, repeats?: boolean) => TestOutput;

export interface Runner {
  readonly name: string;
  /** How to get what passing tests print into its reports. */
  readonly advice: string;
  /** It keeps none of that unless it is told to. */
  readonly needsSwitch?: boolean;
  /** A suite's output holds that of its tests again. */
  readonly suiteRepeats?: boolean;
}

/** What a report says besides its output. */
export interface ReportFacts {
  runner: Runner;
  tests: number;
  failed: boolean;
  /** It shows that the runner keeps what passing tests log. */
  captures: boolean;
  /** The runner has shortened some test's output. */
  partial?: boolean;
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
