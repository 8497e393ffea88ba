import type { ReportFacts, Runner } from '../../../sources/test-reports/parser';
import { SUREFIRE } from '../../../sources/test-reports/runners';
import type { Notice } from '../../../trouble';
import type { SourceStats } from '../source-stats';

type ReadReport = ReportFacts & Pick<SourceStats, 'counts'> & { readonly source: string };

/** Something that test reports can lack. They are many, so the first that lacks it speaks for all. */
interface Gap {
  readonly code: string;
  readonly find: (reports: readonly ReadReport[]) => ReadReport | undefined;
  readonly message: (report: ReadReport) => string;
}

function runnersOf(reports: readonly ReadReport[], fact: 'captures' | 'capturesByTest'): Set<Runner> {
  return new Set(reports.filter((report) => report[fact]).map(({ runner }) => runner));
}

/** The reports of runners that keep what passing tests print, but only for each class. */
function keptByClass(reports: readonly ReadReport[]): ReadReport[] {
  const [capturing, byTest] = [runnersOf(reports, 'captures'), runnersOf(reports, 'capturesByTest')];
  return reports.filter(({ runner }) => capturing.has(runner) && !byTest.has(runner));
}

const GAPS: readonly Gap[] = [
  {
    code: 'missing-output',
    find: (reports) => {
      const capturing = runnersOf(reports, 'captures');
      return reports.find(
        ({ runner, passed, captures }) => runner.showsSwitch && passed && !captures && capturing.has(runner),
      );
    },
    message: ({ source, runner }) =>
      `${source} does not hold what passing tests logged, so that was not checked. ${runner.advice}`,
  },
  {
    code: 'partial-output',
    find: (reports) => reports.find(({ partial }) => partial),
    message: ({ source }) =>
      `CTest left some output out of ${source}, so that was not checked. Run it with --test-output-size-passed 100000000.`,
  },
  {
    code: 'partial-output',
    find: (reports) => keptByClass(reports).find(({ runner, reran }) => reran && runner === SUREFIRE),
    message: ({ source }) =>
      `Tests in ${source} were run again. Under JUnit 5 that overwrites their class's output file, and what its other tests logged is not checked. Run Maven with -Dsurefire.rerunFailingTestsCount=0 to check it all.`,
  },
  {
    code: 'marker-by-class',
    find: (reports) => keptByClass(reports).find(({ openAllowance }) => openAllowance !== undefined),
    message: ({ source, openAllowance }) =>
      `${source} keeps output by class, so an "allow" marker in it held for all later tests of ${openAllowance}. Log "logcheck: end" after the test.`,
  },
  {
    code: 'no-levels',
    find: (reports) =>
      reports.some(({ captures }) => captures) && reports.every(({ counts }) => counts.formats === 0)
        ? reports.find(({ counts }) => counts.lines > 0)
        : undefined,
    message: ({ source }) =>
      `No line that the tests printed showed a level, so only crashes could be found. If they do log, give ${source} and its like a "pattern" in the config.`,
  },
  {
    code: 'tests-failed',
    find: (reports) => reports.find(({ source, failed }) => failed && source === '<stdin>'),
    message: () =>
      'Some tests failed. logcheck judges only what they logged, and a pipe hides the runner\'s exit code: use "set -o pipefail" or "logcheck run".',
  },
];

/** One for each runner none of whose reports holds output. */
function silentRunners(reports: readonly ReadReport[]): Notice[] {
  const capturing = runnersOf(reports, 'captures');
  const firstOfRunner = new Map(reports.toReversed().map(({ runner, source }) => [runner, source]));
  return [...firstOfRunner].flatMap(([runner, source]) => {
    if (capturing.has(runner) || (capturing.size > 0 && !runner.needsSwitch)) return [];
    const message = `No report of ${runner.name}, such as ${source}, holds what passing tests logged, so that was not checked. ${runner.advice}`;
    return { code: capturing.size === 0 ? 'no-output' : 'missing-output', source, message };
  });
}

/** What the test reports of a check lack. */
export function testReportNotices(allStats: readonly SourceStats[]): Notice[] {
  const reports = allStats.flatMap(({ name, counts, testReport }) =>
    typeof testReport === 'object' ? { source: name, counts, ...testReport } : [],
  );
  if (reports.length === 0) {
    const message =
      'No test report is new, so none was checked. If the runner skipped tests that were up to date, force them to run, or check the reports as they are with "logcheck scan".';
    return allStats.some(({ testReport }) => testReport) ? [{ code: 'no-new-reports', message }] : [];
  }
  const gaps = GAPS.flatMap(({ code, find, message }) => {
    const report = find(reports);
    return report ? { code, source: report.source, message: message(report) } : [];
  });
  return [...silentRunners(reports), ...gaps];
}
