import type { Level } from '../records/level';
import type { Conditions } from './rules/rule';

export const FINDING_KINDS = [
  'level',
  'exception',
  'output',
  'unparsed',
  'suspect',
  'over-limit',
  'expectation',
  'unused-rule',
] as const;
export type FindingKind = (typeof FINDING_KINDS)[number];

/** `file` is a path as sources are named, or a script's URL. */
export interface CallSite {
  file: string;
  line: number;
  column?: number | undefined;
}

/** One reason to fail. Its text is redacted. */
export interface Finding {
  kind: FindingKind;
  /** The log; or, for a finding about a rule, the file that holds the rule. */
  source?: string | undefined;
  line?: number | undefined;
  endLine?: number | undefined;
  /** The code that logged it, for captured output. */
  site?: CallSite | undefined;
  level?: Level | undefined;
  logger?: string | undefined;
  exception?: string | undefined;
  timestamp?: string | undefined;
  message: string;
  /** What tells two failures under one message apart: the error field, the root exception, or what a heading announces. */
  cause?: string | undefined;
  text: string;
  /** `text` is only the start of the record. */
  truncated?: boolean | undefined;
  /** The lines before it, oldest first. Only the example of a kind has them, and only if they were asked for. */
  context?: string[] | undefined;
  scope?: string | undefined;
  /** The id of the rule or expectation that it concerns. */
  rule?: string | undefined;
  /** Why a rule or expectation that comes close did not excuse it. */
  note?: string | undefined;
  fingerprint: string;
}

/** The findings of one kind of message. */
export interface Group {
  fingerprint: string;
  /** The fingerprint that release 0.1.0 gave the example, where that differs. */
  formerFingerprint?: string | undefined;
  template: string;
  /** The template of the cause. */
  cause?: string | undefined;
  level?: Level | undefined;
  logger?: string | undefined;
  exception?: string | undefined;
  count: number;
  example: Finding;
  /** A narrow allow rule that excuses the example. */
  suggestion?: Conditions | undefined;
}

export function fingerprintOf(key: string): string {
  // Loaded late: a check that passes needs none of it.
  return process.getBuiltinModule('node:crypto').hash('sha256', key).slice(0, 16);
}

/** A finding that is about a rule or a scope rather than a record. */
export function findingAbout(
  kind: FindingKind,
  message: string,
  about: Partial<Finding> & { location?: string | undefined },
): Finding {
  const { location, ...rest } = about;
  const [, source, line] = /^(.*):(\d+)$/.exec(location ?? '') ?? [];
  const fingerprint = fingerprintOf([kind, about.rule, about.scope, about.rule ?? message].join('\0'));
  return { kind, source, line: line ? Number(line) : undefined, message, text: message, fingerprint, ...rest };
}

export function groupOf(finding: Finding, count = 1): Group {
  return { fingerprint: finding.fingerprint, template: finding.message, level: finding.level, count, example: finding };
}
