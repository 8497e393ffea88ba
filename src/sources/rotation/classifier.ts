import { isNumberedOn, shapeOf, withoutCompression } from '../discovery/rotated-names';
import { type Checkpoint, isSameFile } from './checkpoint';
import { type Generation, isArchive } from './generation';
import { isWrittenSince, type Position } from './position';

/** A logger may flush the last lines of one file after it has opened the next. */
const OVERLAP_MS = 1000;

/** `guessed` says that only the times of the files speak for a rotation. */
type Relation = 'rotated' | 'guessed' | 'unrelated';

/** Tells a rotated file from a neighbour where the name cannot: `app-1.log` may be either. */
export class RotationClassifier {
  private readonly byPath: ReadonlyMap<string, Generation>;
  /** For each live log whose earlier content has turned up under another name, the shape of that name. */
  private readonly archiveShapes = new Map<string, string>();

  constructor(
    generations: readonly Generation[],
    private readonly checkpoints: ReadonlyMap<string, Checkpoint>,
    private readonly since: Position,
  ) {
    this.byPath = new Map(generations.map((generation) => [generation.file.path, generation]));
    for (const generation of generations.filter(isArchive)) {
      if (this.holdsLiveContent(generation)) this.archiveShapes.set(generation.live, shapeOf(generation.file.path));
    }
  }

  /** Leaves out the files that are other logs, unless a glob covers them; each of those becomes its own live log. */
  classify(): { related: Generation[]; guessed: Generation[] } {
    const all = [...this.byPath.values()];
    const relations = new Map(all.map((generation) => [generation, this.relation(generation)]));
    for (const [generation, relation] of relations)
      if (relation === 'unrelated') generation.live = generation.file.path;
    for (const generation of all) {
      // An archive that is being packed goes where its original goes.
      const original = this.byPath.get(withoutCompression(generation.file.path));
      if (!original || original === generation) continue;
      generation.live = original.live;
      relations.set(generation, relations.get(original) as Relation);
    }
    const isCovered = ({ file, live }: Generation) =>
      (this.byPath.get(live)?.file ?? file).globs.length + file.globs.length > 0;
    return {
      related: all.filter((generation) => relations.get(generation) !== 'unrelated' || isCovered(generation)),
      guessed: all.filter((generation) => relations.get(generation) === 'guessed'),
    };
  }

  private relation(generation: Generation): Relation {
    const { file, live } = generation;
    if (file.ancestor === undefined || file.ancestor.certainty === 'sure' || this.holdsLiveContent(generation))
      return 'rotated';
    const covered = file.globs.length > 0;
    const archiveShape = this.archiveShapes.get(live);
    if (covered && file.ancestor.certainty === 'likely' && this.startsLikeLive(generation)) return 'rotated';
    if (archiveShape === shapeOf(file.path)) return 'rotated';
    if (!this.onlyGrew(live)) {
      const wasOwnLog = covered && this.keptItsName(generation) && this.checkpoints.get(file.path)?.size !== 0;
      if (file.ancestor.certainty === 'likely')
        return wasOwnLog && archiveShape === undefined ? 'unrelated' : 'rotated';
      if (!covered && archiveShape === undefined && this.precedesLive(generation)) return 'guessed';
    }
    return !covered && this.succeedsLive(generation) ? 'guessed' : 'unrelated';
  }

  /** It holds what its live log held at the checkpoint. An empty log can be known only by its identity. */
  private holdsLiveContent({ file, live, holds }: Generation): boolean {
    const checkpoint = this.checkpoints.get(live);
    if (checkpoint === undefined) return false;
    return checkpoint.size > 0 ? holds.has(checkpoint) : isSameFile(checkpoint, file);
  }

  /** It may be a copy that is still being made. */
  private startsLikeLive({ file, live }: Generation): boolean {
    return this.byPath.get(live)?.file.head.subarray(0, file.head.length).equals(file.head) === true;
  }

  /** It is the file that had its name at the checkpoint. */
  private keptItsName({ file }: Generation): boolean {
    const checkpoint = this.checkpoints.get(file.path);
    return checkpoint !== undefined && isSameFile(checkpoint, file);
  }

  /** The live log has only grown, so nothing was rotated out of it. */
  private onlyGrew(live: string): boolean {
    const current = this.byPath.get(live);
    const checkpoint = this.checkpoints.get(live);
    if (!current || !checkpoint) return false;
    return checkpoint.size > 0 && current.holds.has(checkpoint) && isSameFile(checkpoint, current.file);
  }

  /** An archive is last written before its successor is born. */
  private precedesLive(generation: Generation): boolean {
    const current = this.byPath.get(generation.live);
    if (!current || this.keptItsName(current) || this.keptItsName(generation)) return false;
    return generation.file.mtime <= this.bornBy(current, generation);
  }

  /**
   * When a file was born or, if that cannot be known, last written. On Windows a name that is taken again within 15
   * seconds keeps its time of birth, so a new file may show one from before the checkpoint, or that of its predecessor.
   */
  private bornBy(generation: Generation, predecessor: Generation): number {
    const { born, mtime } = generation.file;
    const isKept =
      !isWrittenSince({ mtime: born }, this.since) || (process.platform === 'win32' && born === predecessor.file.born);
    return born === 0 || (isKept && !this.keptItsName(generation)) ? mtime : born;
  }

  /** By default winston renames nothing: it leaves a full `app.log` for `app1.log`, then that for `app2.log`. */
  private succeedsLive({ file, live }: Generation): boolean {
    if (!isNumberedOn(file.path, live)) return false;
    const current = this.byPath.get(live);
    const first = this.byPath.get(withoutCompression(file.path).replace(/\d+(?=\.\w+$)/, '1'));
    if (!current || !first) return false;
    return current.file.size > 0 && current.file.mtime <= this.bornBy(first, current) + OVERLAP_MS;
  }
}
