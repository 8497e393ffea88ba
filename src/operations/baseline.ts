import { BaselineFile } from '../config/baseline-file';
import { namesFiles } from '../config/options';
import { Revision, type RevisionOptions } from '../policy/baseline/revision';
import type { Report } from '../report/report';
import { displayName } from '../sources/discovery/names';
import { Trouble } from '../trouble';
import type { Check } from './check';
import { checkWholeFiles, type ScanOptions } from './scan';
import { checkLastRun } from './scopes/last-run';
import { checkSinceStart, type VerifyOptions } from './verify';

export interface BaselineOptions extends ScanOptions, VerifyOptions, RevisionOptions {
  readonly reason?: string | undefined;
}

export interface BaselineOutcome {
  readonly report: Report;
  readonly file: string;
  /** Rules that are new, or that have new tests in their lists. */
  readonly added: number;
  readonly pruned: number;
  /** Rules that were tied to their causes, or lost tests from their lists. */
  readonly narrowed: number;
  readonly rules: number;
  /** Findings that it does not excuse: those of limits, expiry dates and expectations. */
  readonly remaining: number;
}

function mendNoSnapshot(error: unknown): never {
  if (!(error instanceof Trouble && error.code === 'no-snapshot')) throw error;
  throw new Trouble(
    error.code,
    'There is no snapshot. Run the tests first, as in "logcheck run -- COMMAND" or after "logcheck start", or name whole files: logcheck baseline "logs/*.log".',
  );
}

/** Writes allow rules for the findings of the last run or since `start`, or for those in whole files if some are named. An incomplete check writes nothing. */
export async function baseline(given: BaselineOptions): Promise<BaselineOutcome> {
  const options = { ...given, maxFindings: given.maxFindings ?? 0 };
  const whole = namesFiles(options) || options.input !== undefined;
  let revision!: Revision;
  const prepare = (check: Check) => {
    revision = new Revision(check.judge, check.settings.policy.redactor, options);
    check.onDecision((subject, decision) => revision.note(subject, decision));
  };
  const check = whole
    ? await checkWholeFiles(options, prepare)
    : ((await checkLastRun(options, prepare)) ?? (await checkSinceStart(options, prepare).catch(mendNoSnapshot)));
  const report = await check.report({ read: whole ? 'whole' : 'new', partial: true });
  const { baselinePath, cwd, requireReason, policy } = check.settings;
  const file = displayName(baselinePath, cwd, cwd, true);
  const loaded = policy.allow.rules.filter(({ from }) => from === 'baseline');
  if (report.verdict === 'error')
    return { report, file, added: 0, pruned: 0, narrowed: 0, rules: loaded.length, remaining: report.total };

  const reason = options.reason ?? (requireReason ? `In the baseline since ${policy.today}.` : undefined);
  const additions = revision.additions().map((rule) => (reason === undefined ? rule : { ...rule, reason }));
  return BaselineFile.update(baselinePath, file, (stored) => {
    const replaced = stored.replace(loaded, (rule) => revision.replacement(rule));
    const pruned = replaced.filter((rules) => rules.length === 0).length;
    const added = stored.add(additions);
    return {
      report,
      file,
      added,
      pruned,
      narrowed: replaced.length - pruned,
      rules: stored.size,
      remaining: report.total - revision.excused,
    };
  });
}
