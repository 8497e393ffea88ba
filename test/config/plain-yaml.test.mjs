import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { SettingsDocument } from '../../src/config/document';
import { readPlainYaml } from '../../src/config/plain-yaml';
import { Project, REPOSITORY } from '../support/project.mjs';

const EXAMPLE = readFileSync(join(REPOSITORY, '.logcheck.yml.example'), 'utf8');
const RUNS = Number(process.env.YAML_RUNS ?? 1000);

function* pathsIn(value, path = []) {
  yield path;
  if (typeof value !== 'object') return;
  yield [...path, 'absent'];
  for (const [key, inner] of Object.entries(value)) yield* pathsIn(inner, [...path, Array.isArray(value) ? +key : key]);
}

/** Gives whether the text was plain. */
function expectToAgree(project, text) {
  const plain = readPlainYaml(text);
  // The full parser respells levels, where the schema refuses what the plain one leaves as it is.
  if (!plain || Object.keys(plain.value.levelPatterns ?? {}).some((key) => !/^(?:error|\d+)$/.test(key))) return false;
  project.write('c.yml', text);
  const document = new SettingsDocument(project.path('c.yml'), 'c');
  expect(plain.value).toEqual(document.parse(v.any()));
  const paths = [...pathsIn(plain.value)];
  expect(paths.map((path) => `c:${plain.lineOf(path)}`)).toEqual(paths.map((path) => document.location(path)));
  return true;
}

test.each([
  ['the example config', EXAMPLE],
  ['CRLF', EXAMPLE.replaceAll('\n', '\r\n')],
  ['a baseline', readFileSync(join(REPOSITORY, 'fixtures/version-1/baseline.yml'), 'utf8')],
  ['a list that is not indented', 'allow:\n- Köln\n- max: 3\n  files: [a, "b", ]\nfailOn: warn'],
  ['only a comment', '# nothing\n'],
])('%s is read without the full parser, to the same values and lines', (_, text) => {
  expect(expectToAgree(new Project(), text)).toBe(true);
});

const piece = fc.constantFrom(
  ...' \n\t:-#"\'\\[]{},*&!|>?~%@`a1é\u00a0',
  ': ',
  '- ',
  ' #',
  '\n  ',
  'null',
  'max: ',
  '<<',
);

test('whatever slip is made in a config, the plain reader agrees with the full parser or gives way', () => {
  const project = new Project();
  const start = fc.constantFrom(...EXAMPLE.replace(/^ *#.*\n/gm, '').split('\n\n'));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), piece), { minLength: 1, maxLength: 3 });
  const edited = (text, [place, cut, added]) =>
    text.slice(0, place % (text.length + 1)) + added + text.slice((place % (text.length + 1)) + cut);
  const agrees = (text, slips) => void expectToAgree(project, slips.reduce(edited, text));
  fc.assert(fc.property(start, edits, agrees), { numRuns: RUNS, seed: 1 });
});

test('whatever text a rule holds, the plain reader agrees with the full parser or gives way', () => {
  const project = new Project();
  const forms = [
    (text) => stringify({ allow: [{ contains: text }, text] }, { lineWidth: 0 }),
    (text) => `allow:\n  - ${text}\n`,
    (text) => `allow: [{ contains: ${text} }, a${text}]\n`,
    (text) => `allow:\n  contains: a${text}\n  regex: '${text}'\n  id: "${text}"`,
  ];
  const agrees = (form, text) => void expectToAgree(project, form(text));
  fc.assert(fc.property(fc.constantFrom(...forms), fc.string({ unit: piece, maxLength: 5 }), agrees), {
    numRuns: RUNS,
    seed: 1,
  });
});
