import type { SAXOptions, SAXParser } from 'sax';
import type { Channel, OpenOutput, ReportFacts, ReportParser, TestOutput } from '../parser';
import { junitWriter } from '../runners';
import { AccumulatedOutput } from './accumulated-output';
import { CapturedText, ESCAPED_LINE_FEED } from './captured-text';
import { type Attributes, type Dialect, dialectOf, localName } from './dialects';
import { HeldOutput } from './held-output';
import { RunnerLines } from './runner-lines';
import { SurroundingText } from './surrounding-text';

/** Errors that lose nothing: the parser keeps the text as it was written. */
const TOLERATED = /^(?:Invalid character (?:entity|in entity name)|Unencoded <)/;
/** The parser would keep such a part whole, at many times its size. None holds output. */
const OVERLONG = /^Max buffer length exceeded: (attribValue|comment|procInstBody)/;
const HEAD_LENGTH = 4096;

/** A test or a suite whose element is open. */
interface Owner {
  readonly name: string | undefined;
  readonly depth: number;
  readonly isTest: boolean;
  output?: TestOutput;
  runnerLines?: RunnerLines;
  failed?: boolean;
  skipped?: boolean;
  captures?: boolean;
}

/** jest-junit calls a file with no `describe` "undefined". */
function suiteName({ fullname, name = fullname }: Attributes): string | undefined {
  return name && name !== 'undefined' ? (fullname ?? name) : undefined;
}

/** Runners write references to control characters, which XML forbids. */
function characterReferences(): Record<string, string> {
  const references: Record<string, string> = {};
  for (let code = 0; code < 32; code++) {
    const hex = code.toString(16);
    for (const name of [`#${code}`, `#0${code}`, `#x${hex}`, `#x0${hex}`, `#x00${hex}`, `#x000${hex}`])
      references[name] = code === 10 ? ESCAPED_LINE_FEED : String.fromCharCode(code);
  }
  return references;
}

let references: Record<string, string> | undefined;

/** Reads XML reports of any dialect, one after another if need be. It expands only the standard entities, and fetches nothing. */
export class XmlReport implements ReportParser {
  readonly facts: ReportFacts = { runner: junitWriter(''), tests: 0, failed: false, captures: false };
  private readonly parser: SAXParser;
  private head = '';
  /** Set while a report's root is open. */
  private dialect: Dialect | undefined;
  private lastDialect: Dialect | undefined;
  private depth = 0;
  private readonly owners: Owner[] = [];
  private text: { captured: CapturedText; depth: number } | undefined;
  /** Set while no report is under way. */
  private surrounding: SurroundingText | undefined;
  private hasBegun = false;
  private fault: string | undefined;

  constructor(
    private readonly open: OpenOutput,
    firstLineNumber: number,
  ) {
    const parser = (require('sax') as typeof import('sax')).parser(true, { strictEntities: true } as SAXOptions);
    references ??= characterReferences();
    Object.assign(parser.ENTITIES, references);
    // Inside a root of our own, a source may hold several reports, and text around them.
    parser.write('<source>');
    parser.line = firstLineNumber - 1;
    parser.onopentag = ({ name, attributes }) => this.enter(localName(name), attributes as Attributes);
    parser.onclosetag = () => this.leave();
    parser.ontext = parser.oncdata = (text) => this.text?.captured.push(text);
    parser.onopencdata = () => this.text?.captured.dropIndent();
    parser.onerror = ({ message }) => {
      const overlong = OVERLONG.exec(message)?.[1];
      if (overlong) Object.assign(parser, { [overlong]: '…' });
      else if (this.dialect && !TOLERATED.test(message))
        this.fault ??= `is not well-formed XML at line ${parser.line + 1} (${message.split(/\n|:/, 1)[0]?.toLowerCase()})`;
      parser.resume();
    };
    this.parser = parser;
  }

  push(text: string): void {
    if (!this.hasBegun && text.trim() !== '') {
      this.hasBegun = true;
      if (!text.trimStart().startsWith('<')) this.beginSurrounding();
    }
    for (let rest: string | undefined = text; rest; ) {
      if (this.surrounding) {
        rest = this.surrounding.push(rest);
        if (rest === undefined) return;
        this.surrounding = undefined;
      }
      // Up to the end of a tag, which may be the report's last.
      const piece: string = rest.slice(0, rest.indexOf('>') + 1 || undefined);
      rest = rest.slice(piece.length);
      if (this.head.length < HEAD_LENGTH) this.head += piece.slice(0, HEAD_LENGTH - this.head.length);
      this.parser.write(piece);
    }
  }

