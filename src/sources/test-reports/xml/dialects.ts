import { type Channel, type Runner, testName } from '../parser';
import { CATCH2, DOTNET } from '../runners';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Where one family of XML reports keeps its tests and their output. The text of all other elements is the runner's. */
export interface Dialect {
  readonly roots: readonly string[];
  /** Undefined where many runners write it. */
  readonly runner?: Runner;
  readonly suite?: string;
  readonly test: string;
  readonly outputs: ReadonlyMap<string, Channel>;
  /** Output outside any test and suite repeats that of the tests. */
  readonly summaryRepeats?: boolean;
  readonly nameOf: (attributes: Attributes, suite: string | undefined) => string | undefined;
  /** Asked of a test's element and of those in it. */
  readonly fails: (element: string, attributes: Attributes) => boolean;
  /** The elements in a test that each hold an attempt that failed. */
  readonly attempts?: readonly string[];
}

export const DIALECTS: readonly Dialect[] = [
  {
    roots: ['testsuites', 'testsuite', 'failsafe-summary'],
    suite: 'testsuite',
    test: 'testcase',
    outputs: new Map([
      ['system-out', 'stdout'],
      ['system-err', 'stderr'],
    ]),
    nameOf: ({ classname, name }, suite) => testName(classname?.trim() || suite, name?.trim()),
    fails: (element) => element === 'failure' || element === 'error',
    attempts: ['flakyFailure', 'flakyError', 'rerunFailure', 'rerunError'],
  },
  {
    roots: ['TestRun'],
    runner: DOTNET,
    test: 'UnitTestResult',
    outputs: new Map([
      ['StdOut', 'stdout'],
      ['StdErr', 'stderr'],
      ['DebugTrace', 'log'],
      ['TextMessages', 'log'],
    ]),
    summaryRepeats: true,
    nameOf: ({ testName }) => testName,
    fails: (_, { outcome }) => outcome === 'Failed',
  },
  {
    roots: ['testng-results'],
    suite: 'class',
    test: 'test-method',
    outputs: new Map([['reporter-output', 'log']]),
    summaryRepeats: true,
    nameOf: ({ name }, suite) => testName(suite, name),
    fails: (_, { status }) => status === 'FAIL',
  },
  {
    roots: ['test-run', 'test-results'],
    runner: DOTNET,
    suite: 'test-suite',
    test: 'test-case',
    outputs: new Map([['output', 'stdout']]),
    nameOf: ({ fullname, name }) => fullname ?? name,
    fails: (_, { result }) => result === 'Failed' || result === 'Failure' || result === 'Error',
  },
  {
    roots: ['assemblies'],
    runner: DOTNET,
    test: 'test',
    outputs: new Map([['output', 'stdout']]),
    nameOf: ({ name }) => name,
    fails: (_, { result }) => result === 'Fail',
  },
  {
    roots: ['Catch', 'Catch2TestRun'],
    runner: CATCH2,
    test: 'TestCase',
    outputs: new Map([
      ['StdOut', 'stdout'],
      ['StdErr', 'stderr'],
    ]),
    nameOf: ({ name }) => name,
    fails: (element, { success }) => element === 'OverallResult' && success === 'false',
  },
];

/** Without the prefix of its namespace. */
export function localName(element: string): string {
  return element.slice(element.indexOf(':') + 1);
}

export function dialectOf(root: string): Dialect | undefined {
  return DIALECTS.find(({ roots }) => roots.includes(root));
}
