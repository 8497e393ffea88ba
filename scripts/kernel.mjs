// Compiles each NAME.as.ts under src/ to NAME.wasm.ts beside it. Those are committed, because the compiler takes
// 100 MB, and the Action builds logcheck at the start of every job.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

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

export async function buildKernels() {
  for (const name of readdirSync('src', { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.as.ts')) continue;
    const source = join('src', name);
    const target = source.replace(/\.as\.ts$/, '.wasm.ts');
    const heading = `// Written by "npm run build" from the AssemblyScript beside it (${digest(source)}).`;
    if (existsSync(target) && readFileSync(target, 'utf8').startsWith(heading)) continue;
    const { default: asc } = await import('assemblyscript/asc');
    const { error, stderr } = await asc.main([source, '--outFile', 'kernel.wasm', ...FLAGS], {
      writeFile: (_, binary) =>
        writeFileSync(
          target,
          `${heading}\nexport const base64: string = '${Buffer.from(binary).toString('base64')}';\n`,
        ),
    });
    if (error) throw new Error(`${source} does not compile:\n${stderr}`);
  }
}
