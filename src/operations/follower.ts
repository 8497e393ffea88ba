import type { Scope, SourcedRecord } from '../policy/subject';
import type { Checkpoint } from '../sources/checkpoint';
import { Disturbed } from '../sources/content';
import { foreignArchive, isKnownBinary, looksBinary } from '../sources/file-kind';
import { type Generation, hasNewBytes, isArchive } from '../sources/generation';
import type { Glob } from '../sources/glob';
import { type Plan, planReading } from '../sources/plan';
import type { Position } from '../sources/position';
import { Survey, type SurveyRequest, unreadable } from '../sources/survey';
import { Timeline } from '../sources/timeline';
import { codeOf, type Remark, Trouble } from '../trouble';
import type { Check, Ledger } from './check';
import { Trail } from './trail';

const ATTEMPTS = 20;

export interface FollowOptions {
  /** Findings are shown as they come, so their line numbers cannot wait. */
  readonly countsFirst?: boolean;
  /** Which globs may match nothing, besides the optional ones. */
  readonly mayBeMissing?: (glob: Glob) => boolean;
}

/** Feeds a check with what is added to the logs after a position. Each poll goes on where the last one stopped. */
export class Follower {
  timeline = new Timeline<Scope>([]);
  /** The last look at the logs. */
  survey: Survey | undefined;
  private readonly trails = new Map<string, Trail>();
  private readonly satisfied = new Set<Glob>();
  private checkpoints: Set<Checkpoint>;
  private takenAt: number;

  constructor(
    private readonly check: Check,
    private readonly request: SurveyRequest,
    private readonly since: Position,
    private readonly options: FollowOptions = {},
  ) {
    this.checkpoints = new Set(since.checkpoints);
    this.takenAt = since.takenAt;
  }

  /** Where the last poll stopped. */
  get position(): Position {
    return { checkpoints: [...this.checkpoints], takenAt: this.takenAt };
  }

  /** Records that more lines may yet continue. */
  get pending(): SourcedRecord[] {
    return [...this.trails.values()].flatMap((trail) => trail.pending);
  }

  /** The `final` poll ends the last records, and reports what could not be read; until then that may yet mend itself. */
  async poll(final: boolean): Promise<void> {
    for (let attempt = 1; !(await this.pass(final)); attempt++) {
      if (attempt < ATTEMPTS) continue;
      if (final)
        this.check.fail({
          code: 'unsteady',
          message: 'The logs kept being rotated while they were read. Wait for quiet with --settle 2s.',
        });
      break;
    }
    if (final) for (const trail of this.trails.values()) trail.end();
  }

  /** False if a rotation cut it short. */
  private async pass(final: boolean): Promise<boolean> {
    const request = { ...this.request, known: new Set([...this.checkpoints].map(({ path }) => path)) };
    const survey = Survey.take(request);
    this.survey = survey;
    try {
      const plan = await planReading(survey, this.position, request);
      for (const notice of plan.notices) this.check.notice(notice);
      const unread = new Set<Generation>();
      for (const family of plan.families) await this.readFamily(family, plan, unread, final);
      this.advance(survey, plan, unread);
      if (final) this.conclude(survey);
      return true;
    } catch (error) {
      if (error instanceof Disturbed) return false;
      throw error;
    }
  }

  private async readFamily(
    family: readonly Generation[],
    plan: Plan,
    unread: Set<Generation>,
    final: boolean,
  ): Promise<void> {
    const { check, request } = this;
    const live = family[0]?.live as string;
    const lastToRead = family.findLastIndex(hasNewBytes);
    try {
      for (const [position, generation] of family.entries()) {
        const { file, claim, from } = generation;
        const source = request.nameOf(file.path);
        const fresh = hasNewBytes(generation) || (final && !file.gzip && file.storedSize > file.end);
        // A line that was open at the checkpoint may end in the next generation.
        const leadsIn = position < lastToRead && claim?.path === live && Number.isFinite(from);
        const treatment = check.settings.treatments.ofFile(file.path, live);
        if (this.isLog(generation, source, fresh) && (fresh || !isArchive(generation) || leadsIn)) {
          const ledger = check.ledger(source, treatment.failOn !== 'any');
          let trail = this.trails.get(live);
          if ((fresh || leadsIn) && trail?.treatment !== treatment) {
            await this.finish(trail, true);
            trail = new Trail(check, treatment, request.nameOf(live), this.options.countsFirst ?? false);
            this.trails.set(live, trail);
          }
          if (trail && (fresh || leadsIn) && !(await this.readFile(trail, generation, ledger, final)))
            unread.add(generation);
        }
        if (!unread.has(generation)) this.replace(claim, plan.ends.get(file));
      }
      await this.finish(this.trails.get(live), final);
      if (final) this.trails.delete(live);
    } finally {
      this.trails.get(live)?.close();
    }
  }

