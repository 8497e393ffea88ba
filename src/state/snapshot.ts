import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { LEVELS } from '../records/level';
import { Glob, statIfThere } from '../sources/discovery/glob';
import type { Position } from '../sources/rotation/position';
import { codeOf, reasonOf, Trouble } from '../trouble';
import { writeAtomically } from './atomic-write';
import { type StateFolder, storedCheckpoints } from './state-folder';

const VERSION = 1;
const FILE_NAME = 'snapshot.json';
/** Holds the id of the snapshot that was verified. A file of its own, so that `verify` never rewrites a snapshot. */
const VERIFIED_NAME = 'journal-verified';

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
  origin: v.optional(v.object({ config: v.optional(v.string()), namedFiles: v.boolean() })),
  files: storedCheckpoints,
});

/** What `start` saw, and what it was told. */
export interface Snapshot extends Position {
  /** Names its journal. */
  readonly id: string;
  readonly globs: readonly Glob[];
  readonly flags: v.InferOutput<typeof flagsSchema>;
  /** The config that was in use, and whether the globs came from the command line. The first release did not keep it. */
  readonly origin?: { readonly config?: string | undefined; readonly namedFiles: boolean } | undefined;
  /** A `verify` has judged it. */
  readonly verified?: boolean;
}

export function writeSnapshot(folder: StateFolder, snapshot: Snapshot): void {
  const { id, takenAt, globs, flags, origin, checkpoints } = snapshot;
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
    origin: origin && { ...origin, config: origin.config && folder.storedPath(origin.config) },
    files: folder.stored(checkpoints),
  };
  folder.writing(() => {
    folder.create();
    writeAtomically(join(folder.path, FILE_NAME), `${JSON.stringify(stored)}\n`);
    rmSync(join(folder.path, VERIFIED_NAME), { force: true });
  });
}

function verifiedId(folder: string): string | undefined {
  const path = join(folder, VERIFIED_NAME);
  try {
    return statIfThere(path) && readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

export function setVerified(folder: StateFolder, { id }: Snapshot, verified: boolean): void {
  const path = join(folder.path, VERIFIED_NAME);
  try {
    if (verified) writeFileSync(path, id);
    else rmSync(path, { force: true });
  } catch {
    // A verdict needs no writable folder. Without the file, the next `start` only warns needlessly.
  }
}

/** The first of these folders that holds a snapshot, unless that was verified before a later folder's was taken. */
export function currentStateFolder(folders: readonly string[]): string | undefined {
  const timeOf = (folder: string, name: string) => statIfThere(join(folder, name))?.mtimeMs;
  let current: string | undefined;
  let finishedAt = Number.NEGATIVE_INFINITY;
  for (const folder of folders) {
    if ((timeOf(folder, FILE_NAME) ?? Number.NEGATIVE_INFINITY) <= finishedAt) continue;
    current = folder;
    finishedAt = timeOf(folder, VERIFIED_NAME) ?? Number.POSITIVE_INFINITY;
  }
  return current;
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
  const { id, takenAt, globs, flags, origin, files } = result.output;
  return {
    id,
    takenAt,
    globs: globs.map(
      ({ text, base, optional, implied, verbatim }) =>
        new Glob(text, folder.realPath(base), optional, implied, verbatim),
    ),
    flags: { ...flags, config: flags.config && folder.realPath(flags.config) },
    origin: origin && { ...origin, config: origin.config && folder.realPath(origin.config) },
    verified: verifiedId(folder.path) === id,
    checkpoints: folder.restored(files),
  };
}
