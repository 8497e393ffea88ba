import { expect, test } from 'vitest';
import { jsonParts, jsonText } from '../../src/report/json';

test.each([
  ['short strings', { a: 'x', b: [1, undefined, '##[error]'] }],
  ['strings with NULs', { a: '\0', b: 'x"\0', c: ['\0"', '\\u0000', '"\\u0000'] }],
  ['long strings', { a: '##[x] "𝄞"\n'.repeat(100_000), b: 'y'.repeat(300_000), c: 1 }],
])('JSON in parts is the same text, with %s', (_, value) => {
  expect([...jsonParts(value)].join('')).toBe(jsonText(value));
});
