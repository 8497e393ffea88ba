import { fingerprintOf } from '../policy/finding';
import { siteOf } from './frames';
import { jsonText } from './json';
import { markdownRecord } from './markdown';
import { causeOf, labelOf, number, shortened } from './phrases';
import type { Report } from './report';
import { contextOf, type View } from './view';

const SEVERITIES = {
  trace: 'info',
  debug: 'info',
  info: 'info',
  warn: 'minor',
  error: 'major',
  fatal: 'critical',
} as const;

/** GitLab wants a relative path for every entry. */
function locationOf(source: string | undefined, line = 1) {
  return { path: source?.replace(/^(?:[A-Za-z]:)?\/+/, '') || '.logcheck.yml', lines: { begin: line } };
}

/** A Code Quality report: an entry for each kind of finding, and for each reason why the check is incomplete. */
export function gitlabReport({ groups, errors }: Report, view: View): string {
  return jsonText([
    ...groups.map(({ example, count, level, fingerprint }) => ({
      description: `${labelOf(example)}: ${shortened(example.message, 500)}${count > 1 ? ` (×${number(count)})` : ''}${example.cause ? `. ${causeOf(example)}` : ''}`,
      content: contextOf(example, view).length > 0 ? { body: markdownRecord(example, view) } : undefined,
      check_name: `logcheck/${example.kind}`,
      fingerprint,
      severity: SEVERITIES[level ?? 'error'],
      location: locationOf(siteOf(example)?.path ?? example.source, example.site?.line ?? example.line),
    })),
    ...errors.map(({ code, source, message }) => ({
      description: message,
      check_name: `logcheck/${code}`,
      fingerprint: fingerprintOf(message),
      severity: 'blocker',
      location: locationOf(source),
    })),
  ]);
}
