import { oneOf } from '../config/values';
import { gitlabReport } from './gitlab';
import { htmlReport } from './html';
import { jsonText } from './json';
import { junitReport } from './junit';
import { markdownReport } from './markdown';
import type { Report } from './report';
import { textReport } from './text';

export const REPORT_FORMATS = ['text', 'json', 'markdown', 'junit', 'gitlab', 'html'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

const WRITERS: Readonly<Record<ReportFormat, (report: Report) => string>> = {
  text: (report) => textReport(report),
  json: jsonText,
  markdown: markdownReport,
  junit: junitReport,
  gitlab: gitlabReport,
  html: htmlReport,
};

/** A report as `--format` prints it, without colour. */
export function formatReport(report: Report, format: ReportFormat = 'text'): string {
  return WRITERS[oneOf(format, REPORT_FORMATS, 'formatReport()')](report);
}
