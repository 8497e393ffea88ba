import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Redactor } from '../../../src/policy/kinds/redact';
import { formerTemplateOf, templateOf } from '../../../src/policy/kinds/template';
import { Templates } from '../../../src/policy/kinds/templates';
import { PAGES } from '../../docs/pages.mjs';
import { line, TRACE } from '../../support/lines.mjs';
import { Project } from '../../support/project.mjs';

// Baselines hold templates and fingerprints are made of them, so a change to a row here breaks people's files.
test.each([
  '4711',
  '-3.5',
  '1,234,567',
  '0x7ffe12ab',
  'user42',
  '3f2b8c1e-9d4a-4f6b-8a21-77c0de55ab10',
  'abcdefab-cdef-abcd-efab-cdefabcdefab',
  'da39a3ee5e6b4b0d3255bfef95601890afd80709',
  '01ARZ3NDEKTSV4RRFFQ69G5FAV',
  'V1StGXR8_Z5jdHi6B-myT',
  '10.0.0.8:4312',
  '2001:db8::ff00:42:8329',
  '::1',
  '00:1A:2B:FF:AA:BB',
  'ada@example.com',
  '2026-01-05T10:00:01.120+01:00',
  '2026-01-05 10:00:01 CEST',
  'Mon, 05 Jan 2026 10:00:01 GMT',
  'Monday, January 5, 2026',
  '05/Jan/2026:10:00:01 +0000',
  '9:30 PM',
  '250ms',
  '1m30.5s',
  '12µs',
  '/tmp/pytest-of-ci/upload',
  '/private/var/folders/zz/abc/T/x',
  '/home/runner/work/_temp/abc',
  'C:\\Users\\Build Agent\\AppData\\Local\\Temp\\abc.tmp',
])('%s is a value', (value) => {
  for (const template of [templateOf, formerTemplateOf])
    expect(template(`failed with ${value} again`)).toBe('failed with <*> again');
});

test.each([
  'api.example.com',
  'db-a.internal:5432',
  'ci-7.eu-west.example.co.uk',
  'edge.shop.io',
  'shop.dev:443',
  'localhost:8080',
  '1.5 MB',
  '512 bytes',
  '2048 bytes (2 KiB)',
  '<1 sec',
  'ffffffff',
  '12:AB:34:CD:EF:56:78:90:AB',
  '3 1 4 1 5',
  'api.example.com, cdn.example.org',
])('%s is a value too', (value) => {
  expect(templateOf(`failed with ${value} again`)).toBe('failed with <*> again');
});

test.each([
  ['lost blk_-17 and blk_17', 'lost blk_<*> and blk_<*>'],
  ['GET https://payments/v1/cart?user=ada&x=y failed', 'GET https://<*>/cart?<*> failed'],
  ['GET /search?q=shoes: timeout', 'GET /search?<*>: timeout'],
  ['refused host=mars user=ada', 'refused host=<*> user=ada'],
  ['getaddrinfo ENOTFOUND shop.test', 'getaddrinfo ENOTFOUND <*>'],
  ['cannot read /home/ada/.config/shop', 'cannot read /home/<*>/.config/shop'],
  ['dropping job-1 job-22 job-3 now', 'dropping job-<*> now'],
  ["no rows for ['a1', 'b2'] or [4 5]", "no rows for ['<*>'] or [<*>]"],
  ['pod backup-28391-xkqzp died', 'pod backup-<*> died'],
  ['due Mon Jan 05 2026 10:00:01 GMT+0100 (Central European Standard Time)', 'due <*>'],
  ['Pay$MockitoMock$aBcDeFgH is closed', 'Pay$MockitoMock$<*> is closed'],
  ["[type=missing, input_value={'a': 'b'}, input_type=dict]", '[type=missing, input_value=<*>, input_type=dict]'],
  ["field 'name': rejected value [ann]; too short", "field 'name': rejected value [<*>]; too short"],
  ['Failing row contains (1, ann, null).', 'Failing row contains (<*>).'],
  ['no rows for (4,)', 'no rows for (<*>)'],
  ['attempt_17_m_4 died', 'attempt_<*> died'],
  ['[3f2b8c1e-9d4a-4f6b-8a21-77c0de55ab10]', ''],
  ['order 404: HTTP 404 after 404 ms', 'order <*>: HTTP 404 after <*> ms'],
  ['HTTP 200, status 302, exit code 0', 'HTTP <*>, status <*>, exit code <*>'],
  ['user 404 not found', 'user <*> not found'],
  ['refused by [::1]:80', 'refused by <*>'],
  ['query returned 500 rows', 'query returned <*> rows'],
  ['error 3 of 10 for zip code 12345', 'error <*> of <*> for zip code <*>'],
  ['ORD-12345: cannot ship SKU1234', 'ORD-<*>: cannot ship <*>'],
  ['worker12(pid 3) died', '<*>(pid <*>) died'],
  ['"GET /a HTTP/1.1" 502 17', '"GET /a HTTP/<*>" 502 <*>'],
])('the template of %j is now %j', (message, template) => {
  expect(templateOf(message)).toBe(template);
});

