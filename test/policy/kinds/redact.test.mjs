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
  ["<QueryDict: {'password': ['§']}>", 'fake'],
  ['{"password_confirmation"=>"§", "user"=>"ada"}', 'fake one'],
  ['{\\"client_secret_value\\":\\"§\\"}', 'fake'],
  ["env['API_TOKEN'] = '§'", 'fake'],
  ["{'api_key': b'§'}", 'fake'],
  ['Config { secret: Some("§") }', 'fake'],
  ['Array ( [password] => § )', 'fake'],
  ['["passwd"]=> string(4) "§"', 'fake'],
  ['#{<<"token">> => <<"§">>}', 'fake'],
  ['[{password,"§"}]', 'fake'],
  ['{:password "§"}', 'fake'],
  ['[["name", "ada"], ["password_digest", "§"]]', 'fake'],
  ["['deploy', '--token', '§']", 'fake'],
  ['{"name":"DB_PASSWORD","value":"§"}', 'fake'],
  ['<add key="ApiKey" value="§"/>', 'fake'],
  ['<apiKey>§</apiKey>', 'fake'],
  ['{"user":"ada","pass":"§"}', 'fake'],
  ["{ pw: '§' }", 'fake'],
  ['user: ada, pass: §', 'fake'],
  ['{"cvv":§}', '123'],
  ['SECRET_KEY_OLD=§ set', 'fake'],
  ['user%5Bpassword%5D=§&page=2', 'fake'],
  ['user[password]=§', 'fake'],
  ['api_key: §', 'fake'],
  ['X-Auth-Token: §', 'fake'],
  ['Authorization: ApiKey §', 'fake'],
  ['Cookie: § was sent', 'sid=fake; theme=dark'],
  ['{"cookie":"§"}', 'a=fake'],
  ['clone https://§@git.example.com/x.git', 'fake'],
  ['amqp://shop:§@mq', 'fake/one'],
  ['dial app:§@tcp(db:3306)/shop', 'fa:ke'],
  ['dial app:§@db:5432', 'fake'],
  ['jdbc:oracle:thin:scott/§@db', 'fake'],
  ['https://maps.example.com/v1?key=§&q=x', 'fake'],
  ['https://a.example.com/f?sv=2020&sig=§', 'fa%2Bke'],
  ['/callback?code=§', 'fakefakefake'],
  ['https://hooks.slack.com/services/§ refused', 'TFAKE/BFAKE/fake'],
  ['https://discord.com/api/webhooks/§', '1/fake'],
  ['https://api.telegram.org/bot§', '1:fake/sendMessage'],
  ["CREATE USER ada IDENTIFIED BY '§'", 'fake'],
  ["ALTER ROLE ada WITH PASSWORD '§'", 'fake'],
  ['INSERT INTO users (name, password) VALUES (§)', "'ada', 'fa)ke'"],
  ['mysql -u root -p§ shop', 'fake'],
  ['curl -u ada:§ https://x', 'fake'],
  ['sshpass -p § ssh db', 'fake'],
  ['redis-cli -h db -a § ping', 'fake'],
  ['deploy --client-secret § --now', 'fake'],
  ['&{Name:ada Token:§}', 'fake'],
  ['map[X-Api-Key:[§]]', 'fake'],
  ['{ password: `§` }', 'fake'],
  ['{"secret": {"value": "§"}}', 'fake'],
  ['accessToken: §', 'fake'],
  ['{"userPass":"§"}', 'fake'],
  ['STRIPE_KEY=§', 'fakefakefake1'],
  ['Cookie: §', 'a="fake"; b=fake'],
  ['Authorization: Digest §', 'username="ada", response="fake"'],
  ["[(b'x-api-key', b'§')]", 'fake'],
  ['smtp://[redacted]@example.com:§@mail', 'fake'],
  ['https://§:@api.example.com/a', 'fake'],
  ['dial root:§@db/shop', 'fake'],
  ['webhook_url=https://example.com/§', 'x/fake'],
  ["SET PASSWORD FOR 'ada'@'%' = '§'", 'fake'],
  ["WHERE `api_token` like '§'", 'fake'],
  ['Key (api_key)=(§) already exists', 'fake'],
  ["['mysql', '-u', 'root', '-p§']", 'fake'],
  ['keytool -storepass §', 'fake'],
  ['Incorrect API key provided: §.', 'fake1'],
  ['&quot;password&quot;:&quot;§&quot;', 'fake'],
  ['%22password%22%3A%22§%22', 'fake'],
  [String.raw`{\\\"password\\\":\\\"§\\\"}`, 'fake'],
  ['s:8:"password";s:4:"§";', 'fake'],
  ['<Cookie § for example.com/>', 'id=fake'],
  ["curl -b '§' https://example.com", 'id=fake'],
  ["['docker', 'login', '-p', '§']", 'fake'],
  ['npm config set //example.com/:_authToken §', 'fake'],
  ['where token IN (§)', "'fake', 'other'"],
  ["select crypt('§', salt)", 'fake'],
  ['GET /reset-password/§', 'fake1fake2fake3fake4fake5'],
  ['next=https%3A%2F%2Fada%3A§%40db%2F', 'fake'],
  ['<password><![CDATA[§]]></password>', 'fake'],
  ['name="password"\r\n\r\n§\r\n--boundary', 'fake'],
  ['{"user[password]":"§"}', 'fake'],
  ['{"password.new":"§"}', 'fake'],
  ['{"api key":"§"}', 'fake'],
  ['{"redisPass":"§"}', 'fake'],
  ['X-Hub-Signature-256: §', 'sha256=fake'],
  ['Authorization: AWS §', 'fake:fake'],
  ['cannot open ada/§@//db:1521/shop', 'fake'],
  ["Field error on field 'password': rejected value [§]; codes", 'fa]ke'],
  ["password\n  Too short [type=string_too_short, input_value='§', input_type=str]", 'fake'],
  ['{propertyPath=password, invalidValue=§}', 'fake'],
  ['{"loc":["body","password"],"msg":"short","input":"§"}', 'fake'],
  ['{"value":"§","msg":"short","path":"password"}', 'fake'],
  ['[SQL: INSERT INTO users (name, password) VALUES (?, ?)]\n[parameters: (§)]', "'ada', 'fake'"],
  ["command: { name: 'auth', args: [ § ] }", "'fake'"],
  ['Map(password -> §)', 'fake'],
  ['<property name="password">§</property>', 'fake'],
  ['{"bearer":"§"}', 'fake'],
  ["password '§' is wrong", 'fake'],
  ["['curl', '-u', 'ada:§']", 'fake'],
  ['smbclient -U ada%§ //files/a', 'fake'],
  ['openssl enc -k §', 'fake'],
  ['§\n-----END PRIVATE KEY-----', 'Fake+1/z'.repeat(8)],
  ['hash $2b$§', `12$${'x'.repeat(53)}`],
  ['key § refused', `whsec_${'x'.repeat(24)}`],
])('in %j the secret is masked and the rest is kept', (frame, secret) => {
  const masked = frame.replace('§', '[redacted]');
  expect(redact(frame.replace('§', secret))).toBe(masked);
  expect(redact(masked)).toBe(masked);
});

