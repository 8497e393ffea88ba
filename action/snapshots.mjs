// Each use of the action has a state folder of its own. Explicit steps find each other through a list that lasts for the job.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { input } from './runner.mjs';

/** @typedef {{ state: string, cwd: string, files: string, config: string, verified: boolean }} Start */

const HOME = join(process.env.RUNNER_TEMP || tmpdir(), 'logcheck');
const LIST = join(HOME, 'starts.json');

export function newFolder() {
  mkdirSync(HOME, { recursive: true });
  return mkdtempSync(join(HOME, 'state-'));
}

/** @returns {Start[]} */
function starts() {
  return existsSync(LIST) ? JSON.parse(readFileSync(LIST, 'utf8')) : [];
}

/**
 * @param {string} state
 * @param {string} cwd
 */
export function rememberStart(state, cwd) {
  writeFileSync(
    LIST,
    JSON.stringify([...starts(), { state, cwd, files: input('files'), config: input('config'), verified: false }]),
  );
}

/**
 * The state of the `start` step that this `verify` step belongs to: the latest in its folder, first by equal inputs
 * and then by not having been verified.
 * @param {string} cwd
 */
export function claimStart(cwd) {
  const all = starts();
  const here = all.filter((start) => start.cwd === cwd);
  const alike = here.filter((start) =>
    /** @type {const} */ (['files', 'config']).every((name) => [start[name], ''].includes(input(name))),
  );
  const candidates = alike.length > 0 ? alike : here;
  const start = candidates.findLast(({ verified }) => !verified) ?? candidates.at(-1);
  if (!start) return undefined;
  start.verified = true;
  writeFileSync(LIST, JSON.stringify(all));
  return start.state;
}
