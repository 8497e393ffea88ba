// Bundles the command into dist/. It needs only esbuild and the runtime dependencies, so the Action can afford it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/**
 * Commander loads child_process for a feature that is not used here, and that takes a tenth of Node's own start-up.
 * @type {import('esbuild').Plugin}
 */
const lazyChildProcess = {
  name: 'lazy-child-process',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /node_modules.commander/.test(importer) ? { path, namespace: 'lazy' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, name) => process.getBuiltinModule('${path}')[name] });`,
    }));
  },
};

/** One file loads far sooner than the hundreds that it is made of. */
export async function buildCommand() {
  const { metafile } = await build({
    entryPoints: { cli: 'src/cli/process.ts', launch: 'src/cli/launch.ts' },
    outdir: 'dist',
    alias: { '#kernel': './src/records/fast/kernel/scan.wasm.ts' },
    plugins: [lazyChildProcess],
    legalComments: 'none',
    bundle: true,
    platform: 'node',
    target: 'node20',
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    metafile: true,
    logLevel: 'warning',
  });
  // The launcher reads the bundle a byte a character, which is quickest. esbuild escapes all but the text of regexes.
  const escaped = (/** @type {string} */ char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync('dist/cli.js', readFileSync('dist/cli.js', 'utf8').replace(/[\u0080-\uffff]/g, escaped));
  const folders = new Set(
    Object.keys(metafile.inputs).flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const licences = [...folders].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return `${name}\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : license}\n`;
  });
  writeFileSync('dist/cli.licenses.txt', `cli.js includes these packages.\n\n${licences.join('\n---\n\n')}`);
}
