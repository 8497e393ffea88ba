import { foreignArchive, isKnownBinary, looksBinary } from '../../sources/decoding/file-kind';
import { type Glob, statIfThere } from '../../sources/discovery/glob';
import type { Listing, ListingRequest } from '../../sources/discovery/listing';
import { hiddenFiles } from '../../sources/notices';
import { type Generation, isArchive } from '../../sources/rotation/generation';
import { isWrittenSince, type Position } from '../../sources/rotation/position';
import type { Notice } from '../../trouble';
import type { Check } from '../check';

/** Tells a check what it did not cover: files that hold no text or that a dot hides, and globs that matched no log. */
export class Coverage {
  private readonly satisfied = new Set<Glob>();

  constructor(
    private readonly check: Check,
    private readonly request: ListingRequest,
    private readonly since: Position,
  ) {}

  /** Whether a file holds text, with a notice where it has `fresh` bytes that do not. */
  admits(generation: Generation, fresh: boolean): boolean {
    const { check } = this;
    const { file } = generation;
    const packing = foreignArchive(file.head);
    const isText = packing === undefined && !isKnownBinary(file.head);
    if (isText || (packing && isArchive(generation))) this.satisfy(generation);
    if (!fresh) return isText;
    const source = this.request.nameOf(file.path);
    if (packing && (isArchive(generation) || /\.log\b/.test(source))) {
      const message = `${source} is packed with ${packing}, and only gzip can be read. Unpack it, have the logs rotated with gzip, or leave it out with "!${source}".`;
      // Packers keep a file's time, so an old archive that was packed later still looks old.
      if (isWrittenSince(file, this.since)) check.fail({ code: 'unsupported-archive', source, message });
    } else if (!isText || looksBinary(file.head)) {
      const fate = isText ? 'looks binary. Only the text in it was checked' : 'is a binary file, and was skipped';
      check.notice({ code: 'binary', source, message: `${source} ${fate}.` });
    }
    return isText;
  }

  /** Call it with the last listing. */
  conclude(listing: Listing, mayBeMissing: ((glob: Glob) => boolean) | undefined): void {
    const { check, request } = this;
    for (const notice of listing.notices) check.notice(notice);
    for (const error of listing.errors) check.fail(error);
    for (const glob of request.globs.wanted) {
      if (mayBeMissing?.(glob)) continue;
      this.noteHiddenFiles(listing, glob);
      const excused = glob.optional || check.settings.allowMissing;
      if (!excused && !this.satisfied.has(glob) && !listing.refused.has(glob)) check.fail(noMatch(glob));
    }
  }

  private noteHiddenFiles(listing: Listing, glob: Glob): void {
    const hidden = [...new Set(listing.folders.hiddenFrom(glob))].filter((path) => {
      const stats = statIfThere(path);
      return stats?.isFile() && stats.size > 0 && isWrittenSince({ mtime: stats.mtimeMs }, this.since);
    });
    const [first] = hidden.sort();
    if (first !== undefined) this.check.notice(hiddenFiles(glob.text, this.request.nameOf(first), hidden.length));
  }

  /** A log that was rotated away still counts as a match; an old archive with no live log does not. */
  private satisfy({ file, live, start }: Generation): void {
    const succeeds = file.path !== live && (start === undefined || start.path === live);
    for (const glob of [...file.globs, ...(succeeds ? this.request.globs.matching(live) : [])])
      this.satisfied.add(glob);
  }
}

function noMatch(glob: Glob): Notice {
  const message = glob.implied
    ? `No log matches ${glob.text}, so nothing was checked. If the application logs to its console, run the tests with "logcheck run -- COMMAND". Otherwise name its logs, or the test reports (JUnit XML, TRX) that hold its output, with --files. If there need be none, pass --allow-missing.`
    : `No log matches "${glob.text}". Check the path; if there need be none, pass --allow-missing, or mark it "optional: true" in the config.`;
  return { code: 'no-match', source: glob.text, message };
}
