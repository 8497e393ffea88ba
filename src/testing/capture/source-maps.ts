import { existsSync, readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { CallSite } from '../../policy/finding';

const COMMENT = '//# sourceMappingURL=';

const maps = new Map<string, { map: SourceMap; base: URL } | undefined>();

function mapOf(file: string): { map: SourceMap; base: URL } | undefined {
  const code = readFileSync(file, 'utf8');
  const at = code.lastIndexOf(`\n${COMMENT}`);
  if (at < 0) return undefined;
  const reference = /\S*/.exec(code.slice(at + COMMENT.length + 1))?.[0] ?? '';
  const isInline = reference.startsWith('data:');
  const url = isInline ? pathToFileURL(file) : new URL(reference, pathToFileURL(file));
  const text = isInline ? Buffer.from(reference.slice(reference.indexOf(',') + 1), 'base64') : readFileSync(url);
  const payload = JSON.parse(text.toString());
  const base = payload.sourceRoot ? new URL(payload.sourceRoot.replace(/\/?$/, '/'), url) : url;
  return { map: new SourceMap(payload), base };
}

/** Runners map the code that they compile. This maps code that was built before, if its source is here. */
export function originalPlace({ file, line, column = 1 }: CallSite): CallSite | undefined {
  try {
    if (!maps.has(file)) maps.set(file, undefined).set(file, mapOf(file));
    const { map, base } = maps.get(file) ?? {};
    const entry = map?.findEntry(line - 1, column - 1);
    if (!entry || !('originalSource' in entry) || entry.generatedLine !== line - 1) return undefined;
    const source = fileURLToPath(new URL(entry.originalSource, base));
    return existsSync(source)
      ? { file: source, line: entry.originalLine + 1, column: entry.originalColumn + 1 }
      : undefined;
  } catch {
    // With no map that can be read, the built file is the best place to name.
    return undefined;
  }
}
