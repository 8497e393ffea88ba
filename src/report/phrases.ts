import type { Finding, FindingKind } from '../policy/finding';
import { hasUngrouped, type Report } from './report';

const KIND_LABELS: Partial<Record<FindingKind, string>> = {
  exception: 'with a stack trace',
  output: 'unexpected output',
  unparsed: 'unparsed line',
  suspect: 'suspect line',
  'over-limit': 'over its limit',
  expectation: 'expectation',
  'unused-rule': 'unused rule',
};

export const MARKS = { pass: '✔', fail: '✖', error: '✖' } as const;

/** With commas. `toLocaleString` would load Intl, which takes longer than a whole check. */
export function number(value: number): string {
  return String(value).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

export function plural(count: number, noun: string): string {
  return `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Captured output has no lines to look up, so it is placed at the code that logged it. */
export function placeOf({ source, line, site }: Finding): string {
  if (site) return `${site.file}:${site.line} (${source})`;
  return source === undefined ? '' : `${source}${line === undefined ? '' : `:${line}`}`;
}

/** Such as `error`, or `info with a stack trace`. */
export function labelOf({ level, kind }: Pick<Finding, 'level' | 'kind'>): string {
  const label = KIND_LABELS[kind];
  return [level, label].filter(Boolean).join(kind === 'exception' ? ' ' : ', ');
}

export function causeOf({ cause }: Finding): string | undefined {
  return cause ? `Cause: ${shortened(cause, 400)}` : undefined;
}

/** Whether a finding is as bad as an error. One with no level failed the build as an error would. */
export function isSevere({ level }: Pick<Finding, 'level'>): boolean {
  return level === undefined || level === 'error' || level === 'fatal';
}

export function headline({ verdict, total, groups }: Report): string {
  const capped = hasUngrouped({ groups, total });
  const found = `${plural(total, 'problem')} of ${capped ? 'over ' : ''}${plural(groups.length, 'kind')}`;
  if (verdict === 'error') return total > 0 ? `Incomplete, with ${found}` : 'Incomplete';
  return total > 0 ? found : 'No problems';
}

/** What was read, and what else was seen. */
export function facts({ sources, read, warnings, allowed }: Report): string[] {
  const lines = sources.reduce((sum, source) => sum + source.lines, 0);
  const tests = sources.reduce((sum, source) => sum + (source.tests ?? 0), 0);
  const streams = sources.filter(({ name }) => /^<\w+>$/.test(name)).length;
  const files = sources.length - streams;
  const places = [(files > 0 || streams === 0) && plural(files, 'file'), streams > 0 && plural(streams, 'stream')]
    .filter(Boolean)
    .join(' and ');
  return [
    `${plural(lines, read === 'new' ? 'new line' : 'line')} in ${places}`,
    ...(tests > 0 ? [plural(tests, 'test')] : []),
    ...(warnings > 0 ? [plural(warnings, 'warning')] : []),
    ...(allowed > 0 ? [`${number(allowed)} allowed`] : []),
  ];
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}
