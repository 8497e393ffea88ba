import type { Scope, SourcedRecord } from '../../policy/subject';
import { FileChanged } from '../../sources/decoding/content';
import type { Glob } from '../../sources/discovery/glob';
import { Listing, type ListingRequest } from '../../sources/discovery/listing';
import { planReading } from '../../sources/rotation/plan';
import { isWrittenSince, type Position } from '../../sources/rotation/position';
import { Progress } from '../../sources/rotation/progress';
import { Timeline } from '../../sources/rotation/timeline';
import type { Notice } from '../../trouble';
import type { Check } from '../check';
import { Coverage } from './coverage';
import { PlanReader } from './plan-reader';

const ATTEMPTS = 20;
/** A folder in which new logs never stop appearing is read all the same. */
const ATTEMPTS_AT_STEADINESS = 4;
const UNSTEADY: Notice = {
  code: 'unsteady',
  message: 'The logs kept being rotated while they were read. Wait for quiet, as verify does with --settle 2s.',
};

export interface FollowOptions {
  /** Findings are shown as they come, so their line numbers cannot wait. */
  readonly countsFirst?: boolean;
  /** Which globs may match nothing, besides the optional ones. */
  readonly mayBeMissing?: (glob: Glob) => boolean;
  /** Gives a new timeline, if there is one. It is asked after each look at the logs, so no scope lags behind its lines. */
  readonly freshTimeline?: (final: boolean) => Timeline<Scope> | undefined;
}

/** Feeds a check with what is added to the logs after a position. Each poll goes on where the last one stopped. */
export class Follower {
  timeline = new Timeline<Scope>([]);
  /** The last look at the logs. */
  listing: Listing | undefined;
  private readonly progress: Progress;
  private readonly coverage: Coverage;
  private readonly reader: PlanReader;

  constructor(
    private readonly check: Check,
    private readonly request: ListingRequest,
    private readonly since: Position,
    private readonly options: FollowOptions = {},
  ) {
    this.progress = new Progress(since);
    this.coverage = new Coverage(check, request, since);
    const { progress, coverage } = this;
    const { countsFirst = false } = options;
    this.reader = new PlanReader(check, { nameOf: request.nameOf, since, countsFirst, progress, coverage });
  }

  /** Where the last poll stopped. */
  get position(): Position {
    return this.progress.position;
  }

  /** Records that more lines may yet continue. */
  get pending(): SourcedRecord[] {
    return this.reader.pending;
  }

  /** The `final` poll ends the last records, and reports what could not be read; until then that may yet mend itself. */
  async poll(final: boolean): Promise<void> {
    let done = false;
    for (let attempt = 1; !done && attempt <= ATTEMPTS; attempt++) {
      try {
        done = await this.read(final, attempt < ATTEMPTS_AT_STEADINESS);
      } catch (error) {
        if (!(error instanceof FileChanged)) throw error;
      }
    }
    if (!final) return;
    if (!done) this.check.fail(UNSTEADY);
    this.reader.end();
  }

  /** Lists the logs, plans which of their bytes are new, and reads those. False if files were moving, and nothing was read. */
  private async read(final: boolean, onlyIfSteady: boolean): Promise<boolean> {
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
    this.timeline = this.options.freshTimeline?.(final) ?? this.timeline;

    const plan = await planReading(listing, position, request);
    for (const notice of plan.notices) this.check.notice(notice);

    const unread = await this.reader.read(plan, this.timeline, final);
    this.progress.complete(listing, plan, unread);
    if (final) this.coverage.conclude(listing, this.options.mayBeMissing);
    return true;
  }
}
