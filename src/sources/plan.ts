import type { Remark } from '../trouble';
import { type Checkpoint, changed, checkpointOf, isSameFile, locateIn } from './checkpoint';
import { CheckpointIndex } from './checkpoint-index';
import { assignClaims } from './claims';
import { familiesOf, type Generation, hasNewBytes, isArchive } from './generation';
import type { Position } from './position';
import { ancestorsOf, withoutCompression } from './rotated-names';
import { namedAlike, Strays } from './strays';
import type { Found, Survey, SurveyRequest } from './survey';

/** Which bytes are new. */
export interface Plan {
  /** The generations of each log, in the order in which they were written. */
  readonly families: readonly (readonly Generation[])[];
  readonly notices: readonly Remark[];
  /** The end of every file that was looked at. */
  readonly ends: ReadonlyMap<Found, Checkpoint>;
}

class Planner {
  private readonly byPath: Map<string, Checkpoint>;
  private readonly ends: Map<Found, Checkpoint>;
  private index: CheckpointIndex | undefined;

  constructor(
    private readonly survey: Survey,
    private readonly since: Position,
    private readonly request: SurveyRequest,
  ) {
    this.byPath = new Map(since.checkpoints.map((checkpoint) => [checkpoint.path, checkpoint]));
    this.ends = new Map(survey.files.map((file) => [file, checkpointOf(file)]));
  }

  async plan(): Promise<Plan> {
    const moved = new Set(changed([...this.ends.values()], this.since.checkpoints));
    const looked: Generation[] = [];
    for (const [file, end] of this.ends) looked.push(await this.examine(file, !moved.has(end)));
    const generations = this.adopt(looked);
    generations.push(...(await this.findStrays(generations)));
    const byLive = familiesOf(generations);
    assignClaims(byLive.values());

    const families: Generation[][] = [];
    for (const live of [...byLive.keys()].sort()) {
      const family = byLive.get(live) as Generation[];
      const goesOn = (generation: Generation) => Number(isArchive(generation) && generation.claim !== undefined);
      families.push(
        family.length === 1 ? family : (await this.withoutCopies(family)).sort((a, b) => goesOn(b) - goesOn(a)),
      );
    }
    return { families, notices: this.losses(generations, byLive), ends: this.ends };
  }

  private async examine(file: Found, untouched: boolean): Promise<Generation> {
    const live = file.ancestor?.live ?? file.path;
    const generation = { file, live, claim: undefined, from: 0 };
    const own = this.byPath.get(file.path);
    if (own && untouched && isSameFile(own, file))
      return { ...generation, holds: new Map([[own, file.gzip ? Number.POSITIVE_INFINITY : file.size]]) };
    this.index ??= new CheckpointIndex(this.since.checkpoints);
    return { ...generation, holds: await locateIn(file, this.index.candidates(file, live)) };
  }

  /** A name such as `app-1.log` makes a file an archive of `app.log` only where there are signs of a rotation. */
  private adopt(generations: Generation[]): Generation[] {
    const byPath = new Map(generations.map((generation) => [generation.file.path, generation]));
    const holdsLive = ({ holds, file }: Generation, live: string) => {
      const checkpoint = this.byPath.get(live);
      return (
        checkpoint !== undefined &&
        (checkpoint.size > 0 ? holds.has(checkpoint) : file.path !== live && isSameFile(checkpoint, file))
      );
    };
    const rotated = new Set(
      generations.filter((other) => isArchive(other) && holdsLive(other, other.live)).map(({ live }) => live),
    );
    const belongs = (generation: Generation) => {
      const { file, live } = generation;
      if (file.ancestor === undefined || file.ancestor.certainty === 'sure') return true;
      const current = byPath.get(live);
      const checkpoint = this.byPath.get(live);
      const isNew = !this.byPath.has(file.path);
      const wentOn = current && checkpoint && holdsLive(current, live) && isSameFile(checkpoint, current.file);
      if (file.ancestor.certainty === 'likely') {
        if (holdsLive(generation, live)) return true;
        return !wentOn && (file.globs.length === 0 || isNew || rotated.has(live));
      }
      if (wentOn) return false;
      // An archive is last written before its successor is born.
      return (
        rotated.has(live) ||
        (file.globs.length === 0 && isNew && !checkpoint?.size && file.mtime <= (current?.file.born ?? 0))
      );
    };
    return generations.filter((generation) => {
      if (belongs(generation)) return true;
      generation.live = generation.file.path;
      return generation.file.globs.length > 0;
    });
  }

