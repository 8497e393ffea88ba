// Builds dist/: the WebAssembly kernel, the library with its types, the command as one file, and the JSON Schema.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { toJsonSchema } from '@valibot/to-json-schema';
import { buildCommand } from './command.mjs';
import { buildKernel } from './kernel.mjs';
import { bundleLibrary } from './library.mjs';

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function buildLibrary() {
  const tsc = join(dirname(require.resolve('typescript/package.json')), require('typescript/package.json').bin.tsc);
  execFileSync(process.execPath, [tsc, '--project', 'tsconfig.build.json'], { stdio: 'inherit' });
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
await bundleLibrary();
execFileSync(process.execPath, ['scripts/warm-up.mjs'], { stdio: 'inherit' });
buildSchema();
