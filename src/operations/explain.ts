import type { Decision } from '../policy/judge';
import { nameOf } from '../policy/rules/rule';
import type { Explanation } from '../report/explanation';
import type { Report } from '../report/report';
import { checkWholeFiles, type ScanOptions } from './scan';
import { reporting } from './workspace';

const LONGEST_FIELD = 1000;

function ruling(decision: Decision): Pick<Explanation, 'outcome' | 'kind' | 'rule' | 'because'> {
  if (decision.outcome === 'finding')
    return {
      outcome: 'finding',
      kind: decision.violation.kind,
      rule: decision.violation.rule,
      because: decision.violation.note,
    };
  if (decision.outcome === 'allowed' || decision.outcome === 'expected') {
    return { outcome: decision.outcome, rule: decision.rule.id, because: `by rule ${nameOf(decision.rule)}` };
  }
  return { outcome: decision.outcome === 'suspect' ? 'suspect' : 'harmless' };
}

/** Scans whole files, and tells how each record was read and what became of it. */
export function explain(options: ScanOptions, tell: (explanation: Explanation) => void): Promise<Report> {
  return reporting(async () => {
    const check = await checkWholeFiles({ ...options, everyRecord: true }, (check) => {
      const { redactor } = check.settings.policy;
      check.onDecision(({ record, cause }, decision) => {
        const { line, endLine, level, layout, format } = record;
        const show = (text: string | undefined) => text && redactor.redactStart(text, LONGEST_FIELD);
        const { rule, because, ...outcome } = ruling(decision);
        tell({
          source: record.origin.source.name,
          line,
          endLine,
          format: format ?? 'none',
          layout,
          level,
          timestamp: show(record.timestamp),
          logger: show(record.logger),
          exception: show(record.exception),
          message: show(record.message) ?? '',
          cause: show(cause),
          ...outcome,
          rule: show(rule),
          because: show(because),
        });
      });
    });
    return check.report({ read: 'whole', partial: true });
  });
}
