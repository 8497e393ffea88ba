import type { LineBase } from '../../policy/subject';
import { Content } from '../../sources/decoding/content';
import type { LogFile } from '../../sources/log-file';

/** Where reading began in a file. */
export interface ReadStart {
  readonly offset: number;
  readonly encoding: string;
  readonly lineBase: LineBase;
}

/** Counts the lines before the places where reading began. That means reading the old bytes, so it waits for a finding. */
export class LineCounter {
  /** A file that was read stays open, so that no rename hides it. */
  private readonly uncounted = new Map<ReadStart, Content | LogFile>();

  /** True if it keeps `content`, and so will close it. */
  keepOpen(start: ReadStart, content: Content): boolean {
    if (start.lineBase.count !== undefined || this.uncounted.get(start) instanceof Content) return false;
    this.uncounted.set(start, content);
    return true;
  }

  /** Notes where the file of an earlier read lies now. */
  relocate(start: ReadStart, file: LogFile): void {
    if (start.lineBase.count === undefined && !this.uncounted.has(start)) this.uncounted.set(start, file);
  }

  async count(isNeeded: (start: ReadStart) => boolean): Promise<void> {
    for (const [start, place] of this.uncounted) {
      if (!isNeeded(start)) continue;
      const content = place instanceof Content ? place : new Content(place);
      this.uncounted.set(start, content);
      start.lineBase.count ??= await content.linesBefore(start.offset, start.encoding);
    }
  }

  close(): void {
    for (const place of this.uncounted.values()) if (place instanceof Content) place.close();
    this.uncounted.clear();
  }
}
