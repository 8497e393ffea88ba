import fc from 'fast-check';

const TOKEN = /\\.|\[(?:\\.|[^\]\\])*\]|\(\?(?:<?[=!]|<\w+>)|\{\d+,\d+\}\??|[*+]\?|./g;
const PLAIN = { '\\s': ' ', '\\b': '', '^': '', $: '', '*?': '*', '+?': '+' };

/** The pattern in the few forms that fast-check knows. What a lookaround asks for is written out. */
function plain({ source }) {
  const open = [];
  let text = '';
  for (const token of source.match(TOKEN)) {
    const least = /^\{(\d+),\d\d/.exec(token)?.[1];
    if (token[0] === '(') open.push(token.endsWith('!') ? text.length : undefined);
    if (token.startsWith('(?')) text += '(';
    else text += least ? `{${least},${Number(least) + 6}}` : (PLAIN[token] ?? token.replace(/\}\?$/, '}'));
    if (token === ')') text = text.slice(0, open.pop());
  }
  return new RegExp(`^(?:${text})$`);
}

/** Up to so many printable lines that a table's pattern matches, from all its alternatives. */
export function linesMatching(pattern, numRuns, seed) {
  const lines = fc.sample(fc.stringMatching(plain(pattern), { size: 'xsmall' }), { numRuns, seed });
  return [...new Set(lines)].filter((line) => /^[\t -~\u0100-\u2fff]*$/.test(line) && pattern.test(line));
}
