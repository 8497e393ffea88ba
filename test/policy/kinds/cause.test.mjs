import { expect, test } from 'vitest';
import { line, TRACE } from '../../support/lines.mjs';
import { Project } from '../../support/project.mjs';

const json = (fields) => `${JSON.stringify({ level: 'error', msg: 'failed', ...fields })}\n`;
const failed = (below) => `${line('ERROR', 'failed')}${below}\n`;
const traceback = (last) => `Traceback (most recent call last):\n  File "a.py", line 4, in f\n    g()\n${last}`;
const AT = '\n    at f (/srv/a.js:1:2)';
const JAVA_AT = '\n\tat a.B.c(B.java:1)';

test.each([
  ['a logfmt field', 'level=error msg=failed user=ada err="no \\"such\\" table"\n', 'no "such" table'],
  ['a field without quotes', line('ERROR', 'failed error=no such table user=ada'), 'no such table'],
  ["Julia's field", '┌ Error: failed\n│   exception = no such table\n└ @ Main /app/pay.jl:1\n', 'no such table'],
  [
    "webpack's heading",
    'ERROR in ./pay.js 1:8\nModule parse failed: Unexpected token\n',
    'Module parse failed: Unexpected token',
  ],
  [
    "Clojure's heading",
    'Execution error (AssertionError) at a/b (a.clj:1).\nAssert failed: x\n\nFull report at:\n',
    'Assert failed: x',
  ],
  [
    'a message with advice',
    failed(`a.MissingMethodException: no pay()\nPossible solutions: say()${JAVA_AT}`),
    'no pay()',
  ],
  ['a JSON field', json({ error: 'no such table' }), 'no such table'],
  ['a nested field', json({ fields: { errorMessage: 'no such table' } }), 'no such table'],
  ['a dotted field', json({ 'error.message': 'no such table' }), 'no such table'],
  ['a cut-off object', '{"level":"error","msg":"failed","err":{"message":"no such table","sta\n', 'no such table'],
  ['an error object', json({ err: { type: 'Error', message: 'left', code: 'EPIPE' } }), 'left (code=EPIPE)'],
  ['a chain of objects', json({ thrown: { name: 'A', message: 'x', cause: { name: 'B', message: 'y' } } }), 'B: y'],
  ['a list of errors', json({ errors: [{ message: 'a b' }, 'c d'] }), 'a b; c d'],
  ['a status field', json({ res: { statusCode: 502 }, req: { reason: 'x' } }), 'status=502'],
  ['a trace in a field', json({ exc_info: traceback('KeyError: card') }), 'card'],
  [
    'a chain in a field',
    json({ error: { message: 'x', stack_trace: `${TRACE}Caused by: a.Oops: y${JAVA_AT}` } }),
    'a.Oops: y',
  ],
  ['a heading in a field', json({ msg: 'Unhandled:\nno such table' }), 'no such table'],
  [
    "zap's trailing object",
    '2026-01-05T10:00:01.120Z\tERROR\tReconciler error\t{"name": "a", "error": "gone"}\n',
    'gone',
  ],
  ['a dumped field', failed('    user: "ada"\n    err: "no such table"'), 'no such table'],
  ['a dumped object', failed('    err: {\n      "type": "Error",\n      "message": "left",\n    }'), 'left'],
  [
    "Erlang's report",
    `${line('ERROR', 'crasher:')}    initial call: a:b/1\n    exception error: bad argument\n`,
    'bad argument',
  ],
  ['an exception', failed(TRACE), 'no gateway'],
  ['an exception without frames', failed('java.io.IOException: closed'), 'java.io.IOException: closed'],
  [
    "Java's chain",
    failed(
      `${TRACE}Caused by: a.Mid: x${JAVA_AT}\nCaused by: a.Root: y${JAVA_AT}\n\tSuppressed: a.Other\n\tCaused by: a.No: z`,
    ),
    'a.Root: y',
  ],
  ["Node's chain", failed(`Error: x${AT} {\n  [cause]: TypeError: y${AT}\n}`), 'TypeError: y'],
  [
    ".NET's chain",
    failed('System.Exception: x\n ---> System.IO.IOException: y\n   at A.B.C() in /a.cs:line 1'),
    'System.IO.IOException: y',
  ],
  [
    "Python's chain",
    failed(
      `${traceback('OSError: y')}\n\nThe above exception was the direct cause of the following exception:\n\n${traceback('ValueError: x')}`,
    ),
    'OSError: y',
  ],
  [
    'an exception raised while handling another',
    failed(
      `${traceback('KeyError: y')}\n\nDuring handling of the above exception, another exception occurred:\n\n${traceback('ValueError: x')}`,
    ),
    'x, while handling KeyError: y',
  ],
  ["Rust's chain", failed('\nCaused by:\n    0: cannot load\n    1: no such file'), 'no such file'],
  ['a heading', `${line('ERROR', 'Unhandled error:')}connection reset\n`, 'connection reset'],
  ['stock words', `${line('ERROR', 'An error occurred.')}  connection reset\n`, 'connection reset'],
  [
    'a list under a heading',
    `${line('ERROR', 'Invalid:')}  - no name\n  - no age\n  at step 3\n`,
    '- no name - no age',
  ],
  ['the message in a dump', `${line('ERROR', 'failed {')}  id: 3,\n  message: 'no cart'\n}\n`, 'no cart'],
  ['a key that ends in an error', json({ db_error: 'locked' }), 'locked'],
  ['a type and a reason', json({ error_class: 'Net', error: 'lost', reason: 'reset' }), 'Net: lost: reset'],
  ['a generic server', failed('** Reason for termination ==\n** {badarg,[{a,b,3,[]}]}'), '{badarg'],
  [
    'a field of several lines',
    json({ err: 'Command failed: ls\nls: no such file' }),
    'Command failed: ls ls: no such file',
  ],
  [
    'an exception among arguments',
    json({ args: [3, { name: 'TypeError', message: 'no cart' }] }),
    'TypeError: no cart',
  ],
  ['an inner object that says little', json({ err: { message: 'lost', cause: { port: 1 } } }), 'lost: {"port":1}'],
  ['errors by field', json({ errors: { email: ['is taken'] } }), 'email: is taken'],
  ['details, with no error beside them', json({ detail: 'no cart' }), 'no cart'],
  ['an error, whatever its details', json({ detail: 'for ann', err: 'no cart' }), 'no cart'],
  [
    'an exception that counts its errors',
    json({ exc_info: traceback('ValidationError: 1 validation error for User\nname\n  Field required') }),
    '1 validation error for User name Field required',
  ],
  ['an exception under any key', json({ e1: { type: 'KeyError', message: 'no cart' } }), 'KeyError: no cart'],
  ['a key with escapes', '{"level":"error","msg":"failed","\\u0065rr" : "no cart"}\n', 'no cart'],
  [
    'a message of several lines',
    failed(`a.b.TaskException: task failed\ndisk full${JAVA_AT}`),
    'task failed disk full',
  ],
  [
    'a message that is a list of objects',
    failed(`ZodError: [\n  {\n    "code": "too_big",\n    "path": "age"\n  }\n]${AT}`),
    '[ { "code": "too_big", "path": "age" } ]',
  ],
  [
    'a message, without the data of the call',
    failed(`a.b.SqlException: duplicate key\n  Detail: Key (name)=(ann) exists.${JAVA_AT}`),
    'duplicate key',
  ],
  [
    "a message, without Ruby's line of code",
    json({ err: "undefined method 'pay'\n\n  nil.pay\n     ^^^^" }),
    "undefined method 'pay'",
  ],
  [
    'a root, with the status that its wrapper has',
    failed(`a.b.CallException: HTTP 404${JAVA_AT}\nCaused by: a.b.EndException: ended${JAVA_AT}`),
    'a.b.EndException: ended (code=404)',
  ],
  [
    'a handler that failed in the middle of a chain',
    failed(
      `${traceback('KeyError: y')}\n\nDuring handling of the above exception, another exception occurred:\n\n${traceback('TypeError: z')}\n\nThe above exception was the direct cause of the following exception:\n\n${traceback('ValueError: x')}`,
    ),
    'TypeError: z, while handling KeyError: y',
  ],
  [
    "each kind of member of Python's group",
    failed(
      `  + Exception Group Traceback (most recent call last):\n  |   File "a.py", line 4, in f\n  | ExceptionGroup: tasks (3 sub-exceptions)\n  +-+---------------- 1 ----------------\n${['ValueError: job 1', 'OSError: y', 'ValueError: job 2'].map((member) => `    | ${member}\n    +---------------- 2 ----------------`).join('\n')}`,
    ),
    'OSError: y; ValueError: job 2',
  ],
  [
    "each member of Node's group",
    failed(`AggregateError: x${AT} {\n  [errors]: [\n    TypeError: z${AT},\n    Error: y${AT}\n  ]\n}`),
    'Error: y; TypeError: z',
  ],
  [
    "the cause of a group's member",
    failed(
      `AggregateError: x${AT} {\n  [errors]: [\n    Error: y${AT} {\n      [cause]: TypeError: z${AT}\n    }\n  ]\n}`,
    ),
    'Error: y; TypeError: z',
  ],
  [
    "each member of .NET's group",
    failed(
      'System.AggregateException: x\n ---> System.Exception: y\n   at A.B.C() in /a.cs:line 1\n ---> (Inner Exception #1) System.Exception: z\n   at A.B.C() in /a.cs:line 1',
    ),
    'System.Exception: y; System.Exception: z',
  ],
  ["a trace in loguru's text", json({ text: `10:00 | ERROR | failed\n${traceback('KeyError: card')}\n` }), 'card'],
  ["a command's output", json({ err: 'exit status 1', output: 'disk full' }), 'exit status 1: disk full'],
  ['the details of a terse error', json({ error: 'Bad Request', details: 'no cart' }), 'Bad Request: no cart'],
  ['a second error', json({ err: 'lost', rollbackErr: 'locked' }), 'lost: locked'],
  ['an original error', json({ err: { message: 'lost', originalError: { message: 'locked' } } }), 'lost: locked'],
  ['a second message', json({ message: 'no cart' }), 'no cart'],
  ['a key that ends in a status', json({ upstream_status: 502 }), 'status=502'],
  ["gRPC's status", json({ status: 'NOT_FOUND' }), 'status=NOT_FOUND'],
  ['a code with punctuation', json({ err: 'lost', code: 'auth/no-user' }), 'lost (code=auth/no-user)'],
  ['nothing in the status of an order, or in output alone', json({ status: 'PAID', output: 'a.pdf' }), undefined],
  ['nothing in an empty field', json({ err: null, error: '<nil>', status: 200, code: 0 }), undefined],
  ['nothing in a detail', failed('    for order 17'), undefined],
])('the cause is read from %s', async (_, stdin, cause) => {
  const { findings } = await new Project().report('scan -', { stdin });
  expect(findings.map((finding) => finding.cause)).toEqual([cause]);
});

