import type { Conditions } from '../policy/rules/rule';
import { printableJson } from './sanitise';

export function yamlString(text: string): string {
  return printableJson(JSON.stringify(text));
}

/** An `allow` list to paste into a config. */
export function allowYaml(rules: readonly Conditions[]): string[] {
  const items = rules.map((rule) =>
    Object.entries(rule)
      .filter(([, value]) => value !== undefined)
      .map(
        ([key, value], position) =>
          `  ${position === 0 ? '-' : ' '} ${key.replace(/\W/g, '')}: ${key === 'level' || key === 'exact' ? value : yamlString(String(value))}`,
      )
      .join('\n'),
  );
  return ['allow:', ...[...new Set(items)].flatMap((item) => item.split('\n'))];
}
