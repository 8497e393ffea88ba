import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CHECKOUT = fileURLToPath(new URL('..', import.meta.url));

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

function buildCheckout() {
  console.log("::group::Building logcheck. Add it to the project's devDependencies to skip this.");
  // Windows starts npm only through a shell. No input is among these words.
  const install = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
  const done =
    spawnSync(install, { cwd: CHECKOUT, stdio: 'inherit', shell: true }).status === 0 &&
    spawnSync(process.execPath, ['scripts/build.mjs'], { cwd: CHECKOUT, stdio: 'inherit' }).status === 0;
  console.log('::endgroup::');
  if (!done)
    throw new Error(
      'logcheck could not be built. Set up Node and npm before this step, or install logcheck in the project.',
    );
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
