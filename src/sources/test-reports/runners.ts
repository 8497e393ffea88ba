import type { Runner } from './parser';

const USE_THE_CONSOLE = 'so check that the logger writes to the console during tests';

export const SUREFIRE: Runner = {
  name: 'Surefire',
  advice:
    'Run Maven with -Dmaven.test.redirectTestOutputToFile=true (the setting redirectTestOutputToFile), and check the *-output.txt files too. Surefire 3 can keep it by test instead, with enableOutErrElements and no rerunFailingTestsCount.',
  needsSwitch: true,
};

export const GO: Runner = {
  name: 'go test',
  advice: 'It keeps all of it, so check that the logger writes to stderr, stdout or t.Log.',
};

export const DOTNET: Runner = {
  name: '.NET',
  advice:
    "MSTest and NUnit keep the console's output. With xUnit, log to ITestOutputHelper, or in version 3 add [assembly: CaptureConsole].",
  needsSwitch: true,
};

export const CATCH2: Runner = {
  name: 'Catch2',
  advice: 'It keeps only what goes through std::cout and std::cerr.',
  suiteRepeats: true,
};

function capturingNone(name: string, command: string): Runner {
  return { name, advice: `It captures none: use "logcheck run -- ${command}".`, needsSwitch: true };
}

const UNKNOWN: Runner = {
  name: 'the runner',
  advice:
    'Turn on its capture of output (pytest: -o junit_logging=all; Surefire: redirectTestOutputToFile; jest-junit: includeConsoleOutput), or check the console with "logcheck run".',
};

/** The writers of JUnit XML, each with a sign of it near the start of a report. */
const JUNIT_WRITERS: readonly (readonly [sign: RegExp, runner: Runner])[] = [
  [
    / name="pytest(?: tests)?"/,
    {
      name: 'pytest',
      advice: 'Run it with -o junit_logging=all, and leave junit_log_passing_tests on.',
      needsSwitch: true,
      showsSwitch: true,
      accumulates: true,
    },
  ],
  [/(?:surefire|failsafe)-test-report|<failsafe-summary/, SUREFIRE],
  [
    / name="jest tests"/,
    {
      name: 'jest-junit',
      advice: 'Set its option includeConsoleOutput to "true", and run Jest with --verbose=false.',
      needsSwitch: true,
    },
  ],
  [/ name="Mocha Tests"/, capturingNone('Mocha', 'mocha')],
  [/^<testsuites>\r?\n\t<test(?:case|suite) name="[^"]*" time=/m, capturingNone('node:test', 'node --test')],
  [/ name="deno test"/, capturingNone('Deno', 'deno test')],
  [/ name="bun test"/, capturingNone('Bun', 'bun test')],
  [/<testsuite name="nose2-junit"/, { name: 'nose2', advice: 'Pass --log-capture.', needsSwitch: true }],
  [/ name="AllTests"/, capturingNone('GoogleTest', 'PROGRAM')],
  [/<testsuite name="Cucumber"|<testsuite name="cucumber-js"/, capturingNone('Cucumber', 'COMMAND')],
  [
    /<testsuite name="rspec\d*"/,
    {
      name: 'RSpec',
      advice: 'Put what each example prints in its metadata, as :stdout and :stderr, or use "logcheck run -- rspec".',
      needsSwitch: true,
    },
  ],
  [
    / name="nextest-run"/,
    {
      name: 'cargo-nextest',
      advice: 'Set store-success-output = true in the junit table of its profile.',
      needsSwitch: true,
    },
  ],
  [
    /<testsuite name="[^"]*\.bats"/,
    { name: 'Bats', advice: 'Pass --show-output-of-passing-tests.', needsSwitch: true },
  ],
  [/ hostname="tbd"/, CATCH2],
  [
    /<testsuite name="JUnit (?:Jupiter|Vintage|Platform)/,
    {
      name: 'the JUnit console launcher',
      advice: 'Pass --config junit.platform.output.capture.stdout=true, and the same for stderr.',
      needsSwitch: true,
    },
  ],
  [
    /<property name="go\.version"/,
    {
      name: 'Go',
      advice: 'Check the output of "go test -json" instead; gotestsum saves it with --jsonfile.',
      needsSwitch: true,
    },
  ],
  [/ name="vitest tests"/, { name: 'Vitest', advice: `It keeps it under includeConsoleOutput, ${USE_THE_CONSOLE}.` }],
  [
    /<testsuite [^>]* skipped="\d+" failures="\d+" errors="\d+" timestamp=/,
    { name: 'Gradle', advice: `It keeps it by default (by test under outputPerTestCase), ${USE_THE_CONSOLE}.` },
  ],
  [
    /<testsuite [^>]* assertions="\d+" errors=/,
    { name: 'PHPUnit', advice: 'It keeps only what a test echoes, so have the logger write to php://output.' },
  ],
];

export function junitWriter(head: string): Runner {
  return JUNIT_WRITERS.find(([sign]) => sign.test(head))?.[1] ?? UNKNOWN;
}
