import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { nameKey } from './names';
import { holdsDate, type LiveLog, shapeOf } from './rotated-names';

/** Logs that are links. Such a log is rotated where it really lies, or by pointing the link at the next file. */
export class LinkedLogs {
  private readonly byTarget = new Map<string, string>();
  private readonly byShape = new Map<string, string>();

  get isEmpty(): boolean {
    return this.byTarget.size === 0;
  }

  /** Gives the link's target, unless it is broken. */
  add(link: string): string | undefined {
    try {
      const target = realpathSync(link);
      this.byTarget.set(nameKey(target), link);
      this.byShape.set(shapeOf(target), link);
      return target;
    } catch {
      // A broken link is reported when it is looked at.
      return undefined;
    }
  }

  /** The same live log, under the name of the link that leads to it. */
  through(liveLog: LiveLog): LiveLog | undefined {
    const link = this.byTarget.get(nameKey(liveLog.live));
    return link === undefined ? undefined : { ...liveLog, live: link };
  }

  /** The link that may have led to a file before, as its target has the same name but for the numbers. */
  formerLinkOf(path: string): LiveLog | undefined {
    const live = this.byShape.size > 0 ? this.byShape.get(shapeOf(path)) : undefined;
    return live === undefined ? undefined : { live, certainty: holdsDate(basename(path)) ? 'likely' : 'possible' };
  }
}
