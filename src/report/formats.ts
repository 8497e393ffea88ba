import { Trouble } from '../trouble';
import { gitlabReport } from './gitlab';
import { htmlReport } from './html';
import { jsonText } from './json';
import { junitReport } from './junit';
import { markdownReport } from './markdown';
import type { Report } from './report';
import { textReport } from './text';
import type { View } from './view';

export const REPORT_FORMATS = ['text', 'json', 'markdown', 'junit', 'gitlab', 'html'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

const WRITERS: Readonly<Record<ReportFormat, (report: Report, view: View) => string>> = {
  text: textReport,
  json: jsonText,
  markdown: markdownReport,
  junit: junitReport,
  gitlab: gitlabReport,
  html: htmlReport,
};

/** A report as `--format` prints it, without colour. */
export function formatReport(report: Report, format: ReportFormat = 'text', view: View = {}): string {
  if (REPORT_FORMATS.includes(format)) return WRITERS[format](report, view);
  throw new Trouble('usage', `formatReport(): "${format}" is not known. Use one of ${REPORT_FORMATS.join(', ')}.`);
}
