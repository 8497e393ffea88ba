import { LineSplitter } from '../line-splitter';
import type { Channel, TestOutput } from '../parser';
import { withoutColour } from './colour';
import type { RunnerLines } from './runner-lines';

/** Stands for a line feed that was written as a character reference, and so starts no new line of the report. */
export const ESCAPED_LINE_FEED = '\ufdd0';

const PYTEST_BANNER = /-{20,} Captured (Log|Out|Err) -{20,}$/;
const PYTEST_CHANNELS = { Log: 'log', Out: 'stdout', Err: 'stderr' } as const;
const CTEST_CUT = / the test output was removed since it exceeds the threshold of \d+ bytes\.\]?$/;
const JEST_FIELD = /^ {2}(?: {2}"(message|origin|type)": )?(".*"),?$/;

function parsedString(json: string): string {
  try {
    return JSON.parse(json);
  } catch {
    return json;
  }
}

/** The text of one XML element that holds output. It hands on the lines as the test printed them. */
export class CapturedText {
  /** Whether the test's logs would be in here. pytest can keep the streams without them. */
  captures = false;
  /** The runner says that it left some out. */
  isPartial = false;
  private readonly lines: LineSplitter;
  private hasBanner = false;
  private hasText = false;
  /** Blank lines wait, as those at either end are the runner's layout. */
  private blanks = 0;
  /** Set inside the JSON list in which jest-junit keeps the calls of the console. */
  private jestCall: { message: string; lineNumber: number } | undefined;

  constructor(
    private readonly output: TestOutput,
    private readonly runnerLines: RunnerLines,
    private channel: Channel,
    lineNumber: number,
    private readonly ofSuite: boolean,
  ) {
    this.lines = new LineSplitter((line, number) => this.take(line, number), lineNumber);
  }

  push(text: string): void {
    const [first, ...others] = text.split(ESCAPED_LINE_FEED);
    this.lines.push(first as string);
    for (const part of others) {
      this.lines.endLine();
      this.lines.push(part);
    }
  }

  /** Space before a CDATA section or an inner element is the report's layout. */
  dropIndent(): void {
    this.lines.dropIfBlank();
  }

  end(): void {
    this.lines.end();
  }

  private take(line: string, lineNumber: number): void {
    const banner = line.endsWith('--') ? PYTEST_BANNER.exec(line.slice(-80)) : null;
    if (banner) {
      if (line.length > banner[0].length) this.write(line.slice(0, -banner[0].length), lineNumber);
      this.channel = PYTEST_CHANNELS[banner[1] as keyof typeof PYTEST_CHANNELS];
      this.captures ||= this.channel === 'log';
      [this.hasBanner, this.hasText] = [true, false];
    } else if (this.jestCall) this.takeFromJest(this.jestCall, line, lineNumber);
    else if (this.ofSuite && !this.hasText && line === '[') this.jestCall = { message: '', lineNumber };
    else if (line.includes('threshold of') && CTEST_CUT.test(line)) this.isPartial = true;
    else if (!this.runnerLines.has(line) && !(this.ofSuite && line === '[]')) this.write(line, lineNumber);
  }

  private takeFromJest(call: { message: string; lineNumber: number }, line: string, lineNumber: number): void {
    const [, key, json] = JEST_FIELD.exec(line) ?? [];
    if (json === undefined) {
      if (!/^ *[\]{}],?$/.test(line)) this.write(line, lineNumber);
      return;
    }
    const value = parsedString(json);
    if (key === undefined || key === 'message') Object.assign(call, { message: value, lineNumber });
    if (key === 'message' || key === 'origin') return;
    const complains = key === 'type' && (value === 'error' || value === 'warn');
    this.channel = complains ? 'stderr' : 'stdout';
    // As Jest prints such a call, which gives it its level.
    const text = complains ? `  console.${value}\n${call.message.replace(/^/gm, '    ')}` : call.message;
    for (const part of text.split('\n')) this.write(part, call.lineNumber);
  }

  private write(line: string, lineNumber: number): void {
    if (line.trim() === '') {
      this.blanks++;
      return;
    }
    for (; this.hasText && this.blanks > 0; this.blanks--) this.output.write(this.channel, '', lineNumber);
    [this.hasText, this.blanks] = [true, 0];
    this.captures ||= !this.hasBanner;
    this.output.write(this.channel, withoutColour(line), lineNumber);
  }
}
