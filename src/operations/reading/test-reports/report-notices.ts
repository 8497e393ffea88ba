import type { Notice } from '../../../trouble';
import type { SourceStats } from '../source-stats';

/** What the test reports of a check lack. They are many, so each notice speaks for all. */
export function testReportNotices(allStats: readonly SourceStats[]): Notice[] {
  const reports = allStats.flatMap(({ name, counts, testReport }) =>
    typeof testReport === 'object' ? { source: name, counts, ...testReport } : [],
  );
  const [first] = reports;
  if (!first) {
    const message =
      'No test report is new, so none was checked. If the runner skipped tests that were up to date, force them to run, or check the reports as they are with "logcheck scan".';
    return allStats.some(({ testReport }) => testReport) ? [{ code: 'no-new-reports', message }] : [];
  }
  const notices: Notice[] = [];
  const capturing = new Set(reports.filter(({ captures }) => captures).map(({ runner }) => runner));
  const silent = new Map(reports.toReversed().map(({ runner, source }) => [runner, source]));
  for (const [runner, source] of silent) {
    if (capturing.has(runner) || (capturing.size > 0 && !runner.needsSwitch)) continue;
    const message = `No report of ${runner.name}, such as ${source}, holds what passing tests logged, so that was not checked. ${runner.advice}`;
    notices.push({ code: capturing.size === 0 ? 'no-output' : 'missing-output', source, message });
  }
  const shortened = reports.find(({ partial }) => partial)?.source;
  if (shortened) {
    const message = `CTest left some output out of ${shortened}, so that was not checked. Run it with --test-output-size-passed 100000000.`;
    notices.push({ code: 'partial-output', source: shortened, message });
  }
  const talking = reports.find(({ counts }) => counts.lines > 0);
  if (talking && capturing.size > 0 && reports.every(({ counts }) => counts.formats === 0)) {
    const message = `No line that the tests printed showed a level, so only crashes could be found. If they do log, give ${talking.source} and its like a "pattern" in the config.`;
    notices.push({ code: 'no-levels', source: talking.source, message });
  }
  if (reports.some(({ source, failed }) => failed && source === '<stdin>')) {
    const message =
      'Some tests failed. logcheck judges only what they logged, and a pipe hides the runner\'s exit code: use "set -o pipefail" or "logcheck run".';
    notices.push({ code: 'tests-failed', source: '<stdin>', message });
  }
  return notices;
}
