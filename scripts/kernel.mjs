// Compiles the sieve's kernel to scan.wasm.ts beside its source. That is committed, because the compiler takes
// 100 MB, and the Action builds logcheck at the start of every job.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SOURCE = 'src/sieve/scan.as.ts';
const TARGET = 'src/sieve/scan.wasm.ts';
const FLAGS = ['-O3', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--importMemory', '--noExportMemory'];

/**
 * A hash of a source file and of those that it imports.
 * @param {string} path
 * @returns {string}
 */
function digest(path) {
  const text = readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
  const imported = [...text.matchAll(/ from '(\.[^']+)'/g)].map(([, name]) => digest(join(path, '..', `${name}.ts`)));
  return createHash('sha256')
    .update([text, ...imported, ...FLAGS].join('\0'))
    .digest('hex')
    .slice(0, 16);
}

export async function buildKernel() {
  const heading = `// Written by "npm run build" from the AssemblyScript beside it (${digest(SOURCE)}).`;
  if (existsSync(TARGET) && readFileSync(TARGET, 'utf8').startsWith(heading)) return;
  const { default: asc } = await import('assemblyscript/asc');
  const { error, stderr } = await asc.main([SOURCE, '--outFile', 'kernel.wasm', ...FLAGS], {
    writeFile: (_, binary) =>
      writeFileSync(TARGET, `${heading}\nexport const base64: string = '${Buffer.from(binary).toString('base64')}';\n`),
  });
  if (error) throw new Error(`${SOURCE} does not compile:\n${stderr}`);
}
