import * as v from 'valibot';
import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type YAMLError,
  YAMLMap,
  YAMLSeq,
} from 'yaml';
import { Trouble } from '../trouble';
import { BLANK } from './plain-yaml';
import { readSettingsText } from './settings-text';
import { plainLevel } from './values';
import { plainValue, QUOTE_IT } from './yaml-value';

const SHOWN_MISTAKES = 10;

export type KeyPath = readonly (string | number)[];

const SYNTAX_MENDS: Readonly<Record<string, string | undefined>> = {
  BAD_DQ_ESCAPE: 'In double quotes a backslash starts an escape: use single quotes.',
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Remove the "---" line.',
};

/** A YAML file of settings, which knows where each of its values stands. */
export class SettingsDocument {
  readonly yaml: Document;
  private readonly text: string;
  private readonly lines = new LineCounter();

  /** `name` is how messages call the file. */
  constructor(
    path: string,
    readonly name: string,
  ) {
    this.text = readSettingsText(path, name).replace(/\r\n?/g, '\n');
    // Every scalar is read as the text that was typed, so that `contains: 1.10` is not the number 1.1.
    this.yaml = parseDocument(this.text, {
      lineCounter: this.lines,
      prettyErrors: false,
      schema: 'failsafe',
      uniqueKeys: false,
    });
    const fault = this.yaml.errors[0] ?? this.yaml.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    if (!fault) return;
    // Text copied from a web page has these where it seems to have spaces.
    const lookalike = /^[ -]*\u00a0|:\u00a0/m.exec(this.text);
    if (!lookalike) throw this.syntaxTrouble(fault);
    const place = this.placeAt(lookalike.index + lookalike[0].length - 1);
    throw new Trouble('config', `${place}  not valid YAML: this is a no-break space. Type a plain one.`);
  }

  parse<Schema extends v.GenericSchema>(schema: Schema): v.InferOutput<Schema> {
    const value = plainValue(this.yaml, (node, fault) => {
      throw new Trouble('config', `${this.placeAt((isNode(node) && node.range?.[0]) || 0)}  ${fault}`);
    });
    const result = v.safeParse(schema, value || {});
    if (result.success) return result.output;
    const mistakes = result.issues.slice(0, SHOWN_MISTAKES).map(({ path = [], message, expected }) => {
      const keys = path.map((step) => step.key as string | number);
      return `${this.place(keys, expected === 'never' ? 'key' : 'value')}  ${message}`;
    });
    throw new Trouble('config', mistakes.join('\n'));
  }

  /** `file:line:column` of a value, or of the nearest thing around it that exists. */
  place(path: KeyPath, part: 'key' | 'value' = 'value'): string {
    let node: unknown = this.yaml.contents;
    let offset = isNode(node) ? (node.range?.[0] ?? 0) : 0;
    for (const [depth, step] of path.entries()) {
      const pair = isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && [key.value, plainLevel(`${key.value}`)].includes(step))
        : undefined;
      const next = isSeq(node)
        ? node.items[Number(step)]
        : part === 'key' && depth === path.length - 1
          ? pair?.key
          : (pair?.value ?? pair?.key);
      if (!isNode(next)) continue;
      node = next;
      offset = next.range?.[0] ?? offset;
    }
    return this.placeAt(offset);
  }

  /** `file:line`. */
  location(path: KeyPath): string {
    return this.place(path).replace(/:\d+$/, '');
  }

  /** The file written anew, comments included, with the value of `key` as a list of one item a line. */
  asBlockList(key: string): string {
    const { yaml } = this;
    if (!isMap(yaml.contents)) yaml.contents = new YAMLMap();
    const value = yaml.get(key, true);
    const isItem = isMap(value) || (isScalar(value) && !BLANK.test(String(value.value ?? '')));
    const list = isSeq(value) ? value : Object.assign(new YAMLSeq(), { items: isItem ? [value] : [] });
    if (isScalar(value) && !isItem) list.comment = value.commentBefore ?? value.comment ?? null;
    if (list.items.length === 0 && list.commentBefore) [list.comment, list.commentBefore] = [list.commentBefore, null];
    list.flow = list.items.length === 0;
    (yaml.contents as YAMLMap).flow = false;
    yaml.set(key, list);
    return yaml.toString({ lineWidth: 0 });
  }

  private placeAt(offset: number): string {
    const { line, col } = this.lines.linePos(offset);
    return `${this.name}:${Math.max(1, line)}:${col}`;
  }

  private syntaxTrouble({ code, message, pos }: YAMLError): Trouble {
    const mend = /TAG|ALIAS/.test(code)
      ? QUOTE_IT
      : 'Check the indentation, and put text that holds ": " or brackets in quotes.';
    const reason = code === 'MULTIPLE_DOCS' ? 'it holds several documents' : message;
    return new Trouble('config', `${this.placeAt(pos[0])}  not valid YAML: ${reason}. ${SYNTAX_MENDS[code] ?? mend}`);
  }
}
