import type { Scope, SourcedRecord } from '../../policy/subject';
import { FileChanged } from '../../sources/decoding/content';
import type { Glob } from '../../sources/discovery/glob';
import { Listing, type ListingRequest } from '../../sources/discovery/listing';
import { unreadable } from '../../sources/notices';
import { type Generation, hasNewBytes, isArchive } from '../../sources/rotation/generation';
import { planReading } from '../../sources/rotation/plan';
import { isWrittenSince, type Position } from '../../sources/rotation/position';
import { Progress } from '../../sources/rotation/progress';
import { Timeline } from '../../sources/rotation/timeline';
import { type Notice, Trouble } from '../../trouble';
import type { Check } from '../check';
import { Coverage } from './coverage';
import { LogReader } from './log-reader';
import { ReportFile } from './test-reports/report-file';

const ATTEMPTS = 20;
/** A folder in which new logs never stop appearing is read all the same. */
const ATTEMPTS_AT_STEADINESS = 4;
const UNSTEADY: Notice = {
  code: 'unsteady',
  message: 'The logs kept being rotated while they were read. Wait for quiet with --settle 2s.',
};

export interface FollowOptions {
  /** Findings are shown as they come, so their line numbers cannot wait. */
  readonly countsFirst?: boolean;
  /** Which globs may match nothing, besides the optional ones. */
  readonly mayBeMissing?: (glob: Glob) => boolean;
  /** Gives a new timeline, if there is one. It is asked after each look at the logs, so no scope lags behind its lines. */
  readonly freshTimeline?: (final: boolean) => Timeline<Scope> | undefined;
}

/** One reading of all the logs. */
interface Pass {
  readonly final: boolean;
  /** Files that could not be read to their end. */
  readonly unread: Set<Generation>;
  /** Live logs whose last records an earlier attempt of a final poll has ended. */
  readonly ended: Set<string>;
}

/** Feeds a check with what is added to the logs after a position. Each poll goes on where the last one stopped. */
export class Follower {
  timeline = new Timeline<Scope>([]);
  /** The last look at the logs. */
  listing: Listing | undefined;
  private readonly logReaders = new Map<string, LogReader>();
  private readonly progress: Progress;
  private readonly coverage: Coverage;

  constructor(
    private readonly check: Check,
    private readonly request: ListingRequest,
    private readonly since: Position,
    private readonly options: FollowOptions = {},
  ) {
    this.progress = new Progress(since);
    this.coverage = new Coverage(check, request, since);
  }

  /** Where the last poll stopped. */
  get position(): Position {
    return this.progress.position;
  }

  /** Records that more lines may yet continue. */
  get pending(): SourcedRecord[] {
    return [...this.logReaders.values()].flatMap((logReader) => logReader.pending);
  }

  /** The `final` poll ends the last records, and reports what could not be read; until then that may yet mend itself. */
  async poll(final: boolean): Promise<void> {
    const ended = new Set<string>();
    let done = false;
    for (let attempt = 1; !done && attempt <= ATTEMPTS; attempt++) {
      try {
        done = await this.read({ final, ended, unread: new Set() }, attempt < ATTEMPTS_AT_STEADINESS);
      } catch (error) {
        if (!(error instanceof FileChanged)) throw error;
      }
    }
    if (!final) return;
    if (!done) this.check.fail(UNSTEADY);
    for (const logReader of this.logReaders.values()) logReader.end();
  }

  /** False if files were moving, and nothing was read. */
  private async read(pass: Pass, onlyIfSteady: boolean): Promise<boolean> {
    const { position } = this;
    // A log that came and went between two looks is known only from the edges of scopes.
    this.timeline = this.options.freshTimeline?.(false) ?? this.timeline;
    const request: ListingRequest = {
      ...this.request,
      known: new Set([...position.checkpoints.map(({ path }) => path), ...this.timeline.paths]),
      isRecent: (file) => isWrittenSince(file, this.since),
    };
    const listing = Listing.take(request);
    if (onlyIfSteady && !listing.steady) return false;
    this.listing = listing;
    this.timeline = this.options.freshTimeline?.(pass.final) ?? this.timeline;
    const plan = await planReading(listing, position, request);
    for (const notice of plan.notices) this.check.notice(notice);
    for (const live of plan.lost) this.logReaders.get(live)?.end();
    for (const family of plan.families) await this.readFamily(family, pass);
    this.progress.complete(listing, plan, pass.unread);
    if (pass.final) this.coverage.conclude(listing, this.options.mayBeMissing);
    return true;
  }

