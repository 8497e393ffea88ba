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

/** One file loads far sooner than the hundreds that it is made of. */
async function buildCommand() {
  const { metafile } = await build({
    entryPoints: ['src/cli/process.ts'],
    outfile: 'dist/cli.js',
    bundle: true,
    platform: 'node',
    target: 'node20',
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    logLevel: 'warning',
  });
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
buildSchema();