test('causes that differ in values are one kind, and others are not', async () => {
  const causes = ['client 7 left', 'client 81 left', 'corrupt', '3f2b8c1e-9d4a-4f6b-8a21-77c0de55ab10', undefined, 28];
  const { groups } = await new Project().report('scan -', { stdin: causes.map((err) => json({ err })).join('') });
  expect(groups.map(({ cause, count }) => [cause, count])).toEqual([
    ['client <*> left', 2],
    [undefined, 2],
    ['corrupt', 1],
    ['28', 1],
  ]);
});

test('a cause that the message holds is not said twice', async () => {
  const { groups } = await new Project().report('scan -', { stdin: line('ERROR', 'got err="no \\"x\\"" twice') });
  expect(groups).toMatchObject([{ suggestion: { cause: 'none' }, example: { cause: 'no "x"' } }]);
});

test.each([
  ['request failed user=ann err="context canceled"', 'request failed', 'context canceled'],
  ['request failed error=no such table user=ann status=500', 'request failed', 'no such table (status=500)'],
  ['Reconciler error\t{"name": "a", "error": "gone"}', 'Reconciler error', 'gone'],
  ['request failed user=ann', 'request failed user=ann', undefined],
  ['cannot set mode=fast on disk err=EOF', 'cannot set mode=fast on disk err=EOF', undefined],
  ['request failed exit=3 err=EOF', 'request failed exit=3 err=EOF', undefined],
  ['user=ann err=EOF', 'user=ann err=EOF', undefined],
])('the text %j has the template %j and the cause %j', async (message, template, cause) => {
  const { groups } = await new Project().report('scan -', { stdin: line('ERROR', message) });
  expect(groups.map((group) => [group.template, group.cause])).toEqual([[template, cause]]);
});

