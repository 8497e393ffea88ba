import { closeSync, fstatSync, openSync, readdirSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import type { Finding } from '../policy/finding';
import type { Conditions } from '../policy/rules/rule';
import { count, level, storedConditions, storedFinding, text } from '../policy/stored';
import { readAt, withOpenLog } from '../sources/log-file';
import type { Checkpoint } from '../sources/rotation/checkpoint';
import { codeOf, reasonOf, Trouble } from '../trouble';
import { type StateFolder, storedCheckpoints } from './state-folder';

const READ_BYTES = 4 * 1024 * 1024;

/** A record of a stream, which no file holds for a later `verify` to read. */
const storedRecord = v.object({
  source: v.string(),
  stream: v.picklist(['stdout', 'stderr', 'logger']),
  line: count,
  endLine: count,
  level,
  text: v.string(),
  message: v.string(),
  logger: text,
  timestamp: text,
  exception: text,
  hasTrace: v.boolean(),
  searchText: text,
  unparsed: v.boolean(),
  layout: v.string(),
});

const entrySchema = v.object({
  kind: v.picklist(['mark', 'window']),
  run: text,
  name: text,
  allow: v.optional(v.array(storedConditions)),
  expect: v.optional(v.array(storedConditions)),
  from: storedCheckpoints,
  to: v.optional(storedCheckpoints),
  findings: v.optional(v.array(storedFinding)),
  records: v.optional(v.array(storedRecord)),
  echoes: v.optional(v.array(v.string())),
  writer: text,
  failed: v.optional(v.boolean()),
});

export type StoredRecord = v.InferOutput<typeof storedRecord>;

export interface Entry {
  /** A mark lasts until the next mark. A window has both its edges. */
  readonly kind: 'mark' | 'window';
  /** The `run` inside which it was written. */
  readonly run?: string | undefined;
  /** A mark with no name only ends the one before it. */
  readonly name?: string | undefined;
  readonly allow?: readonly Conditions[] | undefined;
  /** For a window, only the expectations that records in files met. */
  readonly expect?: readonly Conditions[] | undefined;
  /** For a mark, the logs that changed since the snapshot; for a window, those that changed inside it. */
  readonly from: readonly Checkpoint[];
  readonly to?: readonly Checkpoint[] | undefined;
  /** Expectations that were not met. */
  readonly findings?: readonly Finding[] | undefined;
  /** Present if streams were read. */
  readonly records?: readonly StoredRecord[] | undefined;
  /** For a scope in a test's process, that process. */
  readonly writer?: string | undefined;
  /** Its own check had findings. */
  readonly failed?: boolean | undefined;
  /** Hashes of the records that it judged and passed on to the `run` around it. */
  readonly echoes?: readonly string[] | undefined;
}

/** The scopes since one snapshot, a line each. Any number of processes may add to it at once. */
export class Journal {
  readonly entries: Entry[] = [];
  /** Entries that their writers did not finish. */
  torn = 0;
  private readonly path: string;
  private offset = 0;

  constructor(
    private readonly folder: StateFolder,
    snapshotId: string,
  ) {
    this.path = join(folder.path, `journal-${snapshotId}.jsonl`);
  }

  /** One append is never interleaved with another, and its leading newline ends whatever a killed writer left. */
  append(entry: Entry): void {
    const { folder } = this;
    const line = Buffer.from(
      `\n${JSON.stringify({ ...entry, from: folder.stored(entry.from), to: entry.to && folder.stored(entry.to) })}\n`,
    );
    folder.writing(() => {
      const fd = openSync(this.path, 'a');
      try {
        if (writeSync(fd, line) < line.length) throw Object.assign(new Error(), { code: 'ENOSPC' });
      } finally {
        closeSync(fd);
      }
    });
  }

  /** Reads what was added since the last call. In a `final` read, an unfinished line is torn. */
  read(final: boolean): void {
    try {
      withOpenLog(this.path, (fd) => {
        const { size } = fstatSync(fd);
        for (let length = READ_BYTES; this.offset < size; ) {
          const atEnd = this.offset + length >= size;
          const bytes = readAt(fd, this.offset, Math.min(size, this.offset + length));
          const whole = atEnd && final ? bytes.length : bytes.lastIndexOf(10) + 1;
          for (const line of bytes.toString('utf8', 0, whole).split('\n')) if (line !== '') this.parse(line);
          this.offset += whole;
          if (atEnd) break;
          if (whole === 0) length *= 2;
        }
      });
    } catch (error) {
      if (codeOf(error) !== 'ENOENT')
        throw new Trouble('state', `The journal in ${this.folder.name} cannot be read: ${reasonOf(error)}. Mend that.`);
    }
  }

  /** Removes the journals of earlier snapshots. */
  dropOthers(): void {
    this.folder.writing(() => {
      for (const name of readdirSync(this.folder.path)) {
        const path = join(this.folder.path, name);
        if (/^journal-[\w-]+\.jsonl$/.test(name) && path !== this.path) rmSync(path, { force: true });
      }
    });
  }

  private parse(line: string): void {
    try {
      const entry = v.parse(entrySchema, JSON.parse(line));
      this.entries.push({
        ...entry,
        from: this.folder.restored(entry.from),
        to: entry.to && this.folder.restored(entry.to),
      });
    } catch {
      this.torn++;
    }
  }
}
