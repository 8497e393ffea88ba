import type { Fields, Header } from './header';
import { closingQuote } from './tokens';

const ESCAPES: Readonly<Record<string, string | undefined>> = { n: '\n', t: '\t', r: '' };

export function undoEscapes(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (_, code: string | undefined, char: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[char] ?? char),
  );
}

export function undoSyslogEscapes(text: string): string {
  return text.replaceAll('#012', '\n').replaceAll('#011', '\t');
}

export function logfmtFields({ line, levelEnd, timestamp }: Header): Fields {
  const pairs = new Map<string, string>();
  const key = /(?<![^\s[])([\w.@-]{1,80})=/g;
  for (let match = key.exec(line); match; match = key.exec(line)) {
    const start = key.lastIndex;
    const quoted = line[start] === '"' || line[start] === "'";
    const found = quoted ? closingQuote(line, start) : line.indexOf(' ', start);
    const end = found < 0 ? line.length : found;
    const name = match[1] as string;
    if (!pairs.has(name)) pairs.set(name, quoted ? undoEscapes(line.slice(start + 1, end)) : line.slice(start, end));
    key.lastIndex = end;
  }
  const first = (...names: string[]) => names.map((name) => pairs.get(name)).find((value) => value);
  return {
    message: first('msg', 'message', 'event', 'desc', 'err', 'error') ?? line.slice(levelEnd).replace(/^[\]\s]+/, ''),
    logger: first('logger', 'component', 'module', 'target'),
    timestamp: first('time', 'ts', 't', 'timestamp') ?? timestamp,
    decoded: line.includes('\\') ? [...pairs.values()].join('\n') : undefined,
  };
}
