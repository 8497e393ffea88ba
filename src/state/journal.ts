import { closeSync, existsSync, fstatSync, openSync, readdirSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import type { Finding } from '../policy/finding';
import type { Conditions } from '../policy/rules/rule';
import { count, level, storedConditions, storedFinding, text } from '../policy/stored';
import { FORMATS } from '../records/headers/header';
import { readAt, withOpenLog } from '../sources/log-file';
import type { Checkpoint } from '../sources/rotation/checkpoint';
import { codeOf, type Notice, reasonOf, Trouble } from '../trouble';
import { type StateFolder, storedCheckpoints } from './state-folder';

const READ_BYTES = 64 * 1024;
const FILE_NAME = /^journal-([\w-]+)\.jsonl$/;

const texts = v.optional(v.array(v.string()));
const flag = v.optional(v.boolean());

/** A record that no file holds for a later command to read. Its secrets are masked. */
const storedRecord = v.object({
  source: v.string(),
  /** Whose settings apply to it. With none it is from a file, of the live log `family`. */
  stream: v.optional(v.picklist(['stdout', 'stderr', 'logger', 'browser'])),
  family: text,
  scope: text,
  site: v.optional(v.object({ file: v.string(), line: count, column: v.optional(count) })),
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
  body: text,
  before: texts,
  unparsed: v.boolean(),
  suspect: flag,
  repeats: v.optional(count),
  layout: v.string(),
  format: v.optional(v.picklist(FORMATS)),
  /** Hashes of the rules that matched it before it was masked. */
  rules: texts,
});

const entrySchema = v.object({
  kind: v.picklist(['mark', 'window', 'open', 'echo']),
  id: text,
  run: text,
  name: text,
  allow: v.optional(v.array(storedConditions)),
  expect: v.optional(v.array(storedConditions)),
  from: storedCheckpoints,
  to: v.optional(storedCheckpoints),
  findings: v.optional(v.array(storedFinding)),
  records: v.optional(v.array(storedRecord)),
  dropped: flag,
  errors: v.optional(v.array(v.object({ code: v.string(), source: text, message: v.string() }))),
  flags: text,
  echoes: texts,
  writer: text,
  failed: flag,
});

export type StoredRecord = v.InferOutput<typeof storedRecord>;

export interface Entry {
  /**
   * A mark lasts until the next mark. A window has both its edges. `open` and `echo` tell those who read along of a
   * window that has not ended yet.
   */
  readonly kind: 'mark' | 'window' | 'open' | 'echo';
  /** Ties a window to the `open` and `echo` entries that came before it. */
  readonly id?: string | undefined;
  /** The `run` inside which it was written. */
  readonly run?: string | undefined;
  /** A mark with no name only ends the one before it. */
  readonly name?: string | undefined;
  readonly allow?: readonly Conditions[] | undefined;
  /** For a window, only the expectations that records in files met. */
  readonly expect?: readonly Conditions[] | undefined;
  /** For a mark, the logs that changed since the snapshot; for a window, those that changed inside it; for `open`, all. */
  readonly from: readonly Checkpoint[];
  readonly to?: readonly Checkpoint[] | undefined;
  /** Expectations that were not met. */
  readonly findings?: readonly Finding[] | undefined;
  /** Present if streams were read. */
  readonly records?: readonly StoredRecord[] | undefined;
  /** It had more kinds of record than were kept. */
  readonly dropped?: boolean | undefined;
  /** For the last run: why its check was incomplete, and the flags that it had, as JSON. */
  readonly errors?: readonly Notice[] | undefined;
  readonly flags?: string | undefined;
  /** For a window, the test that it is a part of; for `open`, the process. */
  readonly writer?: string | undefined;
  /** Its own check had findings. */
  readonly failed?: boolean | undefined;
  /** Hashes of lines that the window answers for, and that are about to be printed to the `run` around it. */
  readonly echoes?: readonly string[] | undefined;
}

/** Scopes, a line each. Any number of processes may add to it at once. */
export class Journal {
  readonly entries: Entry[] = [];
  /** Entries that their writers did not finish. */
  torn = 0;
  private readonly path: string;
  private offset = 0;
  /** By stored path. One window mostly begins where another ended, and the two then share a checkpoint. */
  private readonly latest = new Map<string, Checkpoint>();

  constructor(
    private readonly folder: StateFolder,
    readonly id: string,
  ) {
    this.path = join(folder.path, `journal-${id}.jsonl`);
  }

  /** The journals in a folder, which need not exist. */
  static allIn(folder: StateFolder): Journal[] {
    return (existsSync(folder.path) ? readdirSync(folder.path) : [])
      .flatMap((name) => FILE_NAME.exec(name)?.[1] ?? [])
      .map((id) => new Journal(folder, id));
  }

  /** One append is never interleaved with another, and its leading newline ends whatever a killed writer left. */
  append(...entries: Entry[]): void {
    const { folder } = this;
    const lines = entries.map(
      (entry) =>
        `\n${JSON.stringify({ ...entry, from: folder.stored(entry.from), to: entry.to && folder.stored(entry.to) })}\n`,
    );
    const bytes = Buffer.from(lines.join(''));
    folder.writing(() => {
      const fd = openSync(this.path, 'a');
      try {
        if (writeSync(fd, bytes) < bytes.length) throw Object.assign(new Error(), { code: 'ENOSPC' });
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

  remove(): void {
    this.folder.writing(() => rmSync(this.path, { force: true }));
  }

  /** Removes the journals of earlier snapshots. */
  dropOthers(): void {
    for (const journal of Journal.allIn(this.folder)) if (journal.id !== this.id) journal.remove();
  }

  private parse(line: string): void {
    try {
      const entry = v.parse(entrySchema, JSON.parse(line));
      entry.from = entry.from.map(this.restore);
      entry.to &&= entry.to.map(this.restore);
      this.entries.push(entry);
    } catch {
      this.torn++;
    }
  }

  private readonly restore = (stored: Checkpoint): Checkpoint => {
    const key = stored.path;
    const last = this.latest.get(key);
    const { born, mtime, size, tail } = stored;
    const isLike = last?.inode === stored.inode && last.born === born && last.head === stored.head;
    if (isLike && last.mtime === mtime && last.size === size && last.tail === tail) return last;
    const { inode, head } = isLike ? last : stored;
    const path = last?.path ?? this.folder.realPath(key);
    const checkpoint = Object.assign(stored, { path, inode, head });
    this.latest.set(key, checkpoint);
    return checkpoint;
  };
}