  private async findStrays(generations: readonly Generation[]): Promise<Generation[]> {
    const held = new Set(generations.flatMap(({ holds }) => [...holds.keys()]));
    const inodes = new Set(generations.map(({ file }) => file.inode));
    const seen = new Set(this.survey.files.map(({ path }) => path));
    const strays = new Strays((path) => seen.has(path) || this.request.globs.excludes(path));
    const found: Generation[] = [];
    for (const lost of this.since.checkpoints) {
      if (held.has(lost) || (lost.size === 0 && inodes.has(lost.inode)) || !this.wasLive(lost)) continue;
      const nearby: Generation[] = [];
      for (const file of strays.candidates(lost)) {
        if (!seen.has(file.path))
          nearby.push(
            await this.examine({ ...file, globs: [], ancestor: { live: lost.path, certainty: 'sure' } }, false),
          );
      }
      const heir = nearby.find(({ file, holds }) =>
        lost.size === 0
          ? lost.born === file.born && lost.inode === file.inode
          : holds.has(lost) && (lost.stamped || file.mtime >= lost.mtime),
      );
      const isLater = ({ file }: Generation) => heir && namedAlike(file, heir.file) && file.mtime > this.since.takenAt;
      for (const generation of nearby.filter((other) => other === heir || isLater(other))) {
        seen.add(generation.file.path);
        found.push(generation);
        this.ends.set(generation.file, checkpointOf(generation.file));
      }
    }
    return found;
  }

  /** While a rotator copies or packs a file, its bytes are in two places. */
  private async withoutCopies(family: readonly Generation[]): Promise<Generation[]> {
    const plain = new Map(
      family.filter(({ file }) => !file.gzip).map((generation) => [generation.file.path, generation]),
    );
    const copies = new Set<Generation>();
    for (const generation of family) {
      const { file } = generation;
      const original = file.gzip ? plain.get(withoutCompression(file.path)) : undefined;
      if (!original?.file.head.subarray(0, file.head.length).equals(file.head)) continue;
      if (!isArchive(original) && !this.ends.get(file)?.stamped) continue;
      copies.add(generation);
      if (generation.claim && !original.claim && original.holds.has(generation.claim)) {
        [original.claim, original.from] = [generation.claim, original.holds.get(generation.claim) as number];
      }
    }
    const fresh = family.filter((generation) => hasNewBytes(generation) && !copies.has(generation));
    const owners = new Map(fresh.map((generation) => [this.ends.get(generation.file) as Checkpoint, generation]));
    const index = new CheckpointIndex(
      [...owners].flatMap(([end, owner]) => (end.stamped && isArchive(owner) ? end : [])),
    );
    for (const generation of fresh.toReversed()) {
      if (copies.has(generation)) continue;
      const others = [...index.candidates(generation.file, generation.live)].filter(
        (end) => owners.get(end) !== generation,
      );
      const inside = await locateIn(generation.file, others);
      for (const end of inside.keys()) copies.add(owners.get(end) as Generation);
    }
    return family.filter((generation) => !copies.has(generation));
  }

  private wasLive({ path }: Checkpoint): boolean {
    return this.request.globs.matching(path).length > 0 && ancestorsOf(path)[0]?.certainty !== 'sure';
  }

  private losses(generations: readonly Generation[], families: ReadonlyMap<string, Generation[]>): Remark[] {
    const kept = new Set(
      generations.flatMap(({ claim, holds }) => [claim, ...[...holds.keys()].filter(({ stamped }) => stamped)]),
    );
    const paths = new Set(generations.map(({ file }) => file.path));
    const refused = new Set(this.survey.errors.map(({ source }) => source));
    return this.since.checkpoints.flatMap((checkpoint) => {
      if (kept.has(checkpoint) || (checkpoint.size === 0 && families.has(checkpoint.path)) || !this.wasLive(checkpoint))
        return [];
      const source = this.request.nameOf(checkpoint.path);
      if (refused.has(source)) return [];
      return paths.has(checkpoint.path)
        ? {
            code: 'rewritten',
            source,
            message: `${source} was truncated, overwritten or replaced, so all of it was read. What it lost cannot be checked.`,
          }
        : { code: 'deleted', source, message: `${source} was deleted, so what was added to it cannot be checked.` };
    });
  }
}

export function planReading(survey: Survey, since: Position, request: SurveyRequest): Promise<Plan> {
  return new Planner(survey, since, request).plan();
}
