import * as v from 'valibot';
import { RULE_STATUSES } from '../policy/rules/usage';
import { count, level, storedConditions, storedFinding, text } from '../policy/stored';
import { Trouble } from '../trouble';
import { REPORT_VERSION, type Report, VERDICTS, verdictOf } from './report';

const notices = v.array(v.looseObject({ code: v.string(), source: text, message: v.string() }));
const usage = { id: v.string(), hits: count, max: v.optional(count), matches: v.string(), location: text };

const schema = v.looseObject({
  version: v.literal(REPORT_VERSION),
  fingerprintVersion: v.optional(count),
  verdict: v.picklist(VERDICTS),
  total: count,
  findings: v.array(storedFinding),
  groups: v.array(
    v.looseObject({
      fingerprint: v.string(),
      template: v.string(),
      level,
      logger: text,
      exception: text,
      cause: text,
      formerFingerprint: text,
      count,
      example: storedFinding,
      suggestion: v.optional(storedConditions),
    }),
  ),
  tests: v.optional(
    v.array(
      v.looseObject({ name: v.string(), count, source: text, line: v.optional(count), level, message: v.string() }),
    ),
  ),
  sources: v.array(
    v.looseObject({ name: v.string(), format: v.string(), bytes: count, lines: count, tests: v.optional(count) }),
  ),
  rules: v.array(
    v.looseObject({
      ...usage,
      status: v.picklist(RULE_STATUSES),
      from: v.picklist(['config', 'baseline', 'flag']),
      reason: text,
      expires: text,
    }),
  ),
  expectations: v.array(v.looseObject({ ...usage, min: count })),
  notices,
  errors: notices,
  warnings: count,
  allowed: count,
  read: v.picklist(['new', 'whole']),
  failOnUnusedRules: v.boolean(),
  shard: v.optional(v.object({ index: count, count })),
});

/** Reads what `--format json` wrote. `name` is how messages call it. */
export function parseReport(json: string, name: string): Report {
  const damaged = (fault: string) =>
    new Trouble(
      'damaged-report',
      `${name} is not a whole logcheck report: ${fault}. Have its shard write it again with --report json=FILE.`,
    );
  let value: { version?: unknown } | null;
  try {
    value = JSON.parse(json);
  } catch {
    throw damaged(json.trim() === '' ? 'it is empty' : 'it is cut off, or is not JSON');
  }
  if (typeof value?.version === 'number' && value.version > REPORT_VERSION) {
    throw new Trouble('damaged-report', `${name} was written by a newer logcheck. Upgrade this one.`);
  }
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (!result.success) throw damaged(`"${v.getDotPath(result.issues[0]) ?? 'version'}" is missing or wrong`);
  const report = result.output;
  const grouped = report.groups.reduce((sum, group) => sum + group.count, 0);
  if (
    report.verdict !== verdictOf(report.total, report.errors) ||
    Math.max(grouped, report.findings.length) > report.total
  ) {
    throw damaged('its verdict, total and findings disagree');
  }
  return report;
}
