// The inputs that stand for flags.
import { input, inputLines } from './runner.mjs';

/** @typedef {'start' | 'verify' | 'scan'} Command */

const SWITCHES = ['fail-on-exception', 'fail-on-suspect', 'strict', 'markers', 'allow-missing', 'by-test'];
const OF_ALL = ['files', 'config', 'fail-on', 'allow'];
const OF_REPORTS = [...OF_ALL, 'report', 'shard', 'context', 'max-findings'];
const VALUES = { start: OF_ALL, scan: OF_REPORTS, verify: [...OF_REPORTS, 'settle', 'settle-timeout'] };

/** Tells logcheck which of the flags in its advice to name as inputs. */
export const INPUT_NAMES = [...VALUES.verify, ...SWITCHES.map((name) => `${name}=true`)].join('&');

/** @param {string} name */
function switchFlags(name) {
  const value = input(name).toLowerCase();
  if (value === 'true') return [`--${name}`];
  if (value === 'false') return name === 'fail-on-exception' ? [`--no-${name}`] : [];
  if (value === '') return [];
  throw new Error(`${name}: "${input(name)}" is not known. Write true or false.`);
}

/**
 * Each line of each input is one argument, so no value can become a flag or reach a shell.
 * @param {Command} command
 */
export function flagsFor(command) {
  const values = VALUES[command].flatMap((name) => inputLines(name).map((value) => `--${name}=${value}`));
  return [...values, ...SWITCHES.flatMap(switchFlags)];
}
