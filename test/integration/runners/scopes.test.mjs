import { describe, expect, test } from 'vitest';
import { RUNNERS, Suite } from './suite.mjs';

const holding = (text) => expect.stringContaining(text);

async function runSuite(runner, spec) {
  const suite = new Suite(runner);
  await suite.cli('start');
  const { code, results, count } = await suite.test(spec);
  const { findings } = await suite.report('verify');
  const scopes = Object.fromEntries(findings.map(({ message, scope }) => [message, scope]));
  return { code, results, count, findings: scopes, total: findings.length };
}

describe.each(Object.keys(RUNNERS))('under %s', (runner) => {
  test('exactly the noisy test fails, and verify reports only its record', async () => {
    expect(await runSuite(runner, 'shop')).toEqual({
      code: 1,
      results: { 'is quiet': true, 'is noisy': holding('stock count is negative'), 'expects its error': true },
      count: 3,
      findings: { 'stock count is negative': 'shop > is noisy' },
      total: 1,
    });
  });

  test('what is logged on import, in beforeAll and in afterAll fails the file once, and none of its tests', async () => {
    const suite = new Suite(runner).spec(
      'outside',
      `console.error('ERROR on import');
      describe('shop', () => {
        beforeAll(() => log('ERROR', 'while setting up'));
        test('one', () => log('INFO', 'fine'));
        test('two', () => {});
      });
      afterAll(() => console.error('ERROR at the very end'));`,
    );
    const { code, results, output } = await suite.test('outside');
    expect({ code, results }).toEqual({ code: 1, results: { one: true, two: true } });
    const shown = runner === 'mocha' ? JSON.parse(suite.read('out.json')).failures[0].err.message : output;
    expect(shown.match(/Outside the tests of outside\.spec/g)).toHaveLength(1);
    expect(shown.match(/(?<=│ .*)(?:on import|while setting up|at the very end)/g).sort()).toEqual([
      'at the very end',
      'on import',
      'while setting up',
    ]);
  });

  test('a file can expect and allow what it logs outside its tests, and that holds for no other file', async () => {
    const suite = new Suite(runner)
      .spec(
        'a',
        `describe('a', () => {
          beforeAll(async () => {
            currentScope().allow('known');
            await currentScope().expect('error:migration', () => log('ERROR', 'migration'));
          });
          test('allowed', () => console.error('known'));
        });`,
      )
      .spec('b', "test('not allowed', () => console.error('known'));");
    suite.write('.logcheck.yml', 'files: [{ path: other.log, optional: true }, app.log]');
    const serial = { vitest: ['--no-file-parallelism'], jest: ['-i'], 'node-test': ['--test-concurrency=1'] };
    const { results, output } = await suite.test(['a', 'b'], serial[runner]);
    expect(results).toEqual({ allowed: true, 'not allowed': holding('known') });
    expect(output).not.toContain('Outside the tests');
  });

  // Their tests run one at a time.
  if (runner === 'playwright' || runner === 'mocha') return;
  test('concurrency, retries and clean-up hide nothing and blame no other test', async () => {
    const { results, findings, total } = await runSuite(runner, 'traps');
    const retries = runner !== 'node-test';
    expect(results).toEqual({
      noisy: holding('from one of two'),
      quiet: true,
      logs: holding('while cleaning up'),
      ...(retries
        ? { retried: holding('only the first time'), 'fakes its timers': true }
        : { parent: true, expects: true }),
    });
    expect(findings).toEqual({
      'before any test': holding('traps.spec'),
      'from one of two': 'concurrent > noisy',
      'while cleaning up': 'clean-up > logs',
      ...(retries && { 'only the first time': 'retried' }),
    });
    expect(total).toBe(retries ? 4 : 3);
  });

  test("mute and allow(work) excuse their own test's writes to a file, and no concurrent test's", async () => {
    const [group, each] = runner === 'node-test' ? ['{ concurrency: true }, ', 'test'] : ['', 'test.concurrent'];
    const suite = new Suite(runner).spec(
      'both',
      `for (const how of ['mute', 'allow']) describe(how, ${group}() => {
        const [before, after] = [meeting(), meeting()];
        ${each}(how, () => currentScope()[how](async () => { await before(); log('ERROR', 'its own'); await after(); }));
        ${each}('beside ' + how, async () => { await before(); if (how === 'mute') log('ERROR', 'a real one'); await after(); });
      });`,
    );
    await suite.cli('start');
    const only = { vitest: '-t', jest: '-t', 'node-test': '--test-name-pattern' }[runner];
    const muted = (await suite.test('both', [`${only}=mute`])).results;
    expect(muted).toMatchObject({ mute: true, 'beside mute': holding('a real one') });
    expect(muted['beside mute']).not.toContain('its own');
    expect((await suite.test('both', [`${only}=allow`])).code).toBe(0);
    expect(await suite.messages('verify')).toEqual(['a real one']);
  });
});

