import type { Redactor } from '../../policy/redact';
import { FORMATS } from '../../records/headers/header';
import type { Tally } from '../../records/reader';
import type { SourceAccount } from '../../report/report';
import type { Remark } from '../../trouble';

/** What has been read of one source. */
export interface Ledger {
  readonly name: string;
  readonly tally: Tally;
  bytes: number;
  /** Whether it is odd for its lines to show no level. */
  readonly expectsLevels: boolean;
}

export function accountOf({ name, tally, bytes }: Ledger): SourceAccount {
  const formats = FORMATS.filter((_, bit) => tally.formats & (1 << bit));
  return { name, format: formats.length > 1 ? 'mixed' : (formats[0] ?? 'none'), bytes, lines: tally.lines };
}

export function noticesOf({ name: source, tally, expectsLevels }: Ledger, redactor: Redactor): Remark[] {
  const notices: Remark[] = [];
  if (expectsLevels && tally.lines > 0 && tally.formats === 0) {
    const message = `No line of ${source} showed a level, so only crashes could be found in it. Give it a "pattern" in .logcheck.yml, or "failOn: any" if it holds only errors.`;
    notices.push({ code: 'no-levels', source, message });
  }
  if (tally.unknownLevel !== undefined) {
    const { unknownLevel } = tally;
    const shown = redactor.guard(() => redactor.redactStart(unknownLevel, 40));
    const message = `The pattern for ${source} found the level "${shown}", which is not known. Add it under "levelNames".`;
    notices.push({ code: 'unknown-level', source, message });
  }
  if (tally.truncated > 0)
    notices.push({
      code: 'truncated',
      source,
      message: `${source} has a record over 16 MiB, which was judged by its first 16 MiB.`,
    });
  return notices;
}
