import {
  type Alias,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  visit,
  type YAMLMap,
} from 'yaml';
import { BLANK, typed } from './plain-yaml';
import { plainLevel } from './values';

/** With nothing after them these mean "none", as when the last rule of a list is deleted. */
const SECTIONS = ['files', 'streams', 'levelNames', 'levelPatterns', 'allow', 'expect', 'redact', 'tests'];
/** What aliases may add to a file, in characters. Each value counts as `VALUE_COST` more. */
const ALIAS_BUDGET = 10_000_000;
const VALUE_COST = 40;
/** No setting lies nearly this deep, and an alias can refer to itself. */
const DEEPEST = 30;

export const QUOTE_IT = 'A value that starts with * or ! or & must be in quotes.';

function aliasTargets(document: Document): Map<Alias, Node | undefined> {
  const anchors = new Map<string, Node>();
  const targets = new Map<Alias, Node | undefined>();
  visit(document, {
    Node(_, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  return targets;
}

/**
 * The plain value of a document of settings, in linear time. The parser's own conversion and its check for repeated
 * keys are quadratic, and take minutes on a file that is well within the size limit.
 */
export function plainValue(document: Document, refuse: (node: unknown, fault: string) => never): unknown {
  let targets: Map<Alias, Node | undefined> | undefined;
  let budget = ALIAS_BUDGET;

  const entriesOf = (map: YAMLMap, key: string, depth: number, alias: Alias | undefined) => {
    const own = new Map<string, unknown>();
    const merged: object[] = [];
    for (const pair of map.items) {
      const written = convert(pair.key, '', depth + 1, alias);
      if (typeof written !== 'string')
        refuse(pair.key, 'a key must be plain text. Put text that holds braces in quotes.');
      const name = key === 'levelPatterns' ? plainLevel(written as string) : (written as string);
      const value = convert(pair.value, name === '<<' ? key : name, depth + 1, alias);
      if (own.has(name)) {
        const mend = depth === 0 && Array.isArray(value) ? 'Move its items under the first.' : 'Join the two into one.';
        refuse(pair.key, `the key "${name}" is repeated. ${mend}`);
      }
      if (name !== '<<') own.set(name, value);
      else if ([value].flat().every((item) => typeof item === 'object')) merged.push(...([value].flat() as object[]));
      else refuse(pair.key, '"<<" takes keys with values. Give it an alias of some.');
    }
    const isBlank = ([name, value]: [string, unknown]) =>
      depth === 0 && SECTIONS.includes(name) && typeof value === 'string' && BLANK.test(value);
    return [...merged.reverse().flatMap(Object.entries), ...own].filter((entry) => !isBlank(entry));
  };

  /** `alias` is the outermost one through which the node was reached. */
  const convert = (node: unknown, key: string, depth: number, alias: Alias | undefined): unknown => {
    const text = isScalar(node) ? String(node.value ?? '') : '';
    if (alias) budget -= VALUE_COST + text.length;
    if (alias && (budget < 0 || depth > DEEPEST))
      refuse(alias, 'its YAML aliases expand too far. Write the values out.');
    if (depth > DEEPEST) refuse(node, 'this is nested too deeply. Check the brackets.');
    if (isAlias(node)) {
      targets ??= aliasTargets(document);
      const target = targets.get(node) ?? refuse(node, `YAML reads this as an alias. ${QUOTE_IT}`);
      return convert(target, key, depth, alias ?? node);
    }
    if (isMap(node)) return Object.fromEntries(entriesOf(node, key, depth, alias));
    if (isSeq(node)) return node.items.map((item) => convert(item, '', depth + 1, alias));
    // The line break that ends a `|` or `>` block is layout, and no part of what its author wants to find.
    return typed(isScalar(node) && node.type?.startsWith('BLOCK') ? text.trimEnd() : text, key);
  };

  return isNode(document.contents) ? convert(document.contents, '', 0, undefined) : undefined;
}
