import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Trouble } from '../trouble';

export const CONFIG_NAME = '.logcheck.yml';
export const STATE_NAME = '.logcheck';
export const BASELINE_NAME = '.logcheck-baseline.yml';

/** This folder and its parents, up to the root of the repository. */
export function* foldersUp(cwd: string): Generator<string> {
  for (let folder = cwd; ; folder = dirname(folder)) {
    yield folder;
    if (existsSync(join(folder, '.git')) || dirname(folder) === folder) return;
  }
}

/** The config in this folder, or in the nearest parent that is still inside the repository. */
export function findConfig(cwd: string): string | undefined {
  for (const folder of foldersUp(cwd)) {
    const [found, second] = [CONFIG_NAME, '.logcheck.yaml']
      .map((name) => join(folder, name))
      .filter((path) => existsSync(path));
    if (second) throw new Trouble('config', `${found} and ${second} both exist. Join them into one.`);
    if (found) return found;
  }
  return undefined;
}
