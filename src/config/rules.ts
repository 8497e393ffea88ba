import { existsSync } from 'node:fs';
import type { AllowRule, Expectation, Rule } from '../policy/rules/rule';
import { Trouble } from '../trouble';
import { type AllowConfig, baselineSchema, type ExpectConfig } from './schema';
import { readSettings, type SettingsFile } from './settings-file';
import { readSettingsText } from './settings-text';

type Places = Pick<SettingsFile<unknown>, 'location'>;

function placed<Entry extends { id?: string | undefined }>(document: Places, key: string, entries: readonly Entry[]) {
  let [previous, nth] = ['', 0];
  return entries.map((entry, index) => {
    const location = document.location([key, index]);
    [previous, nth] = [location, location === previous ? nth + 1 : 1];
    return Object.assign(entry, { location, id: entry.id ?? (nth === 1 ? location : `${location}#${nth}`) });
  });
}

export function allowRules(document: Places, entries: readonly AllowConfig[], from: AllowRule['from']): AllowRule[] {
  return placed(document, 'allow', entries).map((rule) => Object.assign(rule, { from }));
}

/** `baseline` reads the file again before it writes, and a large one is not to be held twice. */
let lastBaseline: { name: string; text: string; rules: readonly AllowRule[] } | undefined;

export function loadBaseline(path: string, name: string, read?: string): readonly AllowRule[] {
  if (!existsSync(path)) return [];
  const text = read ?? readSettingsText(path, name);
  if (lastBaseline?.text !== text || lastBaseline.name !== name) {
    const file = readSettings(path, name, baselineSchema, text);
    lastBaseline = { name, text, rules: allowRules(file, (file.value.allow ?? []) as AllowConfig[], 'baseline') };
  }
  return lastBaseline.rules;
}

export function expectations(document: Places, entries: readonly ExpectConfig[]): Expectation[] {
  return placed(document, 'expect', entries).map(({ count, min, max, ...rule }) => ({
    ...rule,
    min: count ?? min ?? Math.min(1, max ?? 1),
    max: count ?? max,
  }));
}

/** Reports and merges know a rule by its id. */
export function requireDistinctIds(rules: readonly Rule[]): void {
  const seen = new Map<string, Rule>();
  for (const rule of rules) {
    const first = seen.get(rule.id);
    if (first)
      throw new Trouble(
        'config',
        `${rule.location}  the id "${rule.id}" is also used at ${first.location}. Rename one.`,
      );
    seen.set(rule.id, rule);
  }
}

export function requireReasons(rules: readonly AllowRule[]): void {
  const bare = rules.filter((rule) => rule.reason === undefined).slice(0, 10);
  if (bare.length === 0) return;
  throw new Trouble(
    'config',
    bare
      .map((rule) => `${rule.location}  this rule has no reason, and requireReason is on. Add "reason: …".`)
      .join('\n'),
  );
}
