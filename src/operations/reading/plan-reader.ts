import type { SourceSettings } from '../../config/source-settings';
import type { Scope, SourcedRecord } from '../../policy/subject';
import { unreadable } from '../../sources/notices';
import { type Generation, hasNewBytes, isArchive } from '../../sources/rotation/generation';
import type { Plan } from '../../sources/rotation/plan';
import type { Position } from '../../sources/rotation/position';
import type { Progress } from '../../sources/rotation/progress';
import type { Timeline } from '../../sources/rotation/timeline';
import { type Notice, Trouble } from '../../trouble';
import type { Check } from '../check';
import type { Coverage } from './coverage';
import { LogReader } from './log-reader';
import { inReadingOrder, ReportFile } from './test-reports/report-file';

export interface PlanReaderOptions {
  readonly nameOf: (path: string) => string;
  readonly since: Position;
  readonly countsFirst: boolean;
  /** Is told of each place that is reached. */
  readonly progress: Progress;
  readonly coverage: Coverage;
}

/** The reading of one plan. */
interface Pass {
  readonly timeline: Timeline<Scope>;
  readonly final: boolean;
  /** Files that could not be read to their end. */
  readonly unread: Set<Generation>;
}

/** Hands each file of a plan to its reader: a test report to its own, and the generations of a log to one that they share. */
export class PlanReader {
  /** By the path of the live log. They last from one plan to the next, as a record may. */
  private readonly logReaders = new Map<string, LogReader>();
  /** Live logs whose last records an earlier attempt at the final pass has ended. */
  private readonly ended = new Set<string>();

  constructor(
    private readonly check: Check,
    private readonly options: PlanReaderOptions,
  ) {}

  /** Records that more lines may yet continue. */
  get pending(): SourcedRecord[] {
    return [...this.logReaders.values()].flatMap((logReader) => logReader.pending);
  }

  /** Gives the files that could not be read to their end. */
  async read(plan: Plan, timeline: Timeline<Scope>, final: boolean): Promise<Set<Generation>> {
    const pass: Pass = { timeline, final, unread: new Set() };
    for (const live of plan.lost) this.logReaders.get(live)?.end();
    for (const family of inReadingOrder(plan.families)) await this.readFamily(family, pass);
    return pass.unread;
  }

  /** Ends the last records of the logs that the final pass did not come to. */
  end(): void {
    for (const logReader of this.logReaders.values()) logReader.end();
    this.ended.clear();
  }

  private async readFamily(family: readonly Generation[], pass: Pass): Promise<void> {
    const live = family[0]?.live as string;
    if (this.ended.has(live)) return;
    const lastToRead = pass.final ? family.findLastIndex(hasNewBytes) : family.length;
    try {
      await pass.timeline.prepare(family);
      for (const [position, generation] of family.entries()) {
        const report = await ReportFile.recognise(generation.file);
        if (report) await this.readReport(report, generation, pass);
        else await this.readLog(generation, position < lastToRead, pass);
        if (!pass.unread.has(generation)) this.options.progress.reach(generation, generation.end);
      }
      await this.logReaders.get(live)?.pause(pass.final);
    } finally {
      this.logReaders.get(live)?.close();
    }
    if (!pass.final) return;
    this.logReaders.delete(live);
    this.ended.add(live);
  }

  /** A test report is read whole, and so only when its runner has ended. */
  private async readReport(report: ReportFile, generation: Generation, pass: Pass): Promise<void> {
    const { coverage, nameOf, since } = this.options;
    if (report.countsAsMatch) coverage.admits(generation, false);
    if (!pass.final) return void pass.unread.add(generation);
    const source = nameOf(generation.file.path);
    try {
      const [first] = await pass.timeline.segments(generation);
      await report.read(this.check, source, generation, first?.labels ?? [], since);
    } catch (error) {
      this.check.fail(readingFault(source, error));
    }
  }

  /** `moreFollows` says that a later generation has new bytes, or may yet get some. */
  private async readLog(generation: Generation, moreFollows: boolean, pass: Pass): Promise<void> {
    const { check } = this;
    const { coverage, nameOf, progress } = this.options;
    const { file, live, start, from } = generation;
    const fresh = hasNewBytes(generation) || (pass.final && !file.gzip && file.storedSize > file.end);
    // A line that was open at the checkpoint may end in the next generation.
    const leadsIn = moreFollows && isArchive(generation) && start?.path === live && Number.isFinite(from);
    if (!coverage.admits(generation, fresh)) return;
    this.logReaders.get(live)?.recognise(generation);
    if (!fresh && !leadsIn && isArchive(generation)) return;

    const sourceSettings = check.settings.sources.ofFile(file.path, live);
    const stats = check.stats(nameOf(file.path), sourceSettings.failOn !== 'any');
    if (!fresh && !leadsIn) return;
    const logReader = await this.readerOf(live, sourceSettings);
    const before = logReader.at;
    try {
      await logReader.read(generation, stats, await pass.timeline.segments(generation), pass.final);
    } catch (error) {
      if (logReader.at !== before && logReader.at?.path === file.path) progress.reach(generation, logReader.at);
      const fault = readingFault(stats.name, error);
      pass.unread.add(generation);
      if (!pass.final) return;
      check.fail(fault);
      // The line at the damage must not run on into the next generation.
      logReader.end();
    }
  }

  /** A generation with settings of its own cannot go on with a record of the last. */
  private async readerOf(live: string, sourceSettings: SourceSettings): Promise<LogReader> {
    const last = this.logReaders.get(live);
    if (last?.sourceSettings === sourceSettings) return last;
    await last?.pause(true);
    const logReader = new LogReader(this.check, sourceSettings, this.options.nameOf(live), this.options.countsFirst);
    this.logReaders.set(live, logReader);
    return logReader;
  }
}

/** An error that is not the file's fault is thrown again. */
function readingFault(source: string, error: unknown): Notice {
  if (error instanceof Trouble && error.code !== 'runaway-regex')
    return { code: error.code, source, message: `${source} cannot be read to its end: ${error.message}.` };
  if ((error as NodeJS.ErrnoException).syscall) return unreadable(source, error);
  throw error;
}
