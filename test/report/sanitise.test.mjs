import fc from 'fast-check';
import { expect, test } from 'vitest';
import { REPORT_FORMATS } from '../../src/report/formats';
import { printable, printableJson } from '../../src/report/sanitise';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const MARKERS = '##[error]a ##VSO[task.complete]b ##teamcity[buildStatus] #\u200b#[c]';
const AWKWARD = `::error::x ${MARKERS} \x1b]0;title\x07 \x08 \u202e \r::warning::y <script>`;

function expectInert(text) {
  const visible = text.replace(/\p{Cf}/gu, (char) => (char === '\u202e' ? '\0' : ''));
  expect(visible).not.toMatch(/##(?:vso|teamcity)?\[/i);
  expect(visible).not.toMatch(/^\s*::/m);
  expect(visible).not.toMatch(/[^\P{Cc}\n\t]/u);
}

async function awkwardProject() {
  const name = process.platform === 'win32' ? '##[error]a.log' : `${AWKWARD}\n::x::.log`;
  const project = new Project({ [name]: '' });
  await project.cli(['start', name]);
  await project.cli(['mark', `${AWKWARD}\n::notice::z`]);
  project.append(name, `${line('ERROR', `lost ${AWKWARD}`)}  ::notice::d\n`);
  project.append(
    name,
    `${JSON.stringify({ level: 'error', msg: AWKWARD, logger: AWKWARD, err: { type: AWKWARD } })}\n`,
  );
  return { project, name };
}

test.each(REPORT_FORMATS)('in the %s report, log text, file names and scope names are only text', async (format) => {
  const { project } = await awkwardProject();
  for (const terminal of [{}, { isTTY: true, columns: 41 }]) {
    const { code, stdout } = await project.cli(`verify --no-color --format ${format}`, { terminal });
    expect(code).toBe(1);
    expectInert(stdout);
  }
});

test('explain, init, baseline and errors print only text, and a baseline holds only text', async () => {
  const { project, name } = await awkwardProject();
  const commands = [
    ['explain', name],
    ['explain', name, '--format=json'],
    ['baseline'],
    ['init'],
    ['scan', `${name}x`],
  ];
  for (const args of commands) {
    const { stdout, stderr } = await project.cli([...args, '--no-color'], { terminal: { isTTY: true, columns: 64 } });
    expect(stdout + stderr).not.toBe('');
    expectInert(stdout + stderr);
  }
  expectInert(project.read('.logcheck-baseline.yml'));
});

test('the only workflow commands under GitHub Actions are the annotations', async () => {
  const { project } = await awkwardProject();
  const { groups } = await project.report('verify');
  const { stdout } = await project.cli('verify', { env: { GITHUB_ACTIONS: 'true' } });
  expect(stdout.match(/^::error /gm)).toHaveLength(groups.length);
  expectInert(stdout.replace(/^::error /gm, ''));
});

test('any text is made inert, and JSON keeps its meaning', () => {
  const unit = fc.constantFrom(
    '#',
    '##',
    '[',
    'vso',
    'TeamCity',
    ':',
    '::',
    ' ',
    '\n',
    '\r',
    '\u200b',
    '\x1b',
    '\x9b',
    '\\',
    '\ud800',
  );
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      const json = printableJson(JSON.stringify(text));
      expectInert(printable(text));
      expectInert(json);
      expect(JSON.parse(json)).toBe(text);
    }),
    { seed: 6, numRuns: 2000 },
  );
});
