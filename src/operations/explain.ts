import type { Decision } from '../policy/judge';
import { nameOf } from '../policy/rule';
import type { Explanation } from '../report/explanation';
import type { Report } from '../report/report';
import { checkWholeFiles, type ScanOptions } from './scan';
import { reporting } from './workspace';

function ruling(decision: Decision): Pick<Explanation, 'outcome' | 'kind' | 'rule' | 'because'> {
  if (decision.outcome === 'finding')
    return {
      outcome: 'finding',
      kind: decision.charge.kind,
      rule: decision.charge.rule,
      because: decision.charge.note,
    };
  if (decision.outcome === 'allowed' || decision.outcome === 'expected') {
    return { outcome: decision.outcome, rule: decision.rule.id, because: `by rule ${nameOf(decision.rule)}` };
  }
  return { outcome: 'harmless' };
}

/** Scans whole files, and tells how each record was read and what became of it. */
export function explain(options: ScanOptions, tell: (explanation: Explanation) => void): Promise<Report> {
  return reporting(async () => {
    const check = await checkWholeFiles({ ...options, everyRecord: true }, (check) => {
      const { redactor } = check.settings.policy;
      check.onDecision(({ record }, decision) => {
        const { line, endLine, level, timestamp, exception, layout, format } = record;
        const [logger, message] = [record.logger, record.message].map(
          (text) => text && redactor.redact(text.slice(0, 5000)).slice(0, 1000),
        );
        const source = record.origin.source.name;
        tell({
          source,
          line,
          endLine,
          format: format ?? 'none',
          layout,
          level,
          timestamp,
          logger,
          exception,
          message: message ?? '',
          ...ruling(decision),
        });
      });
    });
    return check.report({ read: 'whole', partial: true });
  });
}
