import { basename, dirname, join, parse } from 'node:path';
import { entriesOf } from '../discovery/folders';
import type { Found } from '../discovery/listing';
import { nameKey } from '../discovery/names';
import { shapeOf } from '../discovery/rotated-names';
import { exactStatIfThere, inodeOf } from '../file-id';
import { lookAt } from '../log-file';
import { append } from '../multimap';
import { type Checkpoint, isSameFile } from './checkpoint';
import type { Generation } from './generation';
import { isWrittenSince, type Position } from './position';

const MAX_ENTRIES = 5000;
const DEPTH = 2;
/** Packing may round a file's time down, to two seconds at worst. */
const SLACK_MS = 2000;

interface Nearby {
  readonly path: string;
  readonly mtime: number;
}

/** Looks for logs that were rotated to a name or a folder that no convention predicts, such as `attic/app-before.log`. */
export class MovedLogs {
  /** For each folder, the files in and below it, by `/inode` and by each stem that their names start with. */
  private readonly indexes = new Map<string, Map<string, Nearby[]>>();
  private readonly taken = new Set<string>();

  constructor(
    private readonly isKnown: (path: string) => boolean,
    private readonly examine: (file: Found) => Promise<Generation>,
  ) {}

  /** The file that holds a lost checkpoint, and the later ones that are named like it. */
  async generationsOf(lost: Checkpoint, since: Position): Promise<Generation[]> {
    const candidates: Generation[] = [];
    for (const file of this.candidates(lost)) candidates.push(await this.examine(file));
    const holder = candidates.find(({ file, holds }) =>
      lost.size === 0
        ? isSameFile(lost, file)
        : holds.has(lost) && (lost.stamped || file.mtime >= lost.mtime - (file.gzip ? SLACK_MS : 0)),
    );
    if (!holder) return [];
    const isLater = ({ file }: Generation) =>
      shapeOf(file.path) === shapeOf(holder.file.path) && isWrittenSince(file, since);
    const generations = candidates.filter((other) => other === holder || isLater(other));
    for (const { file } of generations) this.taken.add(file.path);
    return generations;
  }

  /** Files in and below the log's folder that are the same file, or are named like it and no older. */
  private candidates(lost: Checkpoint): Found[] {
    const index = this.indexOf(dirname(lost.path));
    const named = (index.get(nameKey(parse(lost.path).name)) ?? []).filter(
      ({ mtime }) => mtime >= lost.mtime - SLACK_MS,
    );
    return [...new Set([...(index.get(`/${lost.inode}`) ?? []), ...named])].flatMap(({ path }) => {
      if (this.taken.has(path)) return [];
      try {
        return {
          ...lookAt(path),
          globs: [],
          unlisted: true,
          ancestor: { live: lost.path, certainty: 'sure' as const },
        };
      } catch {
        // The caller reports the log as lost.
        return [];
      }
    });
  }

  private indexOf(folder: string): Map<string, Nearby[]> {
    let index = this.indexes.get(folder);
    if (index) return index;
    index = new Map();
    this.indexes.set(folder, index);
    const unknown = pathsBelow(folder, DEPTH).filter((path) => !this.isKnown(path));
    for (const path of unknown.slice(0, MAX_ENTRIES)) {
      const stats = exactStatIfThere(path);
      if (!stats?.isFile()) continue;
      const nearby = { path, mtime: Number(stats.mtimeMs) };
      for (const key of [`/${inodeOf(stats)}`, ...stemsOf(nameKey(basename(path)))]) append(index, key, nearby);
    }
    return index;
  }
}

/** The starts of a name that end with a whole word or number: `app` and `app-2` of `app-2.old`, but not `ap`. */
function stemsOf(name: string): string[] {
  return [...name.matchAll(/\p{L}+|\d+/gu)].map((word) => name.slice(0, word.index + word[0].length));
}

function pathsBelow(folder: string, depth: number): string[] {
  const entries = entriesOf(folder);
  const subfolders =
    depth === 0 ? [] : entries.filter((entry) => entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name));
  return [
    ...entries.filter((entry) => entry.isFile()).map(({ name }) => join(folder, name)),
    ...subfolders.flatMap(({ name }) => pathsBelow(join(folder, name), depth - 1)),
  ];
}
