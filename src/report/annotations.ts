import type { Finding } from '../policy/finding';
import { causeOf, isSevere, labelOf, number, placeOf, shortened } from './phrases';
import type { Report } from './report';
import { printable, printableLine } from './sanitise';
import { contextOf, type View } from './view';

/** GitHub shows ten annotations of each severity for a step, and cuts a message at 4,096 characters. */
const PER_SEVERITY = 10;
const LONGEST_MESSAGE = 4000;

export interface SourceLine {
  readonly file: string;
  readonly line: number | undefined;
}

function encoded(text: string, chars: RegExp): string {
  return text.replace(chars, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);
}

function command(severity: 'error' | 'warning', title: string, message: string, place: SourceLine | undefined): string {
  const properties = Object.entries({ ...place, title: shortened(title, 200) })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${encoded(printableLine(String(value)), /[%:,]/g)}`);
  let data = printable(shortened(message, LONGEST_MESSAGE));
  while (encoded(data, /[%\n]/g).length > LONGEST_MESSAGE) data = shortened(data, Math.floor(data.length * 0.9));
  return `::${severity} ${properties.join(',')}::${encoded(data, /[%\n]/g)}\n`;
}

/** Workflow commands for GitHub Actions: an annotation for each kind of finding, worst first. `locate` places those that are shown. */
export function annotations(
  report: Report,
  view: View,
  locate: (findings: Finding[]) => (SourceLine | undefined)[],
): string {
  const trouble = report.errors.slice(0, PER_SEVERITY / 2);
  const shown = [
    ...report.groups.filter(isSevere).slice(0, PER_SEVERITY - trouble.length),
    ...report.groups.filter((group) => !isSevere(group)).slice(0, PER_SEVERITY),
  ];
  const places = locate(shown.map(({ example }) => example));
  return [
    ...trouble.map(({ message }) => command('error', 'logcheck could not finish', message, undefined)),
    ...shown.map(({ example, count }, position) => {
      const title = `${labelOf(example)}${count > 1 ? ` ×${number(count)}` : ''}: ${example.message}`;
      const where = [placeOf(example), example.scope && `in "${example.scope}"`].filter(Boolean).join(' ');
      // After the record, so that it is what the limit cuts off.
      const context = contextOf(example, view);
      const before = context.length > 0 && `Before it:\n${context.join('\n')}`;
      return command(
        isSevere(example) ? 'error' : 'warning',
        title,
        [where, causeOf(example), example.note, example.text, before].filter(Boolean).join('\n'),
        places[position],
      );
    }),
  ].join('');
}
