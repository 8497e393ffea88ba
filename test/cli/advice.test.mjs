import { expect, test } from 'vitest';
import { INPUT_NAMES } from '../../action/inputs.mjs';
import { advised } from '../../src/cli/advice';

const inAction = (message) => advised([{ code: 'any', message }], { LOGCHECK_ACTION_INPUTS: INPUT_NAMES })[0].message;

test.each([
  ['If there need be none, pass --allow-missing.', 'If there need be none, set the input "allow-missing: true".'],
  ['Wait for quiet with --settle 2s.', 'Wait for quiet with the input "settle: 2s".'],
  ['Or raise --settle-timeout.', 'Or raise the input "settle-timeout".'],
  ['Pass --no-fail-on-exception.', 'Set the input "fail-on-exception: false".'],
  ['--shard: "x" is not a shard.', 'The input "shard": "x" is not a shard.'],
])('in the Action, the advice %j names an input', (message, expected) => {
  expect([inAction(message), inAction(expected)]).toEqual([expected, expected]);
});

test.each([
  'No log matches "--strict".',
  'Lines:\n  tsc --strict crashed',
  'Run pytest with --junitxml.',
  'Pass --config capture.stdout=true.',
])('in the Action, %j names no flag of logcheck and stays', (message) => expect(inAction(message)).toBe(message));