  private async readFamily(family: readonly Generation[], pass: Pass): Promise<void> {
    const live = family[0]?.live as string;
    if (pass.ended.has(live)) return;
    const lastToRead = pass.final ? family.findLastIndex(hasNewBytes) : family.length;
    try {
      await this.timeline.prepare(family);
      for (const [position, generation] of family.entries()) {
        const report = await ReportFile.recognise(generation.file);
        if (report) await this.visitReport(report, generation, pass);
        else await this.visit(generation, position < lastToRead, pass);
        if (!pass.unread.has(generation)) this.progress.reach(generation, generation.end);
      }
      await this.logReaders.get(live)?.pause(pass.final);
    } finally {
      this.logReaders.get(live)?.close();
    }
    if (!pass.final) return;
    this.logReaders.delete(live);
    pass.ended.add(live);
  }

  /** A test report is read whole, and so only when its runner has ended. */
  private async visitReport(report: ReportFile, generation: Generation, pass: Pass): Promise<void> {
    if (report.countsAsMatch) this.coverage.admits(generation, false);
    if (!pass.final) return void pass.unread.add(generation);
    const source = this.request.nameOf(generation.file.path);
    try {
      const [first] = await this.timeline.segments(generation);
      await report.read(this.check, source, generation, first?.labels ?? [], this.since);
    } catch (error) {
      const notice = readingFault(source, error);
      if (!notice) throw error;
      this.check.fail(notice);
    }
  }

  /** `moreFollows` says that a later generation has new bytes, or may yet get some. */
  private async visit(generation: Generation, moreFollows: boolean, pass: Pass): Promise<void> {
    const { check } = this;
    const { file, live, start, from } = generation;
    const fresh = hasNewBytes(generation) || (pass.final && !file.gzip && file.storedSize > file.end);
    // A line that was open at the checkpoint may end in the next generation.
    const leadsIn = moreFollows && isArchive(generation) && start?.path === live && Number.isFinite(from);
    if (!this.coverage.admits(generation, fresh)) return;
    this.logReaders.get(live)?.recognise(generation);
    if (!fresh && !leadsIn && isArchive(generation)) return;

    const sourceSettings = check.settings.sources.ofFile(file.path, live);
    const stats = check.stats(this.request.nameOf(file.path), sourceSettings.failOn !== 'any');
    if (!fresh && !leadsIn) return;
    let logReader = this.logReaders.get(live);
    if (logReader?.sourceSettings !== sourceSettings) {
      await logReader?.pause(true);
      logReader = new LogReader(check, sourceSettings, this.request.nameOf(live), this.options.countsFirst ?? false);
      this.logReaders.set(live, logReader);
    }
    const before = logReader.at;
    try {
      await logReader.read(generation, stats, await this.timeline.segments(generation), pass.final);
    } catch (error) {
      if (logReader.at !== before && logReader.at?.path === file.path) this.progress.reach(generation, logReader.at);
      const notice = readingFault(stats.name, error);
      if (!notice) throw error;
      pass.unread.add(generation);
      if (!pass.final) return;
      check.fail(notice);
      // The line at the damage must not run on into the next generation.
      logReader.end();
    }
  }
}

/** Undefined if the fault is not the file's. */
function readingFault(source: string, error: unknown): Notice | undefined {
  if (!(error instanceof Trouble))
    return (error as NodeJS.ErrnoException).syscall ? unreadable(source, error) : undefined;
  if (error.code === 'runaway-regex') return undefined;
  return { code: error.code, source, message: `${source} cannot be read to its end: ${error.message}.` };
}
