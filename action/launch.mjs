import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { findCommand } from './install.mjs';
import { input, inputLines, set } from './runner.mjs';
import { newFolder } from './snapshots.mjs';

const SNAPSHOT = 'snapshot.json';
/** @param {string} state */
const spare = (state) => `${state}-spare`;

/**
 * A `logcheck start` in a later step replaces the exported snapshot, which would hide all that was logged before it.
 * @param {string} state
 */
function ownState(state) {
  const [now, then] = [state, spare(state)].map((folder) =>
    existsSync(join(folder, SNAPSHOT)) ? readFileSync(join(folder, SNAPSHOT), 'utf8') : undefined,
  );
  return then === undefined || now === then ? state : spare(state);
}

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
  const code = logcheck(['start'], state);
  if (existsSync(join(state, SNAPSHOT))) cpSync(state, spare(state), { recursive: true });
  return code;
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
    state && ownState(state),
  );
  const total = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).total : undefined;
  rmSync(folder, { recursive: true });
  set('GITHUB_OUTPUT', 'verdict', (total !== undefined && ['pass', 'fail'][code]) || 'error');
  set('GITHUB_OUTPUT', 'total', String(total ?? 0));
  return code;
}
