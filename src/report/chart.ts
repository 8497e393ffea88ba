import type { Finding } from '../policy/finding';
import { isSevere, plural } from './phrases';
import { markup } from './sanitise';

const BARS = 60;
const HEIGHT = 64;

/** Milliseconds, with the time taken as written: logs often leave out their zone, and some the date. */
function timeOf(timestamp: string | undefined): number {
  if (timestamp === undefined) return Number.NaN;
  if (/^\d{10,19}(?:\.\d+)?$/.test(timestamp))
    return Number(timestamp) * 10 ** (13 - timestamp.replace(/\..*/, '').length);
  const clock = /(\d\d?):(\d\d):(\d\d)(?:[.,](\d+))?/.exec(timestamp.replace(/(\d{4}):/, '$1 '));
  if (!clock) return Number.NaN;
  const [year, month, day] = /(\d{4})[-/](\d\d)[-/](\d\d)/.exec(timestamp)?.slice(1).map(Number) ?? [1970, 1, 1];
  const [hours, minutes, seconds] = clock.slice(1, 4).map(Number);
  return (
    Date.UTC(year as number, (month as number) - 1, day, hours, minutes, seconds) + Number(`0.${clock[4] ?? 0}`) * 1000
  );
}

/** Findings over time, or by line where their records have no times. */
export function chart(findings: readonly Finding[]): string {
  const timed = findings.filter(({ timestamp }) => !Number.isNaN(timeOf(timestamp)));
  const byTime = timed.length * 2 >= findings.length;
  const dated = timed.filter(({ timestamp }) => timeOf(timestamp) >= 86_400_000);
  const shown = byTime ? (dated.length > 0 ? dated : timed) : findings.filter(({ endLine }) => endLine !== undefined);
  if (shown.length === 0) return '';
  const points = shown
    .map((finding) => ({
      at: byTime ? timeOf(finding.timestamp) : (finding.line as number),
      severe: isSevere(finding),
    }))
    .sort((a, b) => a.at - b.at);
  const [first, last] = [points[0]?.at as number, points.at(-1)?.at as number];
  const label = (at: number) =>
    byTime
      ? new Date(at)
          .toISOString()
          .slice(dated.length > 0 ? 0 : 11, 19)
          .replace('T', ' ')
      : `line ${Math.round(at)}`;
  const bars = Array.from({ length: BARS }, () => ({ all: 0, severe: 0 }));
  for (const { at, severe } of points) {
    const bar = bars[
      last === first ? BARS / 2 : Math.min(BARS - 1, Math.floor(((at - first) / (last - first)) * BARS))
    ] as (typeof bars)[number];
    bar.all++;
    if (severe) bar.severe++;
  }
  const tallest = Math.max(...bars.map(({ all }) => all));
  const rects = bars.flatMap(({ all, severe }, position) => {
    const title = `<title>${plural(all, 'finding')} from ${label(first + ((last - first) * position) / BARS)}</title>`;
    const rect = (count: number, kind: string) => {
      const height = Math.max(2, Math.round((count / tallest) * HEIGHT));
      return count === 0
        ? []
        : `<rect class="${kind}" x="${position * 10 + 1}" y="${HEIGHT - height}" width="8" height="${height}">${title}</rect>`;
    };
    return [all > severe ? rect(all, 'mild') : [], rect(severe, 'severe')].flat();
  });
  const title = byTime ? 'Findings over time' : 'Findings by line';
  return `<section><h2>${title}</h2><figure><svg role="img" aria-label="${title}" viewBox="0 0 ${BARS * 10} ${HEIGHT}" preserveAspectRatio="none">${rects.join('')}</svg>
<figcaption><span>${markup(label(first))}</span><span>${plural(points.length, 'finding')} shown, at most ${tallest} in a bar</span><span>${markup(label(last))}</span></figcaption></figure></section>`;
}
