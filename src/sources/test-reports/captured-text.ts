import { LineSplitter } from './line-splitter';
import type { Channel, TestOutput } from './parser';

/** Stands for a line feed that was written as a character reference, and so starts no new line of the report. */
export const ESCAPED_LINE_FEED = '\ufdd0';

/** XML cannot hold ESC, so most runners write something else before a colour code. */
const ESCAPED_COLOUR =
  /(?:#x1B|&amp#27;|&#(?:27|x1B);|\\(?:e|x1B|u001B)|_x001B_|\[NON-XML-CHAR-0x1B\]|[\ufffd\u241b])\[[\d;]*[mK]/gi;
/** Others write a `?` or nothing. That may be plain text, such as `[5m]`, unless the line starts or ends a colour. */
const BARE_COLOUR = /\?\[[\d;]*m|\[\d\d?(?:;\d{1,3})*m(?!s\])/g;
const HAD_COLOUR = /^\??\[[\d;]+m(?![\]s])|\[(?:0|00|22|39|49|0;39)m(?!s\])|\?\[m\W/;
const PYTEST_BANNER = /-{20,} Captured (Log|Out|Err) -{20,}$/;
const PYTEST_CHANNELS = { Log: 'log', Out: 'stdout', Err: 'stderr' } as const;
/** What the JUnit Platform, Playwright and xUnit add to the output. */
const RUNNERS_OWN = /^(?:unique-id: \[engine:|display-name: |\[\[ATTACHMENT\||\[xUnit\.net[ \]])/;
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
  private readonly lines: LineSplitter;
  private hasBanner = false;
  private hasText = false;
  /** Blank lines wait, as those at either end are the runner's layout. */
  private blanks = 0;
  /** Set inside the JSON list in which jest-junit keeps the calls of the console. */
  private jestCall: { message: string; lineNumber: number } | undefined;

  constructor(
    private readonly output: TestOutput,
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
    else if (!RUNNERS_OWN.test(line) && !(this.ofSuite && line === '[]')) this.write(line, lineNumber);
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

function withoutColour(line: string): string {
  if (!line.includes('[') || line.includes('\x1b')) return line;
  const plain = line.replace(ESCAPED_COLOUR, '');
  return plain === line && HAD_COLOUR.test(line) ? line.replace(BARE_COLOUR, '') : plain;
}
