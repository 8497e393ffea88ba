import { existsSync } from 'node:fs';
import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  parseDocument,
  Scalar,
  type ScalarTag,
  visit,
  YAMLMap,
  YAMLSeq,
} from 'yaml';
import type { Conditions } from '../policy/rules/rule';
import { yamlString } from '../report/rule-yaml';
import { writeAtomically } from '../state/atomic-write';
import { reasonOf, Trouble } from '../trouble';
import { MAX_DOCUMENT_BYTES, SettingsDocument } from './document';
import { BLANK } from './yaml-value';

const EMPTY = `# Findings that were there when logcheck was adopted, as ordinary allow rules.
# "logcheck baseline" adds new ones and keeps your edits; "--prune" drops those that no longer occur.
# With "exact: true", <*> stands only for numbers, ids and the like. Remove that line to let it stand for any word.

allow: []
`;
const SORT_KEYS = ['template', 'contains', 'regex', 'logger', 'exception', 'level'];

function sortKey(node: unknown): string {
  if (isMap(node)) return SORT_KEYS.flatMap((key) => node.get(key) ?? []).join('\0');
  return isScalar(node) ? String(node.value) : '';
}

function nodeOf(rule: Conditions & { reason?: string | undefined }): YAMLMap {
  const map = new YAMLMap();
  const quoted = (text: string) => Object.assign(new Scalar(text), { type: Scalar.QUOTE_DOUBLE });
  for (const [key, value] of Object.entries(rule)) {
    if (value === undefined) continue;
    map.set(key, key === 'level' || key === 'exact' ? String(value) : quoted(String(value)));
  }
  return map;
}

/** Log text in double quotes is escaped as in reports, so that a diff of the file is as safe to print as they are. */
function escaping(tag: ScalarTag): ScalarTag {
  const stringify: ScalarTag['stringify'] = (item, ...rest) =>
    item.type === Scalar.QUOTE_DOUBLE ? yamlString(String(item.value)) : (tag.stringify?.(item, ...rest) as string);
  return { ...tag, stringify };
}

function holdsAnchor(node: unknown): boolean {
  let found = false;
  if (isNode(node))
    visit(node, {
      Value(_, { anchor }) {
        found ||= anchor !== undefined;
      },
    });
  return found;
}

/** The baseline, edited in place so that people's rules, order and comments stay. */
export class BaselineFile {
  private readonly yaml: Document;
  private readonly list: YAMLSeq;
  private readonly lineEnd: string;

  constructor(
    private readonly path: string,
    private readonly name: string,
  ) {
    const existing = existsSync(path) ? new SettingsDocument(path, name) : undefined;
    this.yaml = existing?.yaml ?? parseDocument(EMPTY, { schema: 'failsafe' });
    this.lineEnd = existing?.lineEnd ?? '\n';
    const { schema } = this.yaml;
    schema.tags = schema.tags.map((tag) => (tag.collection ? tag : escaping(tag)));
    if (!isMap(this.yaml.contents)) this.yaml.contents = new YAMLMap();
    const allow = this.yaml.get('allow', true);
    const isRule = isMap(allow) || (isScalar(allow) && !BLANK.test(String(allow.value ?? '')));
    this.list = isSeq(allow) ? allow : Object.assign(new YAMLSeq(), { items: isRule ? [allow] : [] });
    if (isScalar(allow) && !isRule) this.list.commentBefore = allow.commentBefore ?? allow.comment ?? null;
    this.yaml.set('allow', this.list);
    // YAML gives the comment above the first rule to the list, where it would stay when another rule came first.
    const [first] = this.list.items;
    if (isNode(first) && this.list.commentBefore)
      [first.commentBefore, this.list.commentBefore] = [this.list.commentBefore, null];
  }

  get size(): number {
    return this.list.items.length;
  }

  /** Gives the number removed. A rule with an anchor stays, as others may refer to it. */
  remove(positions: ReadonlySet<number>): number {
    const before = this.size;
    this.list.items = this.list.items.filter((item, position) => !positions.has(position) || holdsAnchor(item));
    return before - this.size;
  }

  /** Each goes before the first rule that sorts after it. */
  add(rules: readonly (Conditions & { reason?: string | undefined })[]): void {
    const waiting = rules.map(nodeOf).map((node): [string, Node] => [sortKey(node), node]);
    waiting.sort(([a], [b]) => Number(a < b) - Number(a > b));
    const merged: unknown[] = [];
    for (const item of this.list.items) {
      const key = sortKey(item);
      while (waiting.length > 0 && (waiting.at(-1)?.[0] as string) < key) merged.push(waiting.pop()?.[1]);
      merged.push(item);
    }
    this.list.items = [...merged, ...waiting.reverse().map(([, node]) => node)];
  }

  save(): void {
    this.list.flow = this.size === 0;
    const text = this.yaml.toString({ lineWidth: 0 }).replaceAll('\n', this.lineEnd);
    if (Buffer.byteLength(text) > MAX_DOCUMENT_BYTES) {
      throw new Trouble(
        'baseline',
        `${this.name} would be over 5 MiB, and was left as it was. Allow the commonest messages by "logger" or "contains" first.`,
      );
    }
    try {
      writeAtomically(this.path, text);
    } catch (error) {
      throw new Trouble(
        'baseline',
        `${this.name} cannot be written: ${reasonOf(error)}. Mend that, and run this again.`,
      );
    }
  }
}
