import * as v from 'valibot';
import { type KeyPath, SettingsDocument } from './document';
import { readPlainYaml } from './plain-yaml';
import { readSettingsText } from './settings-text';

export interface SettingsFile<Value> {
  readonly value: Value;
  /** `file:line` of a value. */
  location(path: KeyPath): string;
}

/** Only a file with a mistake, or with rarer YAML, pays for the full parser, which words every mistake. */
export function readSettings<Schema extends v.GenericSchema>(
  path: string,
  name: string,
  schema: Schema,
  text = readSettingsText(path, name),
): SettingsFile<v.InferOutput<Schema>> {
  const plain = readPlainYaml(text);
  const result = plain && v.safeParse(schema, plain.value);
  if (plain && result?.success) return { value: result.output, location: (keys) => `${name}:${plain.lineOf(keys)}` };
  const document = new SettingsDocument(path, name);
  return { value: document.parse(schema), location: (keys) => document.location(keys) };
}
