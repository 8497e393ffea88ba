import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import * as v from 'valibot';
import { count } from '../policy/stored';
import { forwardSlashes } from '../sources/discovery/names';
import type { Checkpoint } from '../sources/rotation/checkpoint';
import { reasonOf, Trouble } from '../trouble';

export const storedCheckpoints = v.array(
  v.object({
    path: v.string(),
    inode: v.string(),
    born: v.number(),
    mtime: v.number(),
    size: count,
    head: v.pipe(v.string(), v.regex(/^\d{1,4}:/)),
    tail: v.string(),
    packed: v.optional(count),
    stamped: v.boolean(),
    suffixes: v.optional(v.string()),
  }),
);

/** Where the snapshot and the journal lie. Paths in them are relative to it, so that a workspace may be moved or mounted elsewhere. */
export class StateFolder {
  /** `name` is how messages call it. */
  constructor(
    readonly path: string,
    readonly name: string,
  ) {}

  storedPath(path: string): string {
    return forwardSlashes(relative(this.path, path));
  }

  realPath(stored: string): string {
    return resolve(this.path, stored);
  }

  stored(checkpoints: readonly Checkpoint[]): Checkpoint[] {
    return checkpoints.map((checkpoint) => ({ ...checkpoint, path: this.storedPath(checkpoint.path) }));
  }

  restored(checkpoints: readonly Checkpoint[]): Checkpoint[] {
    return checkpoints.map((checkpoint) => ({ ...checkpoint, path: this.realPath(checkpoint.path) }));
  }

  /** A folder that already holds other things is not made to ignore itself. */
  create(): void {
    mkdirSync(this.path, { recursive: true });
    if (readdirSync(this.path).length === 0) writeFileSync(join(this.path, '.gitignore'), '*\n');
  }

  writing(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw new Trouble(
        'state',
        `The state folder ${this.name} cannot be written: ${reasonOf(error)}. Mend that, or name another with --state or LOGCHECK_STATE.`,
      );
    }
  }
}
