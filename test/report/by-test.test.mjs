import { expect, test } from 'vitest';
import { junit } from '../sources/test-reports/reports.mjs';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const project = () =>
  new Project({
    'a.log': line('ERROR', 'late'),
    'r.xml': junit({ a: 'ERROR lost 1\nERROR lost 2\nFATAL dead', b: 'INFO up', 'c &lt;b&gt;': 'ERROR lost 3' }),
  });
const scan = async (flags) => (await project().cli(`scan a.log r.xml --by-test ${flags}`.trim())).stdout;

test('the text report lists each guilty test with its kinds, and then what lies outside any', async () => {
  expect((await scan('')).match(/^(?:●|\w+\.\w+:).*/gm)).toEqual([
    '● Pay > a · 3 problems',
    'r.xml:3  error  ×2',
    'r.xml:5  fatal',
    '● Pay > c <b> · 1 problem',
    'r.xml:7  error',
    '● Outside any test · 1 problem',
    'a.log:1  error',
  ]);
});

test.each(['', '--max-findings 1'])('JUnit has a failing case for each guilty test %s', async (flag) => {
  const xml = await scan(`--format junit ${flag}`);
  expect([...xml.matchAll(/<testcase [^>]*? name="([^"]*)"[^>]*><failure/g)].map(([, name]) => name)).toEqual([
    'Pay &#62; a',
    'Pay &#62; c &#60;b&#62;',
    'Outside any test',
  ]);
  expect(xml).toContain('tests="3" failures="3"');
  expect(xml).toContain('lost 3');
});

test('Markdown and HTML have a heading for each, which is only text', async () => {
  expect(await scan('--format markdown')).toContain('### ` Pay > c <b> `: 1 problem');
  expect(await scan('--format html')).toContain('<h3>Pay &#62; c &#60;b&#62; <span');
});

test('JSON counts every guilty test, however few findings are listed, and a merge adds them up', async () => {
  const shards = project();
  for (const name of ['1', '2']) await shards.cli(`scan r.xml --max-findings 0 --report json=${name}.json`);
  expect((await shards.report('merge 1.json 2.json')).tests).toEqual([
    { name: 'Pay > a', count: 6, source: 'r.xml', line: 3, level: 'error', message: 'lost 1' },
    { name: 'Pay > c <b>', count: 2, source: 'r.xml', line: 7, level: 'error', message: 'lost 3' },
  ]);
});
