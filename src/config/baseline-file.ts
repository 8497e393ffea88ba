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
  YAMLMap,
  YAMLSeq,
} from 'yaml';
import type { Conditions } from '../policy/rule';
import { writeAtomically } from '../sources/atomic-write';
import { reasonOf, Trouble } from '../trouble';
import { MAX_DOCUMENT_BYTES, SettingsDocument } from './document';

const EMPTY = `# Findings that were there when logcheck was adopted, as ordinary allow rules.
# "logcheck baseline" adds new ones and keeps your edits; "--prune" drops those that no longer occur.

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

/** The baseline, edited in place so that people's rules, order and comments stay. */
export class BaselineFile {
  private readonly yaml: Document;
  private readonly list: YAMLSeq;

  constructor(
    private readonly path: string,
    private readonly name: string,
  ) {
    const existing = existsSync(path) ? new SettingsDocument(path, name).yaml : undefined;
    this.yaml = existing ?? parseDocument(EMPTY, { schema: 'failsafe' });
    if (!isMap(this.yaml.contents)) this.yaml.contents = new YAMLMap();
    const allow = this.yaml.get('allow', true);
    const isRule = isMap(allow) || (isScalar(allow) && !/^(?:|~|null)$/.test(String(allow.value ?? '')));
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

  remove(positions: ReadonlySet<number>): void {
    this.list.items = this.list.items.filter((_, position) => !positions.has(position));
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
    const text = this.yaml.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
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
