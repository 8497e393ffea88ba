// Builds dist/: the WebAssembly kernel, the library with its types, the command as one file, and the JSON Schema.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { toJsonSchema } from '@valibot/to-json-schema';
import asc from 'assemblyscript/asc';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

async function buildKernel() {
  const flags = ['-O3', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--importMemory', '--noExportMemory'];
  const { error, stderr } = await asc.main(
    ['src/records/fast/kernel/scan.as.ts', '--outFile', 'kernel.wasm', ...flags],
    {
      writeFile: (_, binary) =>
        writeFileSync('dist/kernel.js', `exports.base64 = '${Buffer.from(binary).toString('base64')}';\n`),
    },
  );
  if (error) throw new Error(`The kernel does not compile:\n${stderr}`);
}

function buildLibrary() {
  const tsc = join(dirname(require.resolve('typescript/package.json')), require('typescript/package.json').bin.tsc);
  execFileSync(process.execPath, [tsc, '--project', 'tsconfig.build.json'], { stdio: 'inherit' });
}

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
async function buildCommand() {
  const { metafile } = await build({
    entryPoints: { cli: 'src/cli/process.ts', launch: 'src/cli/launch.ts' },
    outdir: 'dist',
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

function buildSchema() {
  const { configSchema, FORMS } = require(join(process.cwd(), 'dist/config/schema.js'));
  /** @type {(schema: any) => import('@valibot/to-json-schema').JsonSchema} */
  const convert = (schema) => toJsonSchema(schema, { errorMode: 'ignore', overrideSchema });
  /** @type {NonNullable<import('@valibot/to-json-schema').ConversionConfig['overrideSchema']>} */
  const overrideSchema = ({ valibotSchema }) => {
    const forms = FORMS.get(valibotSchema)?.map((/** @type {unknown} */ form) => ({
      ...convert(form),
      $schema: undefined,
    }));
    return forms && { anyOf: forms };
  };
  writeFileSync(
    'dist/schema.json',
    `${JSON.stringify({ title: '.logcheck.yml', ...convert(configSchema) }, undefined, 2)}\n`,
  );
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
await buildKernel();
buildLibrary();
await buildCommand();
execFileSync(process.execPath, ['scripts/warm-up.mjs'], { stdio: 'inherit' });
buildSchema();