test.each([
  'upstream returned 503',
  'upstream returned 503 for the cart',
  'Request failed with status code 401',
  '404 Client Error: Not Found',
  'Completed 500 Internal Server Error',
  'POST /pay 500',
  'HTTPError 429',
  '{"statusCode":422}',
  'exit status 2',
  'worker exited with code 137',
  'exited (1)',
  'job failed with 137',
  'connect() failed (111: refused)',
  'respCode=51',
  'error [21211] bad number',
  'Exception (404) no queue',
  'cannot decode, error in 0x80070005',
  'exitCode=-1',
  'killed by signal 9',
  '[Errno 111] refused',
  'denied (os error 13)',
  'Error 1062: duplicate',
  'HRESULT = 0x80070005',
  'SQLSTATE[42S02]',
  'ORA-00942: no such table',
  'E11000 duplicate key',
  'error TS2345: no match',
  'failed with code P2002',
  'SQLSTATE[HY093]',
  '(1062, "Duplicate entry")',
  '[502] GET /cart',
  'request failed (503)',
  'answered with 404 NOT_FOUND',
  'curl: (28) timed out',
  'mmap returned -12',
  'Error 14: no route',
  'socket closed with 1006',
  'exit code 3221225477',
  'exit code -1073741819',
  '[404] during [GET] to the cart',
  'An error occurred (403) when calling',
  'terminated with 137',
  'TLS alert 40',
  'failed to fetch: 502',
  'request failed [404]',
  '<Response [500]>',
  'upstream sent 502',
  '405 PROPFIND /cart',
  'OPTIONS /cart 500',
  'Received HTTP code 403 from proxy',
  'unexpected status for /cart: 404',
  'make: *** [all] Error 2',
  'Error Number:2627',
  'SqlException (0x80131904): duplicate',
  'SQLite error (5)',
  'GetLastError()=32',
  'status=8/n/a',
  'jk2_init() lost its child',
])('the code in %j is no value', (message) => {
  expect(templateOf(message)).toBe(message);
});

test('remembering by shape changes no template', () => {
  const redactor = new Redactor();
  const templates = new Templates(redactor, []);
  const frames = [
    'order § lost',
    'HTTP §',
    'exit code §',
    'got § back',
    'ABC-§: x',
    'code §x1f',
    's§ and §fa',
    '§',
    '§:§:§ UTC',
    'status=§',
    'code=§P01',
    'a § Not Found',
    'it returned -§',
    '(§, "x")',
    'cookie_key=§§§§a',
    'order ¶ of § got status §',
    'expected § but was §',
    'password=a code §',
    'closed with §',
    'upstream sent §',
    '§ PROPFIND /a',
    'bad status from the-gateway-of-payments: §',
    'error (§)',
    'exit code 3§§5',
    '\x11 status §',
    '¶',
    '[¶]',
    'at §:¶ of a_key=¶, token ¶ and ¶.example.com',
  ];
  const numbers = fc.array(fc.stringMatching(/^[0-5]{1,4}$/), { minLength: 1, maxLength: 2 });
  fc.assert(
    fc.property(fc.constantFrom(...frames), numbers, fc.uuid(), (frame, digits, id) => {
      let nth = 0;
      const text = frame.replaceAll('§', () => digits[nth++ % digits.length]).replaceAll('¶', id);
      expect([templates.of(text), templates.formerOf(text)]).toEqual([
        templateOf(redactor.redact(text)),
        formerTemplateOf(redactor.redactAsBefore(text)),
      ]);
    }),
    { seed: 4, numRuns: 20_000 },
  );
});

test("a request's id in the logger's place is a value", () => {
  const templates = new Templates(new Redactor(), []);
  const ids = ['3f2b8c1e-9d4a-4f6b-8a21-77c0de55ab10', 'abcdefab-cdef-4bcd-afab-cdefabcdefab', 'Xk3jPqLmZa9Rt2Vb'];
  expect(ids.map((id) => templates.ofLogger(id))).toEqual(['*-*-*-*-*', '*-*-*-*-*', '*']);
});

