import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ENV, Project, REPOSITORY } from '../../support/project.mjs';

const SLOW = 180_000;
/** Debian's pytest is not on the PATH where another Python comes first. */
const PYTEST = ['/usr/bin/python3', '-m', 'pytest'];

function example(name) {
  const project = new Project();
  cpSync(join(REPOSITORY, 'examples', name), project.root, { recursive: true });
  const run = (file, ...args) => execFileSync(file, args, { cwd: project.root, env: ENV, stdio: 'pipe' });
  return { project, run };
}

const blamed = ({ findings }) => findings.map(({ scope, message }) => `${scope}: ${message}`).sort();

async function expectBaselineToPass(project, glob) {
  expect((await project.cli(['baseline', glob, '--by-test'])).code).toBe(0);
  expect(await project.report(['scan', glob])).toMatchObject({ verdict: 'pass', notices: [] });
}

test('Gradle: the swallowed error and the line on stderr fail by name, and the declared error does not', {
  timeout: SLOW,
}, async () => {
  const { project, run } = example('junit-logback');
  run('gradle', '--no-daemon', '-g', project.path('.home'), '-I', join(import.meta.dirname, 'debian.gradle'), 'test');
  expect(blamed(await project.report('scan'))).toEqual([
    'shop.ShopTest > exports: export() is deprecated',
    'shop.ShopTest > refunds: refund of order 4711 was not sent',
  ]);
  await expectBaselineToPass(project, 'build/test-results/**/*.xml');
});

test('Maven: the config that init writes names the class, and says when the setting is off', {
  timeout: SLOW,
}, async () => {
  const { project, run } = example('junit-logback');
  // Maven writes into its repository.
  run('cp', '-rs', '/usr/share/maven-repo', '.repository');
  const maven = (...args) =>
    run('mvn', '-o', '-B', '-Dmaven.repo.local=.repository', '-Dlogback.version=debian', 'test', ...args);
  for (const name of ['.logcheck.yml', 'build.gradle', 'settings.gradle']) project.remove(name);
  await project.cli('init');
  maven('-Dmaven.test.redirectTestOutputToFile=false');
  expect((await project.report('scan')).notices).toMatchObject([{ code: 'no-output' }]);
  await project.cli('start --markers');
  maven();
  expect(blamed(await project.report('verify'))).toEqual(['shop.ShopTest: refund of order 4711 was not sent']);
});

test.each([[[]], [['-o', 'log_cli=true']]])(
  'pytest %j: each record counts once, with its test',
  { timeout: SLOW },
  async (flags) => {
    const { project } = example('pytest');
    const { code } = await project.cli(['run', '--report', 'json=out.json', '--', ...PYTEST, ...flags]);
    expect([code, blamed(JSON.parse(project.read('out.json')))]).toEqual([
      1,
      [
        'test_shop > test_exports: export() is deprecated',
        'test_shop > test_refunds: refund of order 4711 was not sent',
      ],
    ]);
    await expectBaselineToPass(project, 'test-results/pytest.xml');
  },
);

test('Go: parallel tests keep their own records, from a file, a pipe and run', { timeout: SLOW }, async () => {
  const { project, run } = example('go');
  const wanted = [
    'shop > TestExports: export() is deprecated',
    'shop > TestRefunds: refund of order 4711 was not sent: no gateway',
  ];
  const events = run('go', 'test', '-json', './...');
  project.write('go-test.json', events);
  expect(blamed(await project.report('scan'))).toEqual(wanted);
  expect(blamed(await project.report('scan -', { stdin: events }))).toEqual(wanted);
  await project.cli('run --report json=out.json -- go test -json ./...');
  expect(blamed(JSON.parse(project.read('out.json')))).toEqual(wanted);
  await expectBaselineToPass(project, 'go-test.json');
});
