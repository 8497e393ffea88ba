import { holdsTimestamp } from '../../records/headers/timestamp';
import { LineSplitter } from './line-splitter';
import { type OpenOutput, type ReportFacts, type ReportParser, type TestOutput, testName } from './parser';
import { GO } from './runners';

/** A test's lines wait for its result up to this length, and are then read as those of a test that passed. */
const MAX_HELD = 1024 * 1024;
/** What `go test` says of a test. It may be glued to a last line that had no line feed. */
const TEST_FRAME =
  /(?:^\s*)?(?:--- (?:PASS|FAIL|SKIP|BENCH): \S+(?: \([\d.]+s\))?|=== (?:RUN {3}|PAUSE |CONT {2}|NAME {2})[^\s"]*|^=== (?:RUN|PAUSE|CONT|NAME|ATTR) .*)$/;
const PACKAGE_FRAME =
  /^(?:PASS$|FAIL$|(?:ok {2}|FAIL|\? {3})\t|exit status \d+$|\t?(?:\S+\t+)?coverage: |testing: warning: no tests)/;
const CUT_EVENT = /^\{"Time":"[^"]*(?:"(?:,"Action":.*[^}]|.{0,10}))?$/;
const T_LOG = /^((?: {4})+)\S+\.go:\d+: /;
/** `t.Output` indents as `t.Log` does, and names no file. */
const T_OUTPUT = /^(?: {4})+(?=\S)/;

interface Event {
  readonly Action: string;
  readonly Package?: string;
  readonly Test?: string;
  readonly Output?: unknown;
  /** Newer releases mark their own lines as `frame`, and those of `t.Error` as `error` or `error-continue`. */
  readonly OutputType?: string;
}

/** A line of the test's streams, or all the lines of one call of `t.Log`, `t.Error` or `t.Skip`, or of a logger on `t.Output`. */
interface Message {
  readonly lines: [text: string, lineNumber: number][];
  /** For a call: what stands before its further lines. */
  readonly indent: string | undefined;
}

function isFromLogger(text: string): boolean {
  return /^\{"|^(?:\w+=\S+ )*level=|logcheck: /.test(text) || holdsTimestamp(text.slice(0, 32));
}

/** `t.Log` looks like `t.Error` and `t.Skip`, so only what a logger evidently wrote is known to be neither. */
function mayBeVerdict({ lines, indent }: Message): boolean {
  return indent !== undefined && !isFromLogger(lines[0]?.[0] as string);
}

/** The message that a line begins. */
function messageAt(line: string, lineNumber: number): Message {
  const call = T_LOG.exec(line);
  if (call) return { lines: [[line.slice(call[0].length), lineNumber]], indent: `${call[1]}    ` };
  const indent = T_OUTPUT.exec(line)?.[0];
  const text = line.slice(indent?.length);
  return indent && isFromLogger(text)
    ? { lines: [[text, lineNumber]], indent }
    : { lines: [[line, lineNumber]], indent: undefined };
}

/** A test or a package that has not ended. */
class Running {
  readonly lines = new LineSplitter((line, lineNumber) => this.take(line, lineNumber));
  hasOutput = false;
  private held: Message[] = [];
  private heldLength = 0;
  private output: TestOutput | undefined;

  constructor(private readonly open: () => TestOutput) {}

  end(result: string): void {
    this.lines.end();
    if (result === 'fail') this.held = this.held.filter((message) => !mayBeVerdict(message));
    if (result === 'skip' && this.held.slice(-1).some(mayBeVerdict)) this.held.pop();
    this.release(this.held);
    this.output?.close();
  }

  private take(whole: string, lineNumber: number): void {
    const line = whole.includes('--- ') || whole.includes('=== ') ? whole.replace(TEST_FRAME, '') : whole;
    if ((line === '' && whole !== '') || PACKAGE_FRAME.test(line)) return;
    const last = this.held.at(-1);
    const continues = last?.indent !== undefined && line.startsWith(last.indent) && !T_LOG.test(line);
    if (continues) last.lines.push([line.slice(last.indent.length), lineNumber]);
    else this.held.push(messageAt(line, lineNumber));
    this.heldLength += line.length + 100;
    if (this.heldLength < MAX_HELD || continues) return;
    this.release(this.held.splice(0, this.held.length - 1));
    this.heldLength = 0;
  }

  private release(messages: readonly Message[]): void {
    for (const { lines, indent } of messages) {
      this.output ??= this.open();
      this.hasOutput = true;
      // The events do not tell the two streams apart, and Go's loggers write to stderr.
      for (const [text, lineNumber] of lines) this.output.write(indent ? 'log' : 'stderr', text, lineNumber);
    }
  }
}

function eventIn(line: string): Event | undefined {
  if (!line.startsWith('{') || !line.includes('"Action"')) return undefined;
  try {
    const event = JSON.parse(line);
    return typeof event.Action === 'string' && !('level' in event || 'msg' in event) ? event : undefined;
  } catch {
    return undefined;
  }
}

/** Reads the events of `go test -json`. Lines that are no event are output of no test. */
export class GoTestReport implements ReportParser {
  readonly facts: ReportFacts = { runner: GO, tests: 0, failed: false, captures: false };
  private readonly lines: LineSplitter;
  /** By package, then by test. The package's own output is under the empty name. */
  private readonly packages = new Map<string, Map<string, Running>>();
  private readonly rest: TestOutput;
  private fault: string | undefined;

  constructor(
    private readonly open: OpenOutput,
    firstLineNumber: number,
  ) {
    this.lines = new LineSplitter((line, lineNumber) => {
      for (const part of line.split('\r')) this.take(part, lineNumber);
    }, firstLineNumber);
    this.rest = open(undefined);
  }

  push(text: string): void {
    this.lines.push(text);
  }

  end(): string | undefined {
    this.lines.end();
    const [unfinished] = this.packages.keys();
    for (const name of this.packages.keys()) this.endPackage(name, 'pass');
    this.rest.close();
    return unfinished === undefined ? this.fault : `is cut off before the result of ${unfinished || 'its package'}`;
  }

  private take(line: string, lineNumber: number): void {
    const event = eventIn(line);
    if (event) this.apply(event, lineNumber);
    else if (CUT_EVENT.test(line)) this.fault ??= `is cut off at line ${lineNumber}`;
    else if (line.startsWith('FAIL\t')) this.facts.failed = true;
    else if (line !== '' && !PACKAGE_FRAME.test(line)) this.rest.write('log', line, lineNumber);
  }

  private apply({ Action, Package = '', Test = '', Output, OutputType }: Event, lineNumber: number): void {
    if (Action === 'fail' || Action === 'build-fail') this.facts.failed = true;
    if (Action.startsWith('build-')) return;
    const tests = this.packages.get(Package) ?? new Map<string, Running>();
    this.packages.set(Package, tests);
    if (Action === 'run') this.facts.tests++;
    else if (Action === 'pass' || Action === 'fail' || Action === 'skip') {
      if (Test === '') this.endPackage(Package, Action);
      else this.endTest(tests, Test, Action);
    } else if (typeof Output === 'string' && !OutputType) {
      const running = tests.get(Test) ?? new Running(() => this.open(testName(String(Package), String(Test))));
      tests.set(Test, running);
      for (const part of Output.split(/(?<=\n)/)) {
        running.lines.lineNumber = lineNumber;
        running.lines.push(part);
      }
    }
  }

  private endTest(tests: Map<string, Running>, name: string, result: string): void {
    const running = tests.get(name);
    tests.delete(name);
    running?.end(result);
    if (running?.hasOutput) this.facts.captures = true;
  }

  private endPackage(name: string, result: string): void {
    const tests = this.packages.get(name) as Map<string, Running>;
    this.packages.delete(name);
    for (const test of tests.keys()) this.endTest(tests, test, result);
  }
}
