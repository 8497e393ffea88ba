import type { Group } from '../../policy/finding';
import type { Redactor } from '../../policy/kinds/redact';
import type { LineBase, Subject } from '../../policy/subject';
import { detached } from '../../records/memo';
import { type GuiltyTest, joinTests } from '../../report/report';

const MAX_TESTS = 20_000;
const LONGEST_MESSAGE = 200;

/** Counts the findings of each named scope, however few of them are listed. */
export class GuiltyTests {
  private readonly tests = new Map<string, GuiltyTest & { line: number; lineBase: LineBase }>();

  constructor(private readonly redactor: Redactor) {}

  add(subject: Subject): void {
    const name = subject.scopeName;
    if (name === undefined) return;
    const { origin, line, level, repeats = 1 } = subject.record;
    const test = this.tests.get(name);
    if (test) test.count += repeats;
    else if (this.tests.size < MAX_TESTS) {
      const { source, lineBase } = origin;
      const message = detached(subject.excerpt(LONGEST_MESSAGE));
      lineBase.wanted = true;
      const shown = this.redactor.redact(name);
      this.tests.set(name, { name: shown, count: repeats, source: source.name, line, level, message, lineBase });
    }
  }

  /** Call once the line bases are counted. A finding about a scope, and not a record, is a group of its own. */
  result(groups: readonly Group[]): GuiltyTest[] {
    const ofRecords = [...this.tests.values()].map(({ lineBase, ...test }) => ({
      ...test,
      line: test.line + (lineBase.count ?? 0),
    }));
    const ofScopes = groups.flatMap(({ example: { scope, endLine, message }, count }) =>
      scope === undefined || endLine !== undefined ? [] : { name: scope, count, message },
    );
    return joinTests([...ofRecords, ...ofScopes]);
  }
}