test('every member of a list or an object under a secret key is masked', () => {
  expect(redact(`{"tokens":["a","b"]} cookies={'x': 'c', 'y': 'd'} Pwd={e f};`)).not.toMatch(/\b[a-f]\b/);
});

test('a secret in a wrapper is masked', () => {
  expect(redact(`Config { password: Some("fake") } Settings(token=SecretStr('fake'))`)).not.toContain('fake');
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
  '{"bypass":"cache"}',
  'auth.token.refresh: failed',
  'GET /invitations/3f2b8c1e-9d4a-4f6b-8a21-77c0de55ab10',
  'refreshToken: revoked',
  'refreshToken: request timed out',
  'TokenBucket::refill',
  'cache_key=orders',
  'token endpoint is down',
  'Missing credential: github',
  'http://db:5432/shop',
  'K\\u00f6ln',
  'TokenExpiredError: jwt expired',
  "InvalidTokenException: 'revoked'",
  '{"token_type":"mac","max_tokens":5,"password_error":"too short"}',
  'tests: 5, pass: 3, fail: 0',
  "missing fields ['name', 'password', 'email']",
  'ssh://git@example.com/x.git',
  'from:ada@example.com',
  'http://db:5432/a@b',
  'author="ada" compass=north',
  'mysql -P 3306, mkdir -p build, docker run -u 1000:1000',
  '/status?code=500',
  'the --client-secret option is required',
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
