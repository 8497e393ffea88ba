import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { LEVELS } from '../records/level';
import { Glob } from '../sources/discovery/glob';
import type { Position } from '../sources/rotation/position';
import { codeOf, reasonOf, Trouble } from '../trouble';
import { writeAtomically } from './atomic-write';
import { type StateFolder, storedCheckpoints } from './state-folder';

const VERSION = 1;
const FILE_NAME = 'snapshot.json';

const flag = v.optional(v.boolean());
const flagsSchema = v.object({
  config: v.optional(v.string()),
  failOn: v.optional(v.picklist([...LEVELS, 'any'])),
  failOnException: flag,
  failOnSuspect: flag,
  strict: flag,
  markers: flag,
  context: v.optional(v.number()),
  allow: v.optional(v.array(v.string())),
  allowMissing: flag,
});
const schema = v.object({
  version: v.literal(VERSION),
  id: v.pipe(v.string(), v.regex(/^[\w-]+$/)),
  takenAt: v.number(),
  globs: v.pipe(
    v.array(
      v.object({ text: v.string(), base: v.string(), optional: v.boolean(), implied: v.boolean(), verbatim: flag }),
    ),
    v.minLength(1),
  ),
  flags: flagsSchema,
  files: storedCheckpoints,
});

/** What `start` saw, and what it was told. */
export interface Snapshot extends Position {
  /** Names its journal. */
  readonly id: string;
  readonly globs: readonly Glob[];
  readonly flags: v.InferOutput<typeof flagsSchema>;
}

export function writeSnapshot(folder: StateFolder, { id, takenAt, globs, flags, checkpoints }: Snapshot): void {
  const stored: v.InferOutput<typeof schema> = {
    version: VERSION,
    id,
    takenAt,
    globs: globs.map(({ text, base, optional, implied, verbatim }) => ({
      text,
      base: folder.storedPath(base),
      optional,
      implied,
      verbatim,
    })),
    flags: { ...flags, config: flags.config && folder.storedPath(flags.config) },
    files: folder.stored(checkpoints),
  };
  folder.writing(() => {
    folder.create();
    writeAtomically(join(folder.path, FILE_NAME), `${JSON.stringify(stored)}\n`);
  });
}

export function holdsSnapshot(folder: string): boolean {
  return existsSync(join(folder, FILE_NAME));
}

/** Undefined if `start` has not run. */
export function readSnapshot(folder: StateFolder): Snapshot | undefined {
  const name = `${folder.name}/${FILE_NAME}`;
  const again = 'Run "logcheck start", and the tests, again.';
  let value: { version?: unknown } | null = null;
  try {
    value = JSON.parse(readFileSync(join(folder.path, FILE_NAME), 'utf8'));
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) return undefined;
    if (codeOf(error))
      throw new Trouble('state', `The snapshot ${name} cannot be read: ${reasonOf(error)}. Mend that. ${again}`);
  }
  if (typeof value?.version === 'number' && value.version > VERSION) {
    throw new Trouble(
      'state',
      `The snapshot ${name} was written by a newer logcheck. Upgrade this one, or run "logcheck start", and the tests, again.`,
    );
  }
  const result = v.safeParse(schema, value);
  if (!result.success) throw new Trouble('state', `The snapshot ${name} is damaged. ${again}`);
  const { id, takenAt, globs, flags, files } = result.output;
  return {
    id,
    takenAt,
    globs: globs.map(
      ({ text, base, optional, implied, verbatim }) =>
        new Glob(text, folder.realPath(base), optional, implied, verbatim),
    ),
    flags: { ...flags, config: flags.config && folder.realPath(flags.config) },
    checkpoints: folder.restored(files),
  };
}
