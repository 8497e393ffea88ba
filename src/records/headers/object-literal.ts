import { closingQuote } from './tokens';

const TOKEN = /["'`]|(?=[A-Za-z_$])(?<=[{,] ?|\n {1,200})[A-Za-z_$][\w$]{0,80}(?=: )/g;

/** Whether a line is an object as Node or Python print one: like JSON, but with bare keys or single quotes. */
export function isObjectLiteral(line: string): boolean {
  return line.endsWith('}') && /^\{(?: [A-Za-z_$][\w$]{0,80}|'[^']{1,80}'): /.test(line);
}

/** Programs print all sorts of objects, so only one with a message is a record. */
export function holdsMessage(json: string): boolean {
  return /"(?:message|msg|event)": /.test(json);
}

export function literalAsJson(literal: string): string {
  // Node breaks a string with several lines into a sum of strings.
  const text = literal.replace(/\\n['"`] \+\n +['"`]/g, '\\n');
  let json = '';
  let from = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token] = match;
    json += text.slice(from, match.index);
    from = TOKEN.lastIndex;
    if (!'"\'`'.includes(token)) {
      json += `"${token}"`;
      continue;
    }
    const close = closingQuote(text, match.index);
    const inside = text.slice(from, close < 0 ? undefined : close);
    json += `"${token === '"' ? inside : inside.replaceAll('"', '\\"')}"`;
    TOKEN.lastIndex = from = close < 0 ? text.length : close + 1;
  }
  return json + text.slice(from);
}
