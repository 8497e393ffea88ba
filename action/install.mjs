import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { addToPath } from './runner.mjs';
import { newFolder } from './snapshots.mjs';

const CHECKOUT = fileURLToPath(new URL('..', import.meta.url));
/** esbuild's binary is an optional dependency, and `--include` beats any `omit` that the job has set. */
const INSTALL = 'npm ci --include=optional --ignore-scripts --no-audit --no-fund --no-update-notifier --prefer-offline';
/** The bundler, and what only the bundle holds. Users of the package need none of them, so they are no dependencies. */
const FOR_THE_COMMAND = ['esbuild', 'chokidar', 'commander', 'cross-spawn'];
const BUILD = 'import("./scripts/command.mjs").then(({ buildCommand }) => buildCommand())';

/** @param {string} folder */
const isBuilt = (folder) => existsSync(join(folder, 'dist/cli.js'));

/**
 * @param {string} folder
 * @returns {string | undefined}
 */
function installedFor(folder) {
  const candidate = join(folder, 'node_modules/logcheck');
  if (isBuilt(candidate)) return candidate;
  return dirname(folder) === folder ? undefined : installedFor(dirname(folder));
}

/** Bundles the command in a folder of its own, with only the packages that it needs, at the lockfile's versions. */
function buildCheckout() {
  const cwd = newFolder();
  console.log("::group::Building logcheck. Add it to the project's devDependencies to skip this.");
  try {
    for (const name of ['src', 'scripts', 'package-lock.json'])
      cpSync(join(CHECKOUT, name), join(cwd, name), { recursive: true });
    const { name, version, dependencies, devDependencies } = JSON.parse(
      readFileSync(join(CHECKOUT, 'package.json'), 'utf8'),
    );
    const needed = {
      ...dependencies,
      ...Object.fromEntries(FOR_THE_COMMAND.map((one) => [one, devDependencies[one]])),
    };
    writeFileSync(join(cwd, 'package.json'), JSON.stringify({ name, version, dependencies: needed }));
    // Windows starts npm only through a shell. No input is among these words.
    if (spawnSync(INSTALL, { cwd, stdio: 'inherit', shell: true }).status !== 0)
      throw new Error(
        'logcheck could not fetch its packages. Put actions/setup-node before this step and let npm reach its registry, or install logcheck in the project first.',
      );
    if (spawnSync(process.execPath, ['-e', BUILD], { cwd, stdio: 'inherit' }).status !== 0)
      throw new Error('logcheck could not be built; the log says why. Install it in the project before this step.');
    cpSync(join(cwd, 'dist'), join(CHECKOUT, 'dist'), { recursive: true });
  } finally {
    console.log('::endgroup::');
    rmSync(cwd, { recursive: true, force: true });
  }
}

/**
 * The script of the project's own logcheck, or else that of the action's checkout, which is built once.
 * @param {string} cwd
 */
export function findCommand(cwd) {
  const folder = installedFor(cwd) ?? CHECKOUT;
  if (!isBuilt(folder)) buildCheckout();
  return join(folder, 'bin/logcheck.js');
}

/**
 * Lets later steps call `logcheck`, in a project that has no Node too.
 * @param {string} cwd
 */
export function exportCommand(cwd) {
  const folder = newFolder();
  const words = [process.execPath, findCommand(cwd)];
  const quoted = words.map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  writeFileSync(join(folder, 'logcheck'), `#!/bin/sh\nexec ${quoted.join(' ')} "$@"\n`, { mode: 0o755 });
  writeFileSync(join(folder, 'logcheck.cmd'), `@"${words.join('" "').replaceAll('%', '%%')}" %*\r\n`);
  addToPath(folder);
}
