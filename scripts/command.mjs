// Bundles the command into dist/. It needs only esbuild and the runtime dependencies, so the Action can afford it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/** Every start pays for the size of the bundle, so packages that few commands use lie beside it. */
const SEPARATE = ['chokidar', 'cross-spawn', 'sax', 'yaml'];

/**
 * Modules that are imported at every start and seldom used. Commander imports child_process for a feature that is not
 * used here, and that alone takes a tenth of Node's own start-up.
 * @param {string} path
 * @param {string} importer
 */
const isSeldomUsed = (path, importer) =>
  path === 'yaml' || (path === 'node:child_process' && /node_modules.commander/.test(importer));

/** @type {import('esbuild').Plugin} */
const loadLate = {
  name: 'load-late',
  setup(bundler) {
    bundler.onResolve({ filter: /^[a-z]/ }, ({ path, importer, namespace }) => {
      if (namespace === 'file' && isSeldomUsed(path, importer)) return { path, namespace: 'at-first-use' };
      return SEPARATE.includes(path) ? { path: `./packages/${path}.js`, external: true } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: 'at-first-use' }, async ({ path }) => ({
      contents: `let real;
        for (const name of ${JSON.stringify(Object.keys(await import(path)))})
          Object.defineProperty(exports, name, { enumerable: true, get: () => (real ??= require('${path}'))[name] });`,
    }));
  },
};

/** @satisfies {import('esbuild').BuildOptions} */
const BUNDLING = {
  legalComments: 'none',
  bundle: true,
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  metafile: true,
  logLevel: 'warning',
};

/**
 * esbuild names modules by their real paths, which lead outside the project where node_modules is a link.
 * @param {string} path
 */
const readBundle = (path) => readFileSync(path, 'utf8').replace(/"\.\.\/[^"]*?node_modules\//g, '"node_modules/');

/**
 * One file loads far sooner than the hundreds that it is made of.
 * @param {string} name
 * @param {string} entry
 * @param {import('esbuild').Plugin[]} [plugins]
 */
export async function buildBundle(name, entry, plugins = []) {
  const result = await build({
    ...BUNDLING,
    entryPoints: { [name]: entry },
    outdir: 'dist',
    plugins: [...plugins, loadLate],
    // As a module it runs itself. As a script it gives the launcher a function, with no copy of its text to wrap.
    banner: {
      js: '(run => typeof arguments === "undefined" ? run : run(module, require, __dirname))(function (module, require, __dirname) {"use strict";',
    },
    footer: { js: '})' },
  });
  // The launcher reads the bundle a byte a character, which is quickest. esbuild escapes all but the text of regexes.
  const escaped = (/** @type {string} */ char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(`dist/${name}.js`, readBundle(`dist/${name}.js`).replace(/[\u0080-\uffff]/g, escaped));
  return result;
}

export async function buildCommand() {
  const results = await Promise.all([
    build({ ...BUNDLING, entryPoints: ['src/cli/launch.ts'], outdir: 'dist' }),
    build({ ...BUNDLING, entryPoints: SEPARATE.map((name) => ({ in: name, out: name })), outdir: 'dist/packages' }),
    buildBundle('cli', 'src/cli/process.ts'),
  ]);
  for (const path of SEPARATE.map((name) => `dist/packages/${name}.js`)) writeFileSync(path, readBundle(path));
  const folders = new Set(
    results
      .flatMap(({ metafile }) => Object.keys(metafile.inputs))
      .flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const licences = [...folders].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return `${name}\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : license}\n`;
  });
  writeFileSync(
    'dist/cli.licenses.txt',
    `cli.js, library.js and packages/ include these packages.\n\n${licences.join('\n---\n\n')}`,
  );
}
