import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Trouble } from '../trouble';
import type { Options } from './options';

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

/** The folder of the repository, or else `root`, as it was reached and as it really is. */
export function checkoutPaths(root: string): string[] {
  const top = [...foldersUp(root)].find((folder) => existsSync(join(folder, '.git'))) ?? root;
  return [...new Set([top, existsSync(top) ? realpathSync.native(top) : top])];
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

export interface Places {
  readonly cwd: string;
  /** The config's folder, or else `cwd`. */
  readonly root: string;
  readonly configPath: string | undefined;
  readonly stateFolder: string;
}

/** Where things are. This needs no config to be read. */
export function locate(options: Options): Places {
  const cwd = resolve(options.cwd ?? '.');
  const configPath = options.config === undefined ? findConfig(cwd) : resolve(cwd, options.config);
  const root = configPath === undefined ? cwd : dirname(configPath);
  const state = options.state || (options.env ?? process.env).LOGCHECK_STATE;
  return { cwd, root, configPath, stateFolder: state ? resolve(cwd, state) : join(root, STATE_NAME) };
}
