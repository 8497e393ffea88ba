import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A kind of project whose runner can keep what its tests log. */
export interface ProjectKind {
  readonly name: string;
  /** Runners of one platform are alternatives: a build uses any one of them. */
  readonly platform: string;
  /** Where its reports are. */
  readonly files: string;
  /** What the runner must be told. */
  readonly setting: string;
  /** Runs the tests, and writes the reports. */
  readonly command: string;
}

interface Row extends ProjectKind {
  /** The name of a file in the project's root. */
  readonly sign: RegExp;
  /** Files that are a sign if they hold the runner's name. */
  readonly mentionedIn?: RegExp;
}

const PROJECTS: readonly Row[] = [
  {
    name: 'Maven',
    platform: 'JVM',
    sign: /^pom\.xml$/,
    files: '**/target/*-reports/{TEST-*.xml,*-output.txt}',
    setting:
      'add to <properties> in pom.xml: <maven.test.redirectTestOutputToFile>true</maven.test.redirectTestOutputToFile>',
    command: 'mvn test',
  },
  {
    name: 'Gradle',
    platform: 'JVM',
    sign: /^(?:build|settings)\.gradle(?:\.kts)?$/,
    files: '**/build/test-results/**/*.xml',
    setting:
      'add to the test task: reports.junitXml.outputPerTestCase = true (in Kotlin, isOutputPerTestCase), or findings name only the class',
    command: 'gradle cleanTest test',
  },
  {
    name: 'pytest',
    platform: 'Python',
    sign: /^(?:\.?pytest\.(?:ini|toml)|conftest\.py|test_.*\.py)$/,
    mentionedIn: /^(?:pyproject\.toml|setup\.(?:cfg|py)|tox\.ini|Pipfile|.*requirements.*\.txt)$/,
    files: 'test-results/pytest.xml',
    setting: 'pass -o junit_logging=all, or set junit_logging = all in its config',
    command: 'pytest --junitxml=test-results/pytest.xml -o junit_logging=all',
  },
  {
    name: 'Go',
    platform: 'Go',
    sign: /^go\.(?:mod|work)$/,
    files: 'go-test.json',
    setting: 'pass -json, and save the output',
    command: 'go test -json ./... > go-test.json',
  },
  {
    name: '.NET',
    platform: '.NET',
    sign: /\.(?:slnx?|[cf]sproj|vbproj)$/,
    files: '**/TestResults/**/*.trx',
    setting: 'pass --logger trx',
    command: 'dotnet test --logger trx',
  },
];

function mentions(path: string, word: string): boolean {
  try {
    return readFileSync(path, 'latin1').includes(word);
  } catch {
    return false;
  }
}

export function projectKindsIn(folder: string): ProjectKind[] {
  const names = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() || entry.isSymbolicLink())
    .map(({ name }) => name);
  return PROJECTS.flatMap(({ sign, mentionedIn, ...kind }) => {
    const isSign = (name: string) =>
      sign.test(name) || (mentionedIn?.test(name) && mentions(join(folder, name), kind.name));
    if (!names.some(isSign)) return [];
    // A project that has its build tool's wrapper expects it to be used.
    const wrapper = `${kind.command.split(' ', 1)[0]}w`;
    const call = process.platform === 'win32' ? `.\\${wrapper}` : `./${wrapper}`;
    return names.includes(wrapper) ? { ...kind, command: kind.command.replace(/^\S+/, call) } : kind;
  });
}

/** One glob for each platform, as each glob must match. */
export function reportGlobsOf(kinds: readonly ProjectKind[]): string[] {
  return [...new Set(kinds.map(({ platform }) => platform))].map((platform) => {
    const globs = kinds.flatMap((kind) => (kind.platform === platform ? kind.files : []));
    return globs.length > 1 ? `**/{${globs.map((glob) => glob.replace('**/', '')).join(',')}}` : (globs[0] as string);
  });
}
