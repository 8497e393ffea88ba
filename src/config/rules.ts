import { existsSync } from 'node:fs';
import type { AllowRule, Expectation, Rule } from '../policy/rules/rule';
import { Trouble } from '../trouble';
import { type AllowConfig, baselineSchema, type ExpectConfig } from './schema';
import { readSettings, type SettingsFile } from './settings-file';

type Places = Pick<SettingsFile<unknown>, 'location'>;

function placed<Entry extends { id?: string | undefined }>(document: Places, key: string, entries: readonly Entry[]) {
  const onLine = new Map<string, number>();
  return entries.map((entry, index) => {
    const location = document.location([key, index]);
    const nth = (onLine.get(location) ?? 0) + 1;
    onLine.set(location, nth);
    return { ...entry, location, id: entry.id ?? (nth === 1 ? location : `${location}#${nth}`) };
  });
}

export function allowRules(document: Places, entries: readonly AllowConfig[], from: AllowRule['from']): AllowRule[] {
  return placed(document, 'allow', entries).map((rule) => ({ ...rule, from }));
}

export function loadBaseline(path: string, name: string): AllowRule[] {
  if (!existsSync(path)) return [];
  const file = readSettings(path, name, baselineSchema);
  return allowRules(file, (file.value.allow ?? []) as AllowConfig[], 'baseline');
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
