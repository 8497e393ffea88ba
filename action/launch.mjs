import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { findCommand } from './install.mjs';
import { input, inputLines, set } from './runner.mjs';
import { newFolder } from './snapshots.mjs';

export function workingDirectory() {
  const cwd = resolve(process.env.GITHUB_WORKSPACE ?? '.', input('working-directory'));
  if (statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) return cwd;
  throw new Error(
    `working-directory: "${input('working-directory')}" is not a folder. Check its path, and that the checkout comes first.`,
  );
}

/**
 * Each line of each input is one argument, so no value can become a flag or reach a shell.
 * @param {string[]} names
 */
const flags = (names) => names.flatMap((name) => inputLines(name).map((value) => `--${name}=${value}`));

/**
 * @param {string[]} args
 * @param {string | undefined} state
 */
function logcheck(args, state) {
  const cwd = workingDirectory();
  const all = [
    findCommand(cwd),
    ...args,
    ...flags(['files', 'config', 'fail-on']),
    ...(state ? [`--state=${state}`] : []),
  ];
  const env = { ...process.env, GITHUB_ACTIONS: 'true' };
  return spawnSync(process.execPath, all, { cwd, env, stdio: ['ignore', 'inherit', 'inherit'] }).status ?? 2;
}

/** @param {string} state */
export function start(state) {
  return logcheck(['start'], state);
}

/**
 * Gives the exit code, and sets the outputs.
 * @param {'verify' | 'scan'} command
 * @param {string} [state]
 */
export function judge(command, state) {
  const folder = newFolder();
  const file = join(folder, 'report.json');
  const code = logcheck(
    [command, `--report=json=${file}`, ...flags(['report', 'shard', ...(command === 'verify' ? ['settle'] : [])])],
    state,
  );
  const total = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).total : undefined;
  rmSync(folder, { recursive: true });
  set('GITHUB_OUTPUT', 'verdict', (total !== undefined && ['pass', 'fail'][code]) || 'error');
  set('GITHUB_OUTPUT', 'total', String(total ?? 0));
  return code;
}
