// Bundles the library into dist/library.js, and makes the package's entry points load that.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildBundle } from './command.mjs';

const require = createRequire(join(process.cwd(), 'package.json'));

/**
 * Tests mock `fs`. The library keeps the functions that it found at load, so a mock neither hides a log nor counts its calls.
 * @type {import('esbuild').Plugin}
 */
const unmockedFs = {
  name: 'unmocked-fs',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:fs$/ }, ({ path, namespace }) =>
      namespace === 'file' ? { path, namespace: 'unmocked' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'unmocked' }, () => ({
      contents: "module.exports = Object.create(null, Object.getOwnPropertyDescriptors(require('node:fs')));",
    }));
  },
};

/**
 * Replaces a compiled module. Each name is spelt out, so that an `import` finds it.
 * @param {string} path
 * @param {string} library
 */
function takeExportsFrom(path, library) {
  const lines = [
    "Object.defineProperty(exports, '__esModule', { value: true });",
    `const library = ${library};`,
    ...Object.keys(require(`./${path}`)).map((name) => `exports.${name} = library.${name};`),
  ];
  writeFileSync(path, `${lines.join('\n')}\n`);
}

export async function bundleLibrary() {
  await buildBundle('library', 'src/testing/library.ts', [unmockedFs]);
  takeExportsFrom('dist/index.js', "require('./testing/library.js')");
  takeExportsFrom('dist/testing/library.js', "require('../launch.js').loadLibrary()");
}