test('under vitest with --no-isolate, each file is checked', async () => {
  const suite = new Suite('vitest');
  for (const name of ['a', 'b', 'c']) suite.spec(name, `test('${name}', () => console.error('from ${name}'));`);
  const { results } = await suite.test(['a', 'b', 'c'], ['--no-isolate', '--no-file-parallelism']);
  expect(results).toEqual({ a: holding('from a'), b: holding('from b'), c: holding('from c') });
});

test('under jest, verify reports what a timer prints after the last test', async () => {
  const suite = new Suite('jest');
  suite.spec('late', "test('ends early', () => void setTimeout(() => console.error('afterwards'), 2000));");
  await suite.cli('start');
  await suite.test('late');
  expect(await suite.messages('verify')).toEqual(['afterwards']);
});

test('under node:test, a forked process and a worker keep their output and their exit codes', async () => {
  const suite = new Suite('node-test', {
    'child.mjs':
      "console.log('only this'); console.error('ERROR for its parent to see'); process.exitCode = Number(process.argv[2]);",
  }).spec(
    'children',
    `const { deepEqual } = require('node:assert/strict'); const { text } = require('node:stream/consumers');
    const outcome = async (child) => {
      child.stderr.resume();
      return Promise.all([text(child.stdout), new Promise((resolve) => child.on('exit', resolve))]);
    };
    for (const code of [0, 3]) {
      test('fork ' + code, async () => deepEqual(await outcome(require('node:child_process').fork('child.mjs', [code], { silent: true })), ['only this\\n', code]));
      test('worker ' + code, async () => deepEqual(await outcome(new (require('node:worker_threads').Worker)('./child.mjs', { argv: [code], stdout: true, stderr: true })), ['only this\\n', code]));
    }`,
  );
  expect(await suite.test('children')).toMatchObject({ code: 0, count: 4 });
});

test.each([
  ['run without --test', ['--import', 'logcheck/node-test', '--test-reporter=spec'], {}],
  ['run with --test-force-exit', ['--import', 'logcheck/node-test', '--test', '--test-force-exit'], {}],
  [
    'started by a test that has the hook',
    ['--test-reporter=spec'],
    { NODE_OPTIONS: '--import logcheck/node-test', LOGCHECK_NODE_TEST: '1' },
  ],
])('under node:test, a file that is %s is checked, and not failed by its own report', async (_, args, env) => {
  const suite = new Suite('node-test').spec(
    'a',
    `test('noisy', () => console.error('boom'));
    test('ERROR quiet', () => new Promise((resolve) => setTimeout(resolve, 200)));
    afterAll(() => console.error('at the end'));`,
  );
  const { code, stdout, stderr } = await suite.node([...args, 'a.spec.mjs'], { env }).done;
  expect({ code, stdout }).toEqual({ code: 1, stdout: expect.stringMatching(/pass 1\n. fail 1\n/) });
  expect(stdout + stderr).toMatch(/Outside the tests[^│]*│ at the end[^│]*1 problem/);
});

test.each([[[]], [['--parallel', '--jobs=2']]])(
  'under mocha %j, a guilty test fails once, whatever its hooks and retries do, and the rest go on',
  async (flags) => {
    const suite = new Suite('mocha')
      .spec(
        'a',
        `describe('a', () => {
          let attempts = 0;
          test('retried', function () { this.retries(1); if (attempts++ === 0) { console.error('first time'); throw new Error('flaky'); } });
          test('fails anyway', () => { console.error('as well'); throw new Error('its own'); });
          describe('hooks', () => { afterEach(() => console.error('while cleaning up')); test('cleans up', () => {}); });
          describe('after', () => test('goes on', () => {}));
        });`,
      )
      .spec('b', "console.error('on import'); describe('b', () => test('is clean', () => {}));");
    const { code, results, count } = await suite.test(['a', 'b'], flags);
    expect({ count, results }).toEqual({
      count: 5,
      results: {
        retried: holding('first time'),
        'fails anyway': expect.stringMatching(/its own.*as well/s),
        'cleans up': holding('while cleaning up'),
        'goes on': true,
        'is clean': true,
      },
    });
    expect(code).toBeGreaterThan(0);
    expect(JSON.parse(suite.read('out.json')).failures.map(({ title }) => title)).toContain(
      'logs outside the tests of b.spec.cjs',
    );
  },
);

