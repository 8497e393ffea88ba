import type { Finding, Group } from '../policy/finding';
import type { ExpectationUsage, RuleUsage } from '../policy/rules/usage';
import type { Notice } from '../trouble';

export const REPORT_VERSION = 1;
export const FINGERPRINT_VERSION = 2;
export const VERDICTS = ['pass', 'fail', 'error'] as const;
export type Verdict = (typeof VERDICTS)[number];

/** What was read of one file or stream. */
export interface SourceSummary {
  name: string;
  /** `text`, `json` or `logfmt`; `mixed` for several; `none` where no line showed a level. */
  format: string;
  bytes: number;
  /** Of a test report, the lines that its tests printed. */
  lines: number;
  /** How many tests a test report holds. */
  tests?: number | undefined;
}

/** A test or other named scope that has findings, with the place and the message of its first. */
export interface GuiltyTest extends Pick<Finding, 'source' | 'line' | 'level' | 'message'> {
  name: string;
  count: number;
}

/** One of the parts into which a suite was split. */
export interface Shard {
  index: number;
  count: number;
}

/** The outcome of a check. It is also what `--format json` prints. */
export interface Report {
  version: typeof REPORT_VERSION;
  /** Absent in reports of the first release, whose kinds had no cause. */
  fingerprintVersion?: number | undefined;
  /** `error` means that the check is incomplete, whatever it found. */
  verdict: Verdict;
  /** All findings, however many are listed. */
  total: number;
  /** In source and line order. */
  findings: Finding[];
  /** Worst first. */
  groups: Group[];
  tests?: GuiltyTest[] | undefined;
  sources: SourceSummary[];
  rules: RuleUsage[];
  expectations: ExpectationUsage[];
  notices: Notice[];
  /** Why the check is incomplete. */
  errors: Notice[];
  /** Warnings that were neither findings nor excused. */
  warnings: number;
  /** Records that would have failed, but were excused. */
  allowed: number;
  /** Whether the lines are those `new` since a snapshot, or `whole` files. */
  read: 'new' | 'whole';
  failOnUnusedRules: boolean;
  shard?: Shard | undefined;
}

export function verdictOf(total: number, errors: readonly Notice[]): Verdict {
  if (errors.length > 0) return 'error';
  return total > 0 ? 'fail' : 'pass';
}

/** These notices say nothing of what went unread. Any other may, and is shown whatever the flags. */
const ADVISORY = /^(?:rule-.*|several-causes|command-failed|assumed-rotation|not-in-snapshot)$/;

export function unreadNotices(notices: readonly Notice[]): Notice[] {
  return notices.filter(({ code }) => !ADVISORY.test(code));
}

/** One entry for each name. */
export function joinTests(tests: readonly GuiltyTest[]): GuiltyTest[] {
  const joined = new Map<string, GuiltyTest>();
  for (const test of tests) {
    const first = joined.get(test.name);
    joined.set(test.name, first ? { ...first, count: first.count + test.count } : test);
  }
  return [...joined.values()];
}

/** Whether there were more kinds of finding than a check keeps. */
export function hasUngrouped({ groups, total }: Pick<Report, 'groups' | 'total'>): boolean {
  return groups.reduce((sum, { count }) => sum + count, 0) < total;
}

export function exitCodeOf({ verdict }: Report): number {
  return VERDICTS.indexOf(verdict);
}

/** The report of a check that could not begin. */
export function troubleReport({ code, source, message }: Notice): Report {
  const lists = { findings: [], groups: [], sources: [], rules: [], expectations: [], notices: [] };
  const errors = [{ code, source, message }];
  return {
    version: REPORT_VERSION,
    verdict: 'error',
    total: 0,
    ...lists,
    errors,
    warnings: 0,
    allowed: 0,
    read: 'new',
    failOnUnusedRules: false,
  };
}
