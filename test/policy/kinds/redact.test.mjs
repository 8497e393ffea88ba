import { expect, test } from 'vitest';
import { Redactor } from '../../../src/policy/kinds/redact';
import { REPORT_FORMATS } from '../../../src/report/formats';
import { line } from '../../support/lines.mjs';
import { Project } from '../../support/project.mjs';

const redact = (text) => new Redactor().redact(text);

test.each([
  ['postgres://shop:§@db/shop', 'fake:one@two'],
  ['redis://:§@cache', 'fake'],
  ['amqp:\\/\\/shop:§@mq', 'fake'],
  ['Authorization: Basic §', 'ZmFrZTpmYWtl'],
  ['sent Bearer § twice', 'fakefake'],
  ['login password=§ user=ada', 'fake'],
  ['DB_PASSWORD=§', 'fake&more'],
  ['db_pass=§', 'fake'],
  ['/login?api_key=§&page=2', 'fake'],
  ['invalid token=§', 'fake'],
  ['Invalid token: §', 'fake123'],
  ['password: §, user: ada', 'fake.one'],
  ['password = §', 'fake'],
  ['{"password":"§","user":"ada"}', 'fake \\" one'],
  ['{"msg":"{\\"secret\\":\\"§\\"}"}', 'fake'],
  ["{'token': '§'}", 'fake one'],
  [':password=>"§"', 'fake'],
  ['mysql --password § -h db', 'fake'],
  ['<password>§</password>', 'fake'],
  ['key § refused', `AKIA${'X'.repeat(16)}`],
  ['key § refused', `ghp_${'x'.repeat(36)}`],
  ['key § refused', `sk_live_${'x'.repeat(24)}`],
  ['key § refused', `xoxb-${'0'.repeat(12)}`],
  ['key § refused', `eyJ${'x'.repeat(9)}.${'y'.repeat(9)}.zzz`],
  [`-----BEGIN ${'PRIVATE'} KEY-----§-----END`, '\nZmFrZQ==\n'],
])('in %j the secret is masked and the rest is kept', (frame, secret) => {
  const masked = frame.replace('§', '[redacted]');
  expect(redact(frame.replace('§', secret))).toBe(masked);
  expect(redact(masked)).toBe(masked);
});

test('JSON escapes do not hide a secret', () => {
  expect(redact('K\\u00f6ln password\\u003df\\u00e4ke \\u0041')).toBe('K\\u00f6ln password\\u003d[redacted] \\u0041');
});

test.each([
  'password authentication failed for user "root"',
  'password: must not be blank',
  'Bearer token missing',
  'Unexpected token: "}"',
  'token: expired',
  'bypass=true',
  'http://db:5432/shop',
  'K\\u00f6ln',
])('%j holds no secret', (text) => {
  expect(redact(text)).toBe(text);
});

const SECRET = 'notreal';
const FILES = {
  '.logcheck.yml': `redact: 'card-\\w+'\nallow:\n  - { contains: "login password=${SECRET} was refused", reason: card-${SECRET} }`,
  'a.log': [
    line('ERROR', `login password=${SECRET} refused`, `card-${SECRET}`),
    line('ERROR', `card-${SECRET}`),
    line('ERROR', `${'x '.repeat(990)}db://u:${SECRET.repeat(9)}@h`),
    `{"level":"error","msg":"sent","url":"db://u:${SECRET}@h","err":{"type":"card-${SECRET}"}}\n`,
  ].join(''),
};

test.each([
  ...REPORT_FORMATS.map((format) => `scan --format ${format}`),
  'explain a.log',
  'explain a.log --format json',
])('"%s" shows no secret, nor do its annotations and summary', async (args) => {
  const project = new Project({ ...FILES, 'summary.md': '' });
  const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: project.path('summary.md') };
  const { stdout, stderr } = await project.cli(args, { env });
  expect(stdout).toContain('[redacted]');
  expect(stdout + stderr + project.read('summary.md')).not.toContain(SECRET);
});

test('a baseline holds no secret, and still excuses the records when the secret changes', async () => {
  const project = new Project(FILES);
  await project.cli('baseline a.log');
  expect(project.read('.logcheck-baseline.yml')).not.toContain(SECRET);
  project.write('a.log', FILES['a.log'].replaceAll(SECRET, 'another'));
  expect(await project.messages('scan')).toEqual([]);
});

test('rules match the original text', async () => {
  const project = new Project({ 'a.log': line('ERROR', 'password=fake-one') + line('ERROR', 'x password=fake-two') });
  expect(await project.messages('scan --allow fake-one --allow redacted')).toEqual(['x password=[redacted]']);
});
