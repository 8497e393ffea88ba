import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

type Cli = typeof import('./process');

const BUNDLE = join(__dirname, 'cli.js');
/** Bytecode fits only the V8 that made it. */
export const CACHE = join(__dirname, `cli-${process.versions.v8}-${process.arch}.cache`);

export function compile(cachedData?: Buffer): { script: Script; cli: Cli } {
  const script = new Script(readFileSync(BUNDLE, 'latin1'), {
    // Bytecode keeps this name for stack traces, so it must not be a path on the builder's machine.
    filename: 'logcheck/dist/cli.js',
    cachedData,
  });
  const bundle = { exports: {} };
  script.runInThisContext()(bundle, require);
  return { script, cli: bundle.exports as Cli };
}

/** Compiling the command takes longer than a small check does, so it starts from bytecode: the build's, or else Node's own. */
export function load(): Cli {
  let cachedData: Buffer;
  try {
    cachedData = readFileSync(CACHE);
  } catch {
    (require('node:module') as { enableCompileCache?: () => void }).enableCompileCache?.();
    return require(BUNDLE) as Cli;
  }
  return compile(cachedData).cli;
}
