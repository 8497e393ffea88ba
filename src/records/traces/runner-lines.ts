import { type Row, Table } from '../row';

/** Every marker by which a test speaks to logcheck holds this. */
export const MARKER_SIGN = 'logcheck:';

/** Lines of a test runner's own report, whose titles may say anything. They have no level and continue no record. */
export const RUNNER_LINES: readonly Row[] = [
  {
    pattern: /^\s*(?:[✓✔√○↓▶﹣]|\((?:pass|skip|todo)\)) (?! [a-z]{4,8} {2})/,
    sample: '  ✓ logs ERROR when it is down',
  },
  { pattern: /^\s*(?:(?:not )?ok \d+(?: |$)|(?:# )?Subtest: )/, sample: 'ok 2 - Error: is shown' },
  {
    pattern: /^\s*(?:=== (?:RUN|PAUSE|CONT|NAME)|--- (?:PASS|SKIP|FAIL):) /,
    sample: '--- PASS: TestPay/ERROR (0.00s)',
  },
  {
    pattern: /^ ?(?:PASS(?:ED)?|SKIP(?:PED)?|XFAIL|XPASS|RUNS):? /,
    sample: 'SKIPPED [1] a.py:10: error: needs a database',
  },
  {
    pattern:
      /^(?:\[gw\d+\] \[ *\d+%\] (?:PASSED|SKIPPED|XFAIL) |\S{1,600}\.py::.{1,600} (?:PASSED|SKIPPED|XFAIL|XPASS)(?: |$))/,
    sample: 'a.py::test_pay SKIPPED (error: needs a database)',
  },
  {
    pattern: /^\S.{0,300} > .{1,600} (?:PASSED|SKIPPED|STARTED|STANDARD_OUT|STANDARD_ERROR)$/,
    sample: 'Pay-2 > ERROR is logged PASSED',
  },
  {
    pattern: /^\s*(?:\[\d+\/\d+\] )?(?:\[[\w -]{1,40}\] › )?\S{1,600}\.(?:test|spec)\.\w{2,3}(?::\d+:\d+)? [>›] /,
    sample: 'pay.test.js > Error: is shown',
  },
  // unittest puts a test's docstring here, and Cargo the reason for ignoring one.
  {
    pattern:
      /^(?:(?![A-Z]+:\S|\[).{1,600} \.\.\. (?:ok(?: \(\d+m?s\))?|expected failure|skipped '.{0,600}')|test \S{1,600} \.\.\. ignored, .{1,600})$/,
    sample: 'Error: is shown ... ok',
  },
  { pattern: /^\[(?: RUN {6}| {7}OK | {2}SKIPPED )\] /, sample: '[ RUN      ] Pay.ERROR: x' },
  { pattern: /^\s*(?:Start +\d+|\d+\/\d+ Test +#\d+): /, sample: '    Start 1: error: is shown' },
  {
    pattern: /^ {0,4}\d+\/\d+ .{1,600} (?:OK|SKIP|EXPECTEDFAIL) +[\d.]+s(?: |$)/,
    sample: '1/9 logs an ERROR when it is down OK    0.01s',
  },
  { pattern: /^ {2}(?:Passed|Skipped) \S.{0,600}\[[^\]]{1,20}s\]$/, sample: '  Passed Logs(level: ERROR, x) [1 ms]' },
  { pattern: /^\s{2,60}console\.(?:log|info|debug|dir|table|time)(?: \S{1,600}:\d+)?$/, sample: '  console.log' },
  { pattern: /^\d\d:\d\d \+\d+(?: ~\d+)?: /, sample: '00:01 +1: Error: is shown' },
  { pattern: /^[^"]{1,600}(?: ✔| \| PASS \|)$/, sample: '│  ├─ Error: is shown ✔' },
  // Automake's totals
  { pattern: /^ERROR: {1,2}0$/, sample: 'ERROR: 0' },
  // Valgrind has reported each error by then.
  { pattern: /^ERROR SUMMARY: \d+ errors from /, sample: 'ERROR SUMMARY: 0 errors from 0 contexts' },
  { pattern: /^logcheck: /, sample: 'logcheck: allow ERROR: declined' },
];

/** Titles and totals that are told less surely, and so only keep a line from being suspect. */
export const TITLES: readonly Row[] = [
  { pattern: /\.\.\. ?(?:ok|yes|no|done|skipped|ignored|expected failure)\b/, sample: 'The job crashed ... ok' },
  {
    pattern: /^\S{1,300} [>›] (?!ERROR |FATAL )\S|^(?:FAIL|FAILED)\s+\S*(?:::|[./]\w)/,
    sample: 'Pay > the job crashed',
  },
  {
    pattern:
      /\b\d+ (?:tests? )?(?:passed|passing|examples?,|assertions,|successful,)|\b(?:[Pp]assed|Tests run|Test Suites|Tests): +\d/,
    sample: 'Tests: 1 failed, 3 passed',
  },
  { pattern: /^(?:-- Performing Test |HEAD is now at )/, sample: '-- Performing Test HAVE_EPOLL - Failed' },
  { pattern: /\| +[\d.]+ +\|/, sample: ' exception  |  100 |  100' },
  { pattern: /^(?:Feature|Scenario(?: Outline)?|Rule): /, sample: 'Feature: the job crashed' },
];

const runnerLines = new Table(RUNNER_LINES);
const titles = new Table(TITLES);

export const isRunnerLine = (line: string) => runnerLines.mayMatch(line);
export const isTitle = (line: string) => titles.mayMatch(line) || isRunnerLine(line);