test.each([
  ['Marked 5 rows, Decoded 12, Maybe 3, 4 Novels', 'Marked <*> rows, Decoded <*>, Maybe <*> Novels'],
  ['at 10:00:01 GET /a, at 10:00:02 POST /b', 'at <*> GET /a, at <*> POST /b'],
  ['GET /folders/shared/12', 'GET /folders/shared/<*>'],
  ['cannot open file:///tmp/abc', 'cannot open file://<*>'],
  ['pod api-7d9f8b6c5d-xkqzp is gone', 'pod api-<*> is gone'],
  ['ids 1, 2, 3  are\tlost', 'ids <*> are lost'],
  ['lost {"stack":"Error: x\\n    at load (/a.js:6:53)"}', 'lost {"stack":"Error: x…'],
  ['订单123失败', '订单<*>失败'],
  ['404', '404'],
])('the template of %j is %j', (message, template) => {
  expect(templateOf(message)).toBe(template);
});

test.each([
  'a bad face faded, added a decade, deadbeef',
  'May the March go on Monday',
  'getUserByIdOrNull threw ConcurrentModificationException in XMLHttpRequest',
  'ERR_HTTP_HEADERS_SENT and Content-Security-Policy',
  'utf8 sha256 base64 OAuth2 S3 log4j IPv6',
  'std::bad_alloc in /srv/app/tmp/cache',
  'Größe überschritten',
  'java.net and java.io broke socket.io, order.item.id, logger.info, app.test and main.py',
  'no .env.local, settings.local or ingresses.networking.k8s.io',
])('%j has no values', (message) => {
  expect(templateOf(message)).toBe(message);
});

test('words of letters are never replaced', () => {
  const word = fc.stringMatching(/^(?:[A-Z]?[a-z]{1,10}|[A-Z]{1,14})$/);
  fc.assert(
    fc.property(fc.array(word, { minLength: 1 }), (words) => {
      expect(templateOf(words.join(' '))).toBe(words.join(' '));
    }),
    { seed: 4, numRuns: 1000 },
  );
});

const groups = async (log, name = 'a.log') => (await new Project({ [name]: log }).report('scan --fail-on warn')).groups;
const PAYMENT = line('ERROR', 'payment 4711 declined') + TRACE;

test('a fingerprint survives other values, times, files and frames', async () => {
  const [first] = await groups(PAYMENT);
  const [second] = await groups(line('ERROR', 'payment 9 declined') + TRACE.replaceAll('Pay', 'Till'), 'b.log');
  expect(second.fingerprint).toBe(first.fingerprint);
  expect(first.formerFingerprint).toBe('0559a1878535f707');
});

test('a record with no cause keeps the fingerprint of release 0.1.0', async () => {
  const [group] = await groups(PAYMENT.replace(': no gateway', ''));
  expect([group.fingerprint, group.formerFingerprint]).toEqual(['0559a1878535f707', undefined]);
});

test.each([
  ['level', PAYMENT.replace('ERROR', 'WARN ')],
  ['logger', PAYMENT.replace('Service', 'Other')],
  ['wording', PAYMENT.replace('declined', 'refunded')],
  ['cause', PAYMENT.replace('gateway', 'stock')],
  ['exception', PAYMENT.replace('IllegalState', 'NullPointer')],
])('a fingerprint differs with the %s', async (_, other) => {
  expect(new Set((await groups(PAYMENT + other)).map(({ fingerprint }) => fingerprint)).size).toBe(2);
});

test('records with no message are told apart by their fields', async () => {
  const record = (time, op) => `{"level":"error","time":${time},"op":"${op}"}\n`;
  const found = await groups(
    record(1767607201120, 'read') + record(1767607209999, 'read') + record(1767607201121, 'write'),
  );
  expect(found.map(({ count }) => count)).toEqual([2, 1]);
});

test.each(['a', 'f', 'abc', 'Aaaa', 'a1', '1.', 'a-', 'a:'])('a long run of "%s" has a template', (unit) => {
  expect(templateOf(`blob ${unit.repeat(2000)} is corrupt`)).toMatch(/^blob /);
});

test('the templates in the manual are those that a report gives', async () => {
  const [table] = /(?<=\| Message \| Template \|\n.*\n)(?:\|.*\n)+/.exec(PAGES['docs/rules.md']);
  const rows = [...table.matchAll(/^\| `(.*)` \| `(.*)` \|$/gm)];
  const stdin = rows.map(([, message]) => line('ERROR', message)).join('');
  const { groups } = await new Project().report('scan -', { stdin });
  expect(groups.map(({ template }) => template)).toEqual(rows.map(([, , template]) => template));
});
