// Installs the product as the README says, with the real package managers.
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { version } from '../../package.json';
import { line } from '../support/lines.mjs';
import { ENV, Project, REPOSITORY } from '../support/project.mjs';

const TARBALL = `logcheck-${version}.tgz`;
const SLOW = 600_000;
/** npm 12 needs a later Node than logcheck does. That also tries bytecode from another Node. */
const NODE = `npm:node-${process.platform === 'win32' ? 'win' : process.platform}-${process.arch}@24.24.0`;
const MANAGERS = {
  npm10: ['npm@10.9.11', 'bin/npm-cli.js'],
  npm11: ['npm@11.21.3', 'bin/npm-cli.js'],
  npm12: ['npm@12.2.3', 'bin/npm-cli.js'],
  pnpm10: ['pnpm@10.34.10', 'bin/pnpm.cjs'],
  pnpm12: ['pnpm@12.30.1', 'bin/pnpm.mjs'],
  yarn1: ['yarn@1.22.22', 'bin/yarn.js'],
  yarn4: ['@yarnpkg/cli-dist@4.18.1', 'bin/yarn.js'],
};

const home = mkdtempSync(join(tmpdir(), 'logcheck-install-'));
const clone = join(home, 'logcheck');
const registry = execSync('npm config get registry', { encoding: 'utf8' }).trim();
const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8' });

beforeAll(() => {
  const dependencies = Object.fromEntries(Object.entries(MANAGERS).map(([name, [spec]]) => [name, `npm:${spec}`]));
  writeFileSync(join(home, 'package.json'), JSON.stringify({ dependencies: { ...dependencies, node: NODE } }));
  execSync('npm install --ignore-scripts --no-bin-links --prefer-offline', { cwd: home, stdio: 'pipe' });

  for (const name of git(REPOSITORY, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0'))
    if (name && existsSync(join(REPOSITORY, name))) cpSync(join(REPOSITORY, name), join(clone, name));
  git(clone, 'init', '--quiet');
  git(clone, 'add', '.');
  git(clone, '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--quiet', '--message', 'Copy');
  symlinkSync(join(REPOSITORY, 'node_modules'), join(clone, 'node_modules'), 'junction');
  execSync('npm pack', { cwd: clone, stdio: 'pipe' });
}, SLOW);
afterAll(() => rmSync(home, { recursive: true, force: true }), SLOW);

/** An empty project, and a way to call a package manager in it. */
function shop(manager, files) {
  const project = new Project({ 'package.json': '{ "name": "shop", "version": "1.0.0", "private": true }', ...files });
  const env = {
    ...Object.fromEntries(Object.keys(ENV).flatMap((name) => (/^npm_/.test(name) ? [[name, undefined]] : []))),
    PATH: [join(home, 'node_modules/node/bin'), ENV.PATH].join(delimiter),
    npm_config_update_notifier: 'false',
    YARN_ENABLE_TELEMETRY: '0',
    [manager === 'yarn1' ? 'YARN_REGISTRY' : 'YARN_NPM_REGISTRY_SERVER']: registry,
  };
  const script = join(home, 'node_modules', manager, MANAGERS[manager][1]);
  return { project, call: (words) => project.shell(`node "${script}" ${words}`, { env }) };
}

async function expectToWork({ project, call }, manager) {
  const logcheck = manager.startsWith('npm') ? 'exec --no -- logcheck' : 'logcheck';
  expect(await call(`${logcheck} start`)).toMatchObject({ code: 0 });
  project.write('app.log', line('ERROR', 'lost'));
  expect(await call(`${logcheck} verify`)).toMatchObject({ code: 1, stdout: expect.stringContaining('1 problem') });
  project.write('scan.js', 'require("logcheck").scan().then(({ total }) => console.log("total", total))');
  const node = { npm: 'exec -c "node scan.js"', pnpm: 'exec node scan.js', yarn: 'node scan.js' };
  expect((await call(node[manager.replace(/\d+/, '')])).stdout).toContain('total 1');
}

test('packing leaves the clone as it was', () => {
  expect(git(clone, 'diff')).toBe('');
});

test("the package names no folder of the builder's", async () => {
  const project = new Project();
  execFileSync('tar', ['-xzf', join(clone, TARBALL)], { cwd: project.root });
  const names = execFileSync('tar', ['-tzf', join(clone, TARBALL)], { encoding: 'utf8' })
    .trim()
    .split(/\r?\n/);
  expect(names.filter((name) => name.endsWith('.cache'))).toHaveLength(2);
  const namesBuilder = (name) => [clone, REPOSITORY].some((path) => project.read(name).includes(path));
  expect(names.filter(namesBuilder)).toEqual([]);
});

test.each(Object.keys(MANAGERS))('%s installs the tarball with no warning', async (manager) => {
  const own = shop(manager, { [TARBALL]: readFileSync(join(clone, TARBALL)) });
  const { code, stdout, stderr } = await own.call(`add -D ./${TARBALL}`);
  // What npm says of this machine's own settings is not logcheck's doing, nor is Yarn's note on its ESM loader.
  const warnings = (stdout + stderr)
    .split('\n')
    .filter((text) => /warn|YN00(?!00|13|85|92)/i.test(text) && !/user config|Done with warnings/.test(text));
  expect({ code, warnings }).toEqual({ code: 0, warnings: [] });
  await expectToWork(own, manager);
});

const ADD_FROM_GIT = `add -D git+${pathToFileURL(clone)}`;

test('npm 12 installs from the git URL, given allow-git', { timeout: SLOW }, async () => {
  const own = shop('npm12', { '.npmrc': 'allow-git=root\n' });
  const { code, stderr } = await own.call(ADD_FROM_GIT);
  expect(code, stderr).toBe(0);
  await expectToWork(own, 'npm12');
});

test('pnpm 10 installs from the git URL, given the setting that it asks for', { timeout: SLOW }, async () => {
  const own = shop('pnpm10');
  const [setting] = /^onlyBuiltDependencies:\n.*/m.exec((await own.call(ADD_FROM_GIT)).stdout);
  own.project.write('pnpm-workspace.yaml', setting);
  const { code, stdout } = await own.call(ADD_FROM_GIT);
  expect(code, stdout).toBe(0);
  await expectToWork(own, 'pnpm10');
});
