// Makes a bare clone ready to run: installs the packages if they are missing, and builds.
// package.json's `prepack` calls this, and then takes `prepare` out until `postpack`: a git install needs that script,
// but npm warns of it in a tarball.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const cwd = fileURLToPath(new URL('..', import.meta.url));
if (!existsSync(`${cwd}node_modules/typescript`)) {
  const npm = process.env.npm_execpath;
  if (!npm) throw new Error('Run this through npm, as in "npm test".');
  execFileSync(process.execPath, [npm, 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
    cwd,
    stdio: 'inherit',
  });
}
await import('./build.mjs');
