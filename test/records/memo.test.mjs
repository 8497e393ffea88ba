import { expect, test, vi } from 'vitest';
import { memoised } from '../../src/records/memo';

test('a text that repeats is worked out once, and any number of others still get their own result', () => {
  const compute = vi.fn((text) => text.toUpperCase());
  const upper = memoised(compute);
  expect([upper('a'), upper('a'), compute.mock.calls.length]).toEqual(['A', 'A', 1]);
  const texts = Array.from({ length: 5000 }, (_, index) => `text ${index}`);
  expect(texts.map(upper)).toEqual(texts.map((text) => text.toUpperCase()));
});