test('a rule with no cause goes by the message with its fields, as it always did', async () => {
  const project = new Project({ '.logcheck.yml': 'allow: [{ template: lost }, { template: gone user=<*> err=EOF }]' });
  const stdin = line('ERROR', 'lost err=EOF') + line('ERROR', 'gone user=ann err=EOF');
  expect(await project.messages('scan -', { stdin })).toEqual(['lost err=EOF']);
});

test('a secret in a cause is masked', async () => {
  const { stdout } = await new Project().cli('scan - --format json', { stdin: json({ err: 'dial db://u:notreal@h' }) });
  expect([stdout.includes('notreal'), JSON.parse(stdout).findings[0].cause]).toEqual([
    false,
    'dial db://u:[redacted]@h',
  ]);
});

const LOG = [
  json({ err: 'dial db: timeout', status: 504 }),
  json({ msg: 'plain' }),
  line('ERROR', 'thrown') + TRACE,
  `${line('ERROR', 'wrapped')}${TRACE}Caused by: a.SlowException: after 30 ms${JAVA_AT}\n`,
].join('');

test.each([
  ['cause: "dial <*>: timeout"', ['failed']],
  ['cause: "dial <*>: timeout (status=500)"', []],
  ['cause: "dial <*>: timeout (status=504)", exact: true, template: failed', []],
  ['cause: dial', []],
  ['cause: no gateway', ['thrown']],
  ['cause: "java.lang.IllegalStateException: no <*>"', ['thrown']],
  ['cause: after <*> ms', ['wrapped']],
  ['cause: none, contains: "a"', ['plain']],
  ['cause: "<*>", regex: plain|failed', ['failed', 'plain']],
])('the rule { %s } excuses %j', async (rule, excused) => {
  const left = await new Project({ '.logcheck.yml': `allow:\n  - { ${rule} }` }).messages('scan -', { stdin: LOG });
  expect(['failed', 'plain', 'thrown', 'wrapped'].filter((message) => !left.includes(message))).toEqual(excused);
});

test('a finding says when only its cause keeps a rule from matching', async () => {
  const project = new Project();
  await project.cli('baseline -', {
    stdin: ['timeout', 'canceled'].map((err) => json({ msg: 'request failed', err })).join(''),
  });
  const { findings } = await project.report('scan -', { stdin: json({ msg: 'request failed', err: 'corrupt' }) });
  expect(findings[0].note).toContain(`its cause is "canceled", and this record's is "corrupt"`);
});
