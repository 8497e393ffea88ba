import type { Scope } from '../../../policy/subject';
import { Content } from '../../../sources/decoding/content';
import type { Found } from '../../../sources/discovery/listing';
import { SAMPLE_BYTES } from '../../../sources/log-file';
import { type Generation, hasNewBytes } from '../../../sources/rotation/generation';
import { isWrittenSince, type Position } from '../../../sources/rotation/position';
import {
  decoderFor,
  firstJunitReport,
  formatOf,
  isNamedAsReport,
  LONGEST_PROLOG,
  type ReportFormat,
  surefireClassOf,
} from '../../../sources/test-reports/recognise';
import { Trouble } from '../../../trouble';
import type { Check } from '../../check';

/** What `go` prints before the first event may be longer than a file's head. */
const GO_PREAMBLE = /^(?:go: |# \S+\r?\n)/;

const UNREAD: Partial<Record<ReportFormat, string>> = { own: "logcheck's own report", summary: "Surefire's summary" };

async function longerHead(file: Found): Promise<Buffer> {
  let content: Content | undefined;
  try {
    content = new Content(file);
    return await content.slice(0, LONGEST_PROLOG);
  } catch (error) {
    // Reading it as a log will say what is wrong with it.
    if (error instanceof Trouble || (error as NodeJS.ErrnoException).syscall) return file.head;
    throw error;
  } finally {
    content?.close();
  }
}

/** The same bytes are new too: Go and Gradle replay a cached run, and its errors are still those of this build. */
function isNew(generation: Generation, since: Position): boolean {
  const { file, start } = generation;
  if (hasNewBytes(generation)) return true;
  if (file.size === 0) return isWrittenSince(file, since);
  return start?.path === file.path && start.mtime !== file.mtime;
}

/** Of two copies of a record the first is judged, so output that is kept by class comes after that which is kept by test. */
export function inReadingOrder<Family extends readonly Generation[]>(families: readonly Family[]): Family[] {
  const isByClass = ([first]: Family) => first !== undefined && surefireClassOf(first.live) !== undefined;
  return [...families.filter((family) => !isByClass(family)), ...families.filter(isByClass)];
}

/** A file that a test runner wrote. It is new as a whole or not at all. */
export class ReportFile {
  private constructor(
    private readonly file: Found,
    private readonly format: ReportFormat,
  ) {}

  /** Undefined for a plain log. */
  static async recognise(file: Found): Promise<ReportFile | undefined> {
    if (surefireClassOf(file.path) !== undefined) return new ReportFile(file, 'surefire-output');
    const textOf = (head: Buffer) => decoderFor(file.head)(head).toString();
    const head = textOf(file.head);
    let format = head.trim() === '' ? 'undecided' : formatOf(head);
    const mayFollow = format === 'undecided' || (!format && (GO_PREAMBLE.test(head) || /\.jsonl?$/.test(file.path)));
    if (mayFollow && file.head.length >= SAMPLE_BYTES) format = formatOf(textOf(await longerHead(file)));
    if (format === 'undecided') format = head.startsWith('{') ? 'go' : isNamedAsReport(file.path) ? 'xml' : undefined;
    // The runner's whole output may have been saved, with the banner of `npm test` before the report.
    if (!format && isNamedAsReport(file.path) && !head.trimStart().startsWith('<'))
      format = firstJunitReport(textOf(await longerHead(file))) < 0 ? undefined : 'xml';
    return format && new ReportFile(file, format);
  }

  /** One that is not read does not stand in for the reports that a glob was meant to find. */
  get countsAsMatch(): boolean {
    return !UNREAD[this.format] || this.file.globs.some(({ literal }) => literal !== undefined);
  }

  /** `scopes` are those around all of it. */
  async read(
    check: Check,
    name: string,
    generation: Generation,
    scopes: readonly Scope[],
    since: Position,
  ): Promise<void> {
    const { file, format } = this;
    if (UNREAD[format]) {
      const message = `${name} is ${UNREAD[format]}, and was not read. Name the reports that hold the tests' output.`;
      if (this.countsAsMatch) check.notice({ code: 'not-a-source', source: name, message });
      return;
    }
    const stats = check.stats(name, false);
    stats.testReport = 'old';
    if (!isNew(generation, since)) return;
    const sourceSettings = check.settings.sources.ofFile(file.path, generation.live);
    const toUtf8 = decoderFor(file.head, sourceSettings.encoding);
    const { ReportFeed } = await import('./report-feed.js');
    const feed = new ReportFeed({ check, stats, sourceSettings, scopes, copies: check.copies }, format, file.path);
    const content = new Content(file);
    try {
      await content.read(0, file.gzip ? Number.POSITIVE_INFINITY : file.end, (bytes) => {
        feed.push(toUtf8(bytes));
        check.count(stats, bytes.length);
      });
    } finally {
      content.close();
    }
    feed.end();
  }
}