  private async finish(trail: Trail | undefined, end: boolean): Promise<void> {
    try {
      if (end) trail?.end();
      await trail?.countLines();
    } finally {
      trail?.close();
    }
  }

  /** False if it could not be read to its end. */
  private async readFile(trail: Trail, generation: Generation, ledger: Ledger, final: boolean): Promise<boolean> {
    const source = ledger.name;
    const before = trail.at;
    try {
      await trail.read(generation, ledger, await this.timeline.segments(generation), final);
      return true;
    } catch (error) {
      if (trail.at !== before && trail.at?.path === generation.file.path) this.replace(generation.claim, trail.at);
      const isDamage = error instanceof Trouble && error.code !== 'runaway-regex';
      if (!isDamage && (error instanceof Trouble || !(error as NodeJS.ErrnoException).syscall)) throw error;
      const remark = isDamage
        ? { code: codeOf(error) as string, source, message: `${source} cannot be read to its end: ${error.message}.` }
        : unreadable(source, error);
      if (final) this.check.fail(remark);
      return false;
    }
  }

  private replace(old: Checkpoint | undefined, next: Checkpoint | undefined): void {
    if (old) this.checkpoints.delete(old);
    if (next) this.checkpoints.add(next);
  }

  /** Whether a file holds text, with a remark where it has new bytes that do not. */
  private isLog(generation: Generation, source: string, fresh: boolean): boolean {
    const { file } = generation;
    const packing = foreignArchive(file.head);
    const isText = packing === undefined && !isKnownBinary(file.head);
    if (isText || (packing && isArchive(generation))) this.satisfy(generation);
    if (!fresh) return isText;
    if (packing && (isArchive(generation) || /\.log\b/.test(source))) {
      // Packers keep a file's time, so an old archive that was packed later still looks old.
      const message = `${source} is packed with ${packing}, and only gzip can be read. Unpack it, have the logs rotated with gzip, or leave it out with "!${source}".`;
      if (file.mtime > this.since.takenAt) this.check.fail({ code: 'unsupported-archive', source, message });
    } else if (!isText)
      this.check.notice({ code: 'binary', source, message: `${source} is a binary file, and was skipped.` });
    else if (looksBinary(file.head))
      this.check.notice({
        code: 'binary',
        source,
        message: `${source} looks binary. Only the text in it was checked.`,
      });
    return isText;
  }

  /** A log that was rotated away still counts as a match; an old archive with no live log does not. */
  private satisfy({ file, live, claim }: Generation): void {
    const succeeds = file.path !== live && (claim === undefined || claim.path === live);
    for (const glob of [...file.globs, ...(succeeds ? this.request.globs.matching(live) : [])])
      this.satisfied.add(glob);
  }

  /** Checkpoints of files that could not be read are kept, so that their old lines stay old. */
  private advance(survey: Survey, plan: Plan, unread: ReadonlySet<Generation>): void {
    const refused = new Set(survey.errors.map(({ source }) => source));
    const stuck = new Set([...unread].flatMap(({ file, claim }) => [file.path, claim?.path]));
    const files = new Set([...unread].map(({ file }) => file));
    const ends = [...plan.ends].flatMap(([file, end]) => (files.has(file) ? [] : end));
    const kept =
      stuck.size + refused.size === 0
        ? []
        : [...this.checkpoints].filter(({ path }) => stuck.has(path) || refused.has(this.request.nameOf(path)));
    this.checkpoints = new Set([...kept, ...ends]);
    this.takenAt = survey.takenAt;
  }

  private conclude(survey: Survey): void {
    const { check, request } = this;
    for (const notice of survey.notices) check.notice(notice);
    for (const error of survey.errors) check.fail(error);
    for (const glob of request.globs.wanted) {
      const excused = glob.optional || check.settings.allowMissing || this.options.mayBeMissing?.(glob);
      if (!excused && !this.satisfied.has(glob) && !survey.refused.has(glob)) check.fail(noMatch(glob));
    }
  }
}

function noMatch(glob: Glob): Remark {
  const message = glob.implied
    ? `No log matches ${glob.text}, so nothing was checked. Name the logs, as in "logcheck start 'logs/*.txt'", or pass --allow-missing.`
    : `No log matches "${glob.text}". Check the path; if there need be none, mark it "optional: true" or pass --allow-missing.`;
  return { code: 'no-match', source: glob.text, message };
}
