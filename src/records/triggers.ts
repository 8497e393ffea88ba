import type { Format } from './headers/header';
import { FRAME_LIST_TRIGGERS } from './headers/json-fields';
import { JSON_KEY_TRIGGERS, JSON_LEVEL_TRIGGERS, valued } from './headers/json-level';
import { LAYOUTS } from './headers/layouts';
import { RARE_LAYOUTS } from './headers/rare-layouts';
import { RANK } from './level';
import { CLEANING_TRIGGERS } from './lines/clean';
import { GLUED_TRIGGERS } from './lines/glued';
import { PREFIXES } from './prefixes/known-prefixes';
import type { Row, Trigger } from './row';
import type { Syntax } from './syntax';
import { CARET_TRIGGERS } from './traces/crashes';
import { FRAMES } from './traces/frames';
import { MARKER_SIGN } from './traces/runner-lines';
import { RUNTIME_CRASHES } from './traces/runtime-crashes';
import { DIE_TRIGGERS, FAILURES } from './traces/suspects';
import { SERVER_CRASHES, SYSTEM_CRASHES } from './traces/system-crashes';
import type { Vocabulary } from './vocabulary';

/** The rows that make a line a warning or worse, a frame, or suspect. */
export const SERIOUS_ROWS: readonly Row[] = [FRAMES, RUNTIME_CRASHES, SYSTEM_CRASHES, SERVER_CRASHES, FAILURES].flat();

const GENERAL: readonly Trigger[] = [
  // Levels that are letters, or that only a field can hold.
  ...[
    '[^a-z0-9][WEFC][^a-z0-9]',
    '"[wefc]"[,}]',
    '"[wefc]" [,}]',
    "'[wefc]'[,}]",
    "'[wefc]' }",
    '"[wefc]"[\\r\\n]',
    String.raw`"[wefc]\\"`,
    'fail[^a-z]',
    'fault[^a-z]',
  ],
  ...'level lvl levelname severity priority at'.split(' ').map((key) => `${key}=["' ]*[wefc][^a-z]`),
  // Escapes may hide any other trigger.
  ...[String.raw`\\n[^"]`, String.raw`\\[tr]`, String.raw`\\u00[0-7]`, '#01[12]'],
  '<frame>',
  MARKER_SIGN,
  ...JSON_LEVEL_TRIGGERS,
  ...FRAME_LIST_TRIGGERS,
  ...CARET_TRIGGERS,
  ...DIE_TRIGGERS,
  ...CLEANING_TRIGGERS,
  ...GLUED_TRIGGERS,
];

function triggersOfName(name: string): Trigger[] {
  if (/^[a-z]+$/.test(name)) return [`${name}[^a-z]`];
  // The rest may be in any encoding.
  const start = /^[a-z]{4,}(?=[^ -~])/.exec(name)?.[0];
  if (start) return [start];
  const quoted = name.replace(/[[\\*]/g, '\\$&');
  const capital = (text: string) => text.replace(/[^ -~]/gu, (letter) => letter.toUpperCase());
  return [quoted, capital(quoted), capital(quoted.slice(0, 1)) + quoted.slice(1)];
}

/** Every line that is a warning or worse, a part of a trace, suspect or a marker holds one of these. */
export function seriousTriggers({ vocabulary, levelField }: Syntax): Trigger[] {
  const names = [...vocabulary.entries()].filter(([, { level }]) => RANK[level] >= RANK.warn);
  const ownKey = levelField && (/[A-Z]?[a-z]+$/.exec(levelField)?.[0].toLowerCase() ?? '');
  return [
    ...names.flatMap(([name]) => triggersOfName(name)),
    ...(ownKey === undefined ? [] : valued(ownKey, '[0-4]', '[5-9]')),
    ...[SERIOUS_ROWS, PREFIXES, LAYOUTS, RARE_LAYOUTS].flat().flatMap(({ triggers = [] }) => triggers),
    ...GENERAL,
  ];
}

export function harmlessNames(vocabulary: Vocabulary): string[] {
  return [...vocabulary.entries()]
    .filter(([name, { level, wary }]) => !wary && RANK[level] < RANK.warn && /^[a-z]{3,}$/.test(name))
    .map(([name]) => name);
}

/** What shows that a line of this format may have a level, however low. */
export function formatTriggers(format: Format, vocabulary: Vocabulary): Trigger[] {
  if (format === 'json') return JSON_KEY_TRIGGERS;
  if (format === 'logfmt') return ['level=', 'lvl=', 'severity=', ' at=[idt]'];
  return [
    ...harmlessNames(vocabulary).map((name) => `[^a-z"=/]${name}[^a-z]`),
    '[^a-z0-9"=/][DI][^a-z]',
    'LOG[: ]',
    'Note]',
    'ℹ',
    '(II)',
    String.raw`<\d\d*>`,
    '<i> ',
    String.raw`\d \* `,
  ];
}
