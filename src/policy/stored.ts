import * as v from 'valibot';
import { LEVELS } from '../records/level';
import { FINDING_KINDS } from './finding';
import { NO_LEVEL } from './rules/rule';

// The policy's values as journals and JSON reports hold them. Fields that a later release adds are kept.

export const text = v.optional(v.string());
export const count = v.pipe(v.number(), v.integer(), v.minValue(0));
export const level = v.optional(v.picklist(LEVELS));

export const storedConditions = v.looseObject({
  contains: text,
  regex: text,
  template: text,
  cause: text,
  exact: v.optional(v.boolean()),
  level: v.optional(v.picklist([...LEVELS, NO_LEVEL])),
  files: v.optional(v.array(v.string())),
  logger: text,
  exception: text,
  scope: v.optional(v.union([v.string(), v.array(v.string())])),
});

export const storedFinding = v.looseObject({
  kind: v.picklist(FINDING_KINDS),
  source: text,
  line: v.optional(count),
  endLine: v.optional(count),
  level,
  logger: text,
  exception: text,
  timestamp: text,
  message: v.string(),
  cause: text,
  text: v.string(),
  context: v.optional(v.array(v.string())),
  scope: text,
  rule: text,
  note: text,
  fingerprint: v.string(),
});
