// Runs the hooks' tests with the oldest version of each runner that package.json's peer ranges admit.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const cwd = fileURLToPath(new URL('..', import.meta.url));
const npm = process.env.npm_execpath;
if (!npm) throw new Error('Run this through npm, as in "npm run test:oldest".');

const { peerDependencies, devDependencies } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
const oldest = Object.fromEntries(Object.entries(peerDependencies).map(([name, range]) => [name, range.slice(2)]));
const { pino, winston } = devDependencies;
const dependencies = { ...oldest, jest: oldest['jest-environment-node'], pino, winston };

const folder = mkdtempSync(join(tmpdir(), 'logcheck-oldest-'));
try {
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies }));
  execFileSync(process.execPath, [npm, 'install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd: folder,
    stdio: 'inherit',
  });
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--project=integration', 'test/integration/runners'];
  const env = { ...process.env, RUNNER_PACKAGES: join(folder, 'node_modules') };
  const { status } = spawnSync(process.execPath, [...vitest, ...process.argv.slice(2)], { cwd, env, stdio: 'inherit' });
  process.exitCode = status ?? 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
