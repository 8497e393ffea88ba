import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Trouble } from '../trouble';

export const CONFIG_NAME = '.logcheck.yml';
export const BASELINE_NAME = '.logcheck-baseline.yml';

/** The config in this folder, or in the nearest parent that is still inside the repository. */
export function findConfig(cwd: string): string | undefined {
  for (let folder = cwd; ; folder = dirname(folder)) {
    const [found, second] = [CONFIG_NAME, '.logcheck.yaml']
      .map((name) => join(folder, name))
      .filter((path) => existsSync(path));
    if (second) throw new Trouble('config', `${found} and ${second} both exist. Join them into one.`);
    if (found || existsSync(join(folder, '.git')) || dirname(folder) === folder) return found;
  }
}