test.each(['vitest', 'jest', 'node-test', 'mocha'])(
  'under %s, an error in the next turn or written whole to a descriptor fails its own test',
  async (runner) => {
    const suite = new Suite(runner).spec(
      'turn',
      `test('whole', () => require('node:fs').appendFileSync(2, 'ERROR written whole\\n'));
      test('quiet', () => {});
      test('last', () => void setImmediate(() => console.error('next turn')));`,
    );
    expect((await suite.test('turn')).results).toEqual({
      whole: holding('written whole'),
      quiet: true,
      last: holding('next turn'),
    });
  },
);

test('under vitest, tests with fixtures run, have their scope, and answer for their fixtures', async () => {
  const suite = new Suite('vitest').spec(
    'fixtures',
    `const own = test.extend({
      db: async ({}, use) => { await use(1); },
      leaky: async ({}, use) => { await use(2); console.error('left open'); },
    });
    own('quiet', ({ db, logs }) => logs.expect('error', () => console.error('expected', db)));
    own('leaks', ({ leaky }) => {});`,
  );
  expect((await suite.test('fixtures')).results).toEqual({ quiet: true, leaks: holding('left open') });
});

test.each([
  ['jest', ['--setupFiles=./early.cjs', '--']],
  ['mocha', ['--require=./early.cjs']],
  ['mocha', ['--require=./early.cjs', '--parallel', '--jobs=2']],
])('under %s %j, an error in a set-up file fails the run', async (runner, flags) => {
  const suite = new Suite(runner, { 'early.cjs': "console.error('set-up broke');" }).spec('a', "test('a', () => {});");
  if (runner === 'mocha') flags.unshift('--require=logcheck/mocha');
  const { code, stdout, stderr } = await suite.node(suite.argv('a', flags)).done;
  expect({ code, output: stdout + stderr }).toEqual({ code: 1, output: holding('│ set-up broke') });
});

test('under jest, a test that mocks path still finds its scope', async () => {
  const suite = new Suite('jest', {
    'mock.spec.cjs': "jest.mock('path'); test('a', () => require('logcheck').currentScope().allow('x'));",
  });
  expect((await suite.test('mock')).results).toEqual({ a: true });
});

test('under node:test, a suite that fakes ticks keeps its results', async () => {
  const suite = new Suite('node-test').spec(
    'ticks',
    `describe('faked', () => {
      const { nextTick } = process;
      beforeAll(() => { process.nextTick = () => {}; });
      afterAll(() => { process.nextTick = nextTick; });
      test('quiet', () => {});
      test('noisy', () => console.error('declined'));
    });`,
  );
  expect((await suite.test('ticks')).results).toEqual({ quiet: true, noisy: holding('declined') });
});

test('after mocha --parallel, a baseline takes every file of each worker', async () => {
  const names = ['cart', 'mail', 'order', 'stock', 'user'];
  const suite = new Suite('mocha');
  for (const name of names) suite.spec(name, `test('${name}', () => console.error('${name} broke'));`);
  await suite.test(names, ['--parallel', '--jobs=2']);
  expect(await suite.report('baseline')).toMatchObject({ added: names.length });
});

test.each(['vitest', 'node-test', 'mocha'])("under %s, the hook calls no mock of the suite's", async (runner) => {
  const suite = new Suite(runner).spec(
    'mocks',
    `describe('mocked', function () {
      let calls = 0;
      beforeAll(() => { Math.random = () => ++calls / 1000; });
      test('first', () => { calls = 0; });
      test('second', () => require('node:assert').equal(calls, 0));
    });`,
  );
  expect((await suite.test('mocks')).results).toEqual({ first: true, second: true });
});

test('under mocha, a suite keeps its own this.logs', async () => {
  const suite = new Suite('mocha').spec(
    'own',
    "describe('own', () => { before(function () { this.logs = []; }); it('a', function () { this.logs.push(1); }); });",
  );
  expect((await suite.test('own')).results).toEqual({ a: true });
});

test('under jest, withLogcheck works on an environment whose handler is a field', async () => {
  const environment = `module.exports = require('logcheck/jest').withLogcheck(
    class extends require('jest-environment-node').TestEnvironment {
      handleTestEvent = () => { this.global.handled = true; };
    });`;
  const suite = new Suite('jest', { 'own.cjs': environment }).spec(
    'field',
    "test('handled', () => expect(handled).toBe(true)); test('noisy', () => console.error('declined'));",
  );
  const { results } = await suite.test('field', ['--env=./own.cjs']);
  expect(results).toEqual({ handled: true, noisy: holding('declined') });
});
