import { readFileSync, statSync } from 'node:fs';
import { decodeWhole } from '../sources/decoding/encoding';
import { reasonOf, Trouble } from '../trouble';

export const MAX_DOCUMENT_BYTES = 5 * 1024 * 1024;

/** The text of a config or a baseline. `name` is how messages call the file. */
export function readSettingsText(path: string, name: string): string {
  let fault: string;
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MAX_DOCUMENT_BYTES) return decodeWhole(readFileSync(path));
    fault = stats.isFile() ? 'it is over 5 MiB. Replace many narrow rules with fewer templates' : 'it is not a file';
  } catch (error) {
    fault = `${reasonOf(error)}. Check its path and permissions`;
  }
  throw new Trouble('config', `${name}  cannot be read: ${fault}.`);
}
