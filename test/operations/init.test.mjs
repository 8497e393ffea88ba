import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { line, noise } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

test('it says which format it saw in each log, and writes a config that covers them', async () => {
  const project = new Project({
    'logs/a.log': noise(2),
    'logs/b.jsonl': '{"level":"info","msg":"up"}\n',
    'logs/notes.txt': 'not a log\n',
    'plain.log': 'hello\n',
    'app/[id]/empty.log': '',
    'node_modules/x/x.log': noise(1),
  });
  const { code, stdout, stderr } = await project.cli('init');
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  for (const row of [
    /a\.log +text/,
    /b\.jsonl +JSON lines/,
    /plain\.log +no levels seen/,
    /empty\.log +empty/,
    /npx logcheck start/,
  ])
    expect(stdout).toMatch(row);
  const { errors, sources } = await project.report('scan');
  expect(errors).toEqual([]);
  expect(sources.map(({ name }) => name).sort()).toEqual([
    'app/[id]/empty.log',
    'logs/a.log',
    'logs/b.jsonl',
    'plain.log',
  ]);
});

test('with no logs yet, the config keeps the default glob', async () => {
  const project = new Project();
  expect((await project.cli('init')).stdout).toContain('Found no logs yet');
  expect(parse(project.read('.logcheck.yml'))).toEqual({ failOn: 'error' });
});

test.each([
  [
    'Maven',
    { 'pom.xml': '', mvnw: '' },
    'api/target/failsafe-reports/shop.PayIT-output.txt',
    /redirectTestOutputToFile.*mvnw test/s,
  ],
  ['Gradle', { 'settings.gradle.kts': '' }, 'api/build/test-results/test/TEST-a.xml', /outputPerTestCase/],
  ['pytest', { 'pyproject.toml': '[tool.pytest.ini_options]' }, 'test-results/pytest.xml', /junit_logging=all/],
  ['Go', { 'go.mod': '' }, 'go-test.json', /go test -json/],
  ['.NET', { 'Shop.sln': '' }, 'Shop.Tests/TestResults/ci_2026-01-05_10_00_01.trx', /--logger trx/],
])('in a %s project it names the setting, and the config finds the reports', async (name, files, report, advice) => {
  const project = new Project(files);
  const { stdout } = await project.cli('init');
  expect(stdout.match(/Found a \S+/g)).toEqual([`Found a ${name}`]);
  expect(stdout).toMatch(advice);
  await project.cli('start');
  project.write(report, line('ERROR', 'lost'));
  expect(await project.messages('verify')).toEqual(['lost']);
});

test.each([
  'target/surefire-reports/shop.PayTest-output.txt',
  'api/target/failsafe-reports/TEST-a.xml',
  'build/test-results/test/TEST-a.xml',
  'api/build/test-results/TEST-a.xml',
  'api/build/test-results/it/db/TEST-a.xml',
])('a project that builds with Maven or Gradle needs the reports of one: %s', async (report) => {
  const project = new Project({ 'pom.xml': '', 'build.gradle': '' });
  expect((await project.cli('init')).stdout).toMatch(/mvn test\n {2}or: gradle/);
  await project.cli('start');
  expect((await project.cli('verify')).code).toBe(2);
  project.write(report, line('ERROR', 'lost'));
  expect(await project.report('verify')).toMatchObject({ verdict: 'fail', total: 1 });
});

test('a Python project that does not name pytest is not taken for one that uses it', async () => {
  expect((await new Project({ 'pyproject.toml': '[project]' }).cli('init')).stdout).not.toContain('pytest');
});

test('a suggested rule can be pasted at the end of its config', async () => {
  const project = new Project({ 'a.log': line('ERROR', 'payment 1 declined') });
  await project.cli('init');
  project.append('.logcheck.yml', (await project.cli('scan')).stdout.split('.logcheck.yml:\n')[1].split('\n\n')[0]);
  expect(await project.messages('scan')).toEqual([]);
});

test.each(['.logcheck.yml', '.logcheck.yaml'])('it never overwrites %s', async (name) => {
  const project = new Project({ [name]: 'broken: [' });
  const { code, stderr } = await project.cli('init');
  expect([code, project.read(name)]).toEqual([2, 'broken: [']);
  expect(stderr).toContain(`${name} exists already`);
});