  end(): string | undefined {
    this.surrounding?.end();
    this.parser.flush();
    const isCut = this.dialect !== undefined || this.lastDialect === undefined;
    this.endText();
    while (this.owners.length > 0) this.endOwner();
    this.facts.runner = this.lastDialect?.runner ?? junitWriter(this.head);
    return this.fault ?? (isCut ? 'is cut off' : undefined);
  }

  private enter(element: string, attributes: Attributes): void {
    if (!this.dialect && !this.enterRoot(element)) return;
    const dialect = this.dialect as Dialect;
    const depth = ++this.depth;
    if (this.text) {
      this.text.captured.dropIndent();
      return;
    }
    const around = this.owners.at(-1) as Owner;
    if (element === dialect.test) {
      this.facts.tests++;
      this.owners.push({ name: dialect.nameOf(attributes, around.name), depth, isTest: true });
    } else if (element === dialect.suite)
      this.owners.push({ name: suiteName(attributes) ?? around.name, depth, isTest: false });
    const owner = this.owners.at(-1) as Owner;
    if (owner.isTest && dialect.fails(element, attributes)) owner.failed = this.facts.failed = true;
    if (dialect.attempts?.includes(element)) owner.failed = this.facts.reran = true;
    if (element === 'skipped') owner.skipped = true;
    const channel = dialect.outputs.get(element);
    if (channel) this.beginText(owner, channel, depth);
  }

  private outputOf({ name, isTest, skipped }: Owner): TestOutput {
    const repeats = !isTest && this.dialect && (this.dialect.summaryRepeats || junitWriter(this.head).suiteRepeats);
    const output = this.open(name?.replaceAll(ESCAPED_LINE_FEED, ' '), { isShared: !isTest, repeats });
    if (repeats) return new HeldOutput(output);
    return skipped && junitWriter(this.head).accumulates ? new AccumulatedOutput(output) : output;
  }

  private beginText(owner: Owner, channel: Channel, depth: number): void {
    owner.output ??= this.outputOf(owner);
    if (owner.output instanceof AccumulatedOutput && channel === 'stdout') owner.output.rewind();
    owner.runnerLines ??= new RunnerLines();
    const ofSuite = !owner.isTest && depth > 0;
    const captured = new CapturedText(owner.output, owner.runnerLines, channel, this.parser.line + 1, ofSuite);
    this.text = { captured, depth };
  }

  private enterRoot(element: string): boolean {
    this.dialect = dialectOf(element);
    if (!this.dialect) return false;
    this.endText();
    if (this.owners.length > 0) this.endOwner();
    this.lastDialect = this.dialect;
    this.owners.push({ name: undefined, depth: 1, isTest: false });
    return true;
  }

  private leave(): void {
    if (!this.dialect) return;
    const depth = this.depth--;
    if (this.text?.depth === depth) this.endText();
    else this.text?.captured.end();
    while (this.owners.at(-1)?.depth === depth) this.endOwner();
    if (depth > 1) return;
    this.dialect = undefined;
    this.beginSurrounding();
  }

  private beginSurrounding(): void {
    this.surrounding = new SurroundingText((xml) => this.parser.write(xml));
    const outside = { name: undefined, depth: 0, isTest: false };
    this.owners.push(outside);
    this.beginText(outside, 'stdout', 0);
  }

  private endText(): void {
    const captured = this.text?.captured;
    this.text = undefined;
    captured?.end();
    if (captured?.isPartial) this.facts.partial = true;
    if (captured?.captures) (this.owners.at(-1) as Owner).captures = true;
  }

  private endOwner(): void {
    const { output, captures, isTest, failed, skipped, depth } = this.owners.pop() as Owner;
    output?.close();
    if (isTest && !failed && !skipped) this.facts.passed = true;
    // Runners that keep nothing else still keep the output of a test that failed or gave up.
    const isSummary = depth === 0 || (depth === 1 && this.lastDialect?.summaryRepeats);
    if (!captures || failed || skipped || isSummary) return;
    this.facts.captures = true;
    if (isTest) this.facts.capturesByTest = true;
  }
}
