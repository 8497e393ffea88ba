import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInThisContext, Script } from 'node:vm';

type Bundle = 'cli' | 'library';

/** Bytecode fits only the V8 that made it. */
export const cacheOf = (name: Bundle) => join(__dirname, `${name}-${process.versions.v8}-${process.arch}.cache`);

export function compile(name: Bundle, cachedData?: Buffer): { script: Script; exports: unknown } {
  const script = new Script(readFileSync(join(__dirname, `${name}.js`), 'latin1'), {
    // Bytecode keeps this name for stack traces, so it must not be a path on the builder's machine.
    filename: `logcheck/dist/${name}.js`,
    cachedData,
  });
  const bundle = { exports: {} };
  script.runInThisContext()(bundle, require, __dirname);
  return { script, exports: bundle.exports };
}

function bytecodeOf(name: Bundle): Buffer | undefined {
  try {
    return readFileSync(cacheOf(name));
  } catch {
    return undefined;
  }
}

/** Compiling the command takes longer than a small check does, so it starts from bytecode: the build's, or else Node's own. */
export function load(): typeof import('./process') {
  const bytecode = bytecodeOf('cli');
  if (bytecode) return compile('cli', bytecode).exports as typeof import('./process');
  (require('node:module') as { enableCompileCache?: () => void }).enableCompileCache?.();
  return require(join(__dirname, 'cli.js')) as typeof import('./process');
}

/** A test runner's sandbox has a console and timers of its own, which only what it loads itself can see. */
export function loadLibrary(): unknown {
  const isSandbox = runInThisContext('globalThis') !== globalThis;
  // The test may have mocked `path`.
  return isSandbox ? require(`${__dirname}/library.js`) : compile('library', bytecodeOf('library')).exports;
}
