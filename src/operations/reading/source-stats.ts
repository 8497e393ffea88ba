import type { Redactor } from '../../policy/kinds/redact';
import { FORMATS } from '../../records/headers/header';
import type { Counts } from '../../records/reader';
import type { SourceSummary } from '../../report/report';
import type { ReportFacts } from '../../sources/test-reports/parser';
import type { Notice } from '../../trouble';

/** What has been read of one source. */
export interface SourceStats {
  readonly name: string;
  readonly counts: Counts;
  bytes: number;
  /** Whether it is odd for its lines to show no level. */
  readonly expectsLevels: boolean;
  /** Set for a test runner's report; `old` if it was not read. */
  testReport?: ReportFacts | 'old';
}

export function summaryOf({ name, counts, bytes, testReport }: SourceStats): SourceSummary {
  const formats = FORMATS.filter((_, bit) => counts.formats & (1 << bit));
  const format = formats.length > 1 ? 'mixed' : (formats[0] ?? 'none');
  return {
    name,
    format,
    bytes,
    lines: counts.lines,
    ...(typeof testReport === 'object' && { tests: testReport.tests }),
  };
}

export function noticesOf(
  { name: source, counts, expectsLevels, testReport }: SourceStats,
  redactor: Redactor,
): Notice[] {
  const notices: Notice[] = [];
  if (expectsLevels && !testReport && counts.lines > 0 && counts.formats === 0) {
    const message = `No line of ${source} showed a level, so only crashes could be found in it. Give it a "pattern" in the config, or "failOn: any" if it holds only errors.`;
    notices.push({ code: 'no-levels', source, message });
  }
  if (counts.unknownLevel !== undefined) {
    const { unknownLevel } = counts;
    const shown = redactor.guard(() => redactor.redactStart(unknownLevel, 40));
    const message = `The pattern for ${source} found the level "${shown}", which is not known. Add it under "levelNames".`;
    notices.push({ code: 'unknown-level', source, message });
  }
  if (counts.truncated > 0)
    notices.push({
      code: 'truncated',
      source,
      message: `${source} has a record over 16 MiB, which was judged by its first 16 MiB.`,
    });
  return notices;
}
