import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { flagsFor, INPUT_NAMES } from './inputs.mjs';
import { findCommand } from './install.mjs';
import { input, set } from './runner.mjs';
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
 * @param {import('./inputs.mjs').Command} command
 * @param {string | undefined} state
 * @param {string[]} more
 */
function logcheck(command, state, ...more) {
  const cwd = workingDirectory();
  const args = [command, ...more, ...flagsFor(command), ...(state ? [`--state=${state}`] : [])];
  const env = { ...process.env, GITHUB_ACTIONS: 'true', LOGCHECK_ACTION_INPUTS: INPUT_NAMES };
  const { status } = spawnSync(process.execPath, [findCommand(cwd), ...args], {
    cwd,
    env,
    stdio: ['ignore', 'inherit', 'inherit'],
  });
  return status ?? 2;
}

/** @param {string} state */
export function start(state) {
  const code = logcheck('start', state);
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
  const code = logcheck(command, state && ownState(state), `--report=json=${file}`);
  const total = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).total : undefined;
  rmSync(folder, { recursive: true });
  set('GITHUB_OUTPUT', 'verdict', (total !== undefined && ['pass', 'fail'][code]) || 'error');
  set('GITHUB_OUTPUT', 'total', String(total ?? 0));
  return code;
}
