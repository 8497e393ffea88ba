import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anchored, withoutPadding } from '../../../src/policy/rules/regex-source';
import { UserRegex } from '../../../src/policy/rules/user-regex';
import { line } from '../../support/lines.mjs';
import { Project } from '../../support/project.mjs';

test.each([
  ['(?i)TIMEOUT', 'a timeout', 'time out'],
  ['(?P<word>lost) \\d', 'lost 1', 'lost x'],
  ['\\Alost\\z', 'lost', 'Alostz'],
  ['id [[:digit:]]+', 'id 42', 'id d]'],
  ['\\Qa.b(\\E!', 'a.b(!', 'axb(!'],
  ['\\p{Lu}\\p{Ll}+', 'Köln', 'p{lu}'],
  ['(.*) is \\1$', 'x is x', 'x is y'],
  ['C:\\\\App', 'C:\\App', 'C:pp'],
])('the regex %s matches %j and not %j', (text, hit, miss) => {
  const regex = new UserRegex(text, '');
  expect([regex.exec(hit) !== null, regex.exec(miss) !== null]).toEqual([true, false]);
});

test.each([
  ['.*lost.*', 'lost'],
  ['^.*?lost.*$', 'lost'],
  ['(.*)lost', 'lost'],
  ['[\\s\\S]*lost', 'lost'],
  ['.+lost', '.lost'],
  ['(?:.*a|.*b)c', '(?:a|b)c'],
  ['(.*a)+b', '(.*a)+b'],
  ['lost\\.*', 'lost\\.*'],
])('a search for %s runs as %s', (written, run) => {
  expect(withoutPadding(written)).toBe(run);
});

test('a leading .* that must be matched is tied to the start of a line', () => {
  expect(anchored('.*pin=\\d+')).toBe('^.*pin=\\d+');
  expect(new UserRegex('.*pin=\\d+', '', 'replace').replace('a pin=1 b\nc pin=2', '#')).toBe('# b\n#');
});

test('no shortcut changes whether a regex matches', () => {
  const atoms = [
    'a',
    'b',
    'ab',
    '.*',
    '.+',
    '.*?',
    '(',
    '(?:',
    ')',
    '|',
    '?',
    '*',
    '{2}',
    '^',
    '$',
    '\\.',
    '[ab|]',
    '\\1',
    '(?!a)',
  ];
  const source = fc.array(fc.constantFrom(...atoms), { minLength: 1, maxLength: 7 }).map((parts) => parts.join(''));
  const text = fc.string({ unit: fc.constantFrom('a', 'b', '.', '\n'), maxLength: 6 });
  const compiled = (written) => {
    try {
      return new RegExp(written, 'm');
    } catch {
      return undefined;
    }
  };
  fc.assert(
    fc.property(source.filter(compiled), text, (written, subject) => {
      expect(new UserRegex(written, '').exec(subject) !== null).toBe(compiled(written).test(subject));
      expect(new UserRegex(written, '', 'capture').exec(subject)?.[0]).toBe(compiled(written).exec(subject)?.[0]);
    }),
    { seed: 4, numRuns: 5000 },
  );
});

test('a leading .* is no runaway on a very long line', async () => {
  const project = new Project({
    '.logcheck.yml': "allow: [{ regex: '.*[yz]\\d.*' }, { regex: '(.*[yz]a|.*[yz]b)' }]\nredact: '.*[yz]='",
    'app.log': line('ERROR', 'x '.repeat(200_000)),
  });
  expect(await project.report('scan')).toMatchObject({ verdict: 'fail', errors: [] });
});

test('a runaway regex is stopped and named, wherever it stands', async () => {
  const configs = [
    "allow:\n  - regex: '(a+)+$'",
    "expect:\n  - regex: '(a+)+$'",
    "levelPatterns:\n  fatal: '(a+)+$'",
    "files:\n  - { path: app.log, pattern: '(?<level>(a+)+)$' }",
    "streams:\n  stdin: { pattern: '(?<level>(a+)+)$' }",
    // This one would also run away on the rule's own text, when that is put in the report.
    `redact:\n  - '(a+)+$'\nallow: ${'a'.repeat(60)}?`,
    "allow:\n  - regex: '(?:a?|b?){60}\\b'",
  ];
  const log = line('ERROR', `${'a'.repeat(60)}!`);
  const outcomes = await Promise.all(
    configs.map((config) => {
      const streams = config.startsWith('streams');
      const { child, done } = new Project({ '.logcheck.yml': config, 'app.log': log }).spawn(
        streams ? ['scan', '-'] : ['scan'],
      );
      child.stdin.end(streams ? log : undefined);
      return done;
    }),
  );
  const refusal = { code: 2, stderr: expect.stringMatching(/^\.logcheck\.yml:2\S* {2}the regex '.*' ran away/) };
  expect(outcomes).toMatchObject(configs.map(() => refusal));
});

test.each([
  ['deadlock detected|" 5\\d\\d \\d+ "', ['deadlock detected', '" 5']],
  ['[Oo]ut of [Mm]emory', ['Out of Memory']],
  ['(timeout|refused)', ['timeout', 'refused']],
  ['^x (?:lost \\d|gone(?: away)?)+$', ['lost ', 'gone']],
  ['(?<what>panic)s? in (?!safe harbour)', ['panic']],
  ['lost|\\d+', undefined],
  ['(lost)?\\d', undefined],
])('every match of %s holds one of %j', (text, triggers) => {
  expect(new UserRegex(text, '').triggers).toEqual(triggers);
});

test('no match of a generated regex lacks all its triggers', () => {
  const atom = fc.constantFrom('a', 'b', 'ab', '[Aa]', '[ab]', '.', '\\.', '(a|b)', '(ab|)', '(?:ba)', '(?!b)a', '|');
  const piece = fc.tuple(atom, fc.constantFrom('', '', '?', '*', '+', '{2}', '{0,1}'));
  const source = fc.array(piece, { minLength: 1, maxLength: 5 }).map((all) =>
    all
      .flat()
      .join('')
      .replace(/\|[?*+]|\|\{.*?\}/g, '|'),
  );
  fc.assert(
    fc.property(source, fc.stringMatching(/^[abA.]{0,8}$/), (text, line) => {
      const { triggers = [''] } = new UserRegex(text, '');
      return !new RegExp(text).test(line) || triggers.some((own) => line.toLowerCase().includes(own.toLowerCase()));
    }),
    { numRuns: 3000, seed: 1 },
  );
});
