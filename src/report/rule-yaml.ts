import { type Conditions, NO_CAUSE } from '../policy/rules/rule';
import { printableJson } from './sanitise';

/** Log text is escaped as in reports, so that a diff of a baseline is as safe to print as they are. */
export function yamlString(text: string): string {
  return printableJson(JSON.stringify(text));
}

function scalar(key: string, value: unknown): string {
  const isBare =
    typeof value === 'boolean' ||
    typeof value === 'number' ||
    (key === 'level' && /^[a-z]+$/.test(String(value))) ||
    (key === 'cause' && value === NO_CAUSE);
  return isBare ? String(value) : yamlString(String(value));
}

/** The lines of one item of an `allow` list. */
export function ruleYaml(rule: Conditions): string[] {
  return Object.entries(rule)
    .filter(([, value]) => value !== undefined)
    .flatMap(([key, value], position) => {
      const start = `  ${position === 0 ? '-' : ' '} ${key.replace(/\W/g, '')}:`;
      return Array.isArray(value)
        ? [start, ...value.map((item) => `      - ${scalar('', item)}`)]
        : `${start} ${scalar(key, value)}`;
    });
}

/** An `allow` list to paste into a config. */
export function allowYaml(rules: readonly Conditions[]): string[] {
  const items = rules.map((rule) => ruleYaml(rule).join('\n'));
  return ['allow:', ...[...new Set(items)].flatMap((item) => item.split('\n'))];
}
