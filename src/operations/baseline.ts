import { BaselineFile } from '../config/baseline-file';
import { hasUngrouped, type Report } from '../report/report';
import { displayName } from '../sources/discovery/names';
import { Trouble } from '../trouble';
import { checkWholeFiles, type ScanOptions } from './scan';
import { checkSinceStart, type VerifyOptions } from './verify';
import { namesFiles } from './workspace';

export interface BaselineOptions extends ScanOptions, VerifyOptions {
  readonly prune?: boolean | undefined;
  readonly reason?: string | undefined;
}

export interface BaselineOutcome {
  readonly report: Report;
  readonly file: string;
  readonly added: number;
  readonly pruned: number;
  readonly rules: number;
  /** Findings that it does not excuse: those of limits, expiry dates and expectations, and in a stream the kinds beyond those that one check keeps. */
  readonly remaining: number;
}

/** Writes allow rules for the findings since `start`, or for those in whole files if some are named. An incomplete check writes nothing. */
export async function baseline(options: BaselineOptions): Promise<BaselineOutcome> {
  let outcome = await extend(options);
  let { added } = outcome;
  // One check keeps a bounded number of kinds, and the next gets past those that have a rule by then.
  while (added > 0 && hasUngrouped(outcome.report) && options.input === undefined) {
    const next = await extend({ ...options, prune: false });
    added = next.added;
    outcome = { ...next, added: outcome.added + added, pruned: outcome.pruned };
  }
  return outcome;
}

function mendNoSnapshot(error: unknown): never {
  if (!(error instanceof Trouble && error.code === 'no-snapshot')) throw error;
  throw new Trouble(
    error.code,
    'There is no snapshot. Run "logcheck start" and the tests first, or name whole files: logcheck baseline "logs/*.log".',
  );
}

async function extend(options: BaselineOptions): Promise<BaselineOutcome> {
  const whole = namesFiles(options) || options.input !== undefined;
  const check = await (whole ? checkWholeFiles(options) : checkSinceStart(options).catch(mendNoSnapshot));
  const report = await check.report({ read: whole ? 'whole' : 'new', partial: true });
  const { baselinePath, cwd, requireReason, policy } = check.settings;
  const name = displayName(baselinePath, cwd, cwd, true);
  const file = new BaselineFile(baselinePath, name);
  if (report.verdict === 'error')
    return { report, file: name, added: 0, pruned: 0, rules: file.size, remaining: report.total };

  const stillNamed = new Set(report.groups.map(({ example }) => example.rule));
  const isDead = ({ hits, max, id }: Report['rules'][number]) =>
    options.prune && hits === 0 && max !== 0 && !stillNamed.has(id);
  const dead = new Set(
    report.rules.filter(({ from }) => from === 'baseline').flatMap((rule, position) => (isDead(rule) ? position : [])),
  );
  const reason = options.reason ?? (requireReason ? `In the baseline since ${policy.today}.` : undefined);
  const fresh = [
    ...new Map(check.judge.findings.exactRules.map((rule) => [JSON.stringify(rule), { ...rule, reason }])).values(),
  ];
  const pruned = file.remove(dead);
  file.add(fresh);
  if (fresh.length + pruned > 0 || file.size === 0) file.save();
  const remaining = report.groups.reduce(
    (left, { suggestion, count }) => (suggestion ? left - count : left),
    report.total,
  );
  return { report, file: name, added: fresh.length, pruned, rules: file.size, remaining };
}
