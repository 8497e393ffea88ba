import { stripVTControlCharacters } from 'node:util';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { RUNNERS, Suite } from './suite.mjs';

const holding = (text) => expect.stringContaining(text);

const APPLICATION = `import pino from 'pino';
import winston from 'winston';
interface Card {
  id: number;
}
const [plain, direct] = [pino(), pino(pino.destination(2))];
const other = winston.createLogger({ transports: [new winston.transports.Console()] });
export const viaConsole = (card: Card) => console.error('card', card.id, 'declined');
export const viaPino = () => plain.error('pino says no');
export const viaDescriptor = () => direct.error('the descriptor says no');
export const viaWinston = () => void other.error('winston says no');
export const later = (done: () => void) => void setTimeout(() => done(console.error('too late')), 300);
export const chat = () => void [plain.info('0 errors'), other.warn('careful')];
`;
const LOGGERS = `const app = require('./built/pay.cjs');
  test('console', () => app.viaConsole({ id: 7 }));
  test('pino', () => app.viaPino());
  test('descriptor', () => app.viaDescriptor());
  test('winston', () => app.viaWinston());
  test('quiet', () => app.chat());`;

function withApplication(runner, files) {
  const suite = new Suite(runner, { 'src/pay.ts': APPLICATION, ...files });
  buildSync({
    entryPoints: [suite.path('src/pay.ts')],
    outfile: suite.path('built/pay.cjs'),
    format: 'cjs',
    sourcemap: true,
  });
  return suite;
}

/** A failure that names this line in its message, and as the first frame of its stack. */
const at = (line, source, text) =>
  expect.stringMatching(
    new RegExp(`src/pay\\.ts:${line} \\(<${source}>\\).*${text}[^│]*?(?:│.*)?\\n[^\\n│]*pay\\.ts:${line}:`, 's'),
  );

describe.each(Object.keys(RUNNERS))('under %s', (runner) => {
  test("the console, pino and winston fail their tests at the application's own line, until a baseline accepts them", async () => {
    const suite = withApplication(runner).spec('loggers', LOGGERS);
    expect((await suite.test('loggers')).results).toEqual({
      console: at(8, 'console', 'card 7 declined'),
      pino: at(9, 'stdout', 'pino says no'),
      descriptor: at(10, 'stderr', 'the descriptor says no'),
      winston: at(11, 'stdout', 'winston says no'),
      quiet: true,
    });
    expect(await suite.logcheck('baseline', '--by-test').done).toMatchObject({
      code: 0,
      stdout: holding('added 4 rules'),
    });
    suite.spec('loggers', `${LOGGERS} test('another', () => app.viaPino());`);
    const { results } = await suite.test('loggers');
    expect(Object.keys(results).filter((title) => results[title] !== true)).toEqual(['another']);
  });

  test('what a logger has yet to write when its test ends fails that test', async () => {
    const { results } = await new Suite(runner)
      .spec(
        'buffered',
        `const [pino, winston] = [require('pino'), require('winston')];
        const toFile = winston.createLogger({ transports: [new winston.transports.File({ filename: 'winston.log' })] });
        const buffered = pino(pino.destination({ dest: 'pino.log', sync: false }));
        test('winston', () => void toFile.error('winston says no'));
        test('allowed', () => currentScope().allow(async () => void toFile.error('known')));
        test('pino', () => void [buffered.info('one'), buffered.error('pino says no')]);
        test('quiet', () => {});`,
      )
      .test('buffered');
    expect(results).toEqual({
      winston: holding('winston says no'),
      allowed: true,
      pino: holding('pino says no'),
      quiet: true,
    });
  });

  test('under "run", what a test expects stays excused, however the runner prints it', async () => {
    const suite = withApplication(runner).spec(
      'expects',
      `const app = require('./built/pay.cjs');
      test('expects', () => currentScope().expect(['error:declined', 'error:gateway', 'error:pino', 'error:winston', 'error:file'], () => {
        console.error(new Error('declined # 1', { cause: new TypeError('no card') }));
        console.error('payment failed:', new RangeError('no gateway'));
        app.viaPino();
        app.viaWinston();
        log('ERROR', 'in a file');
      }));
      test('traces', () => console.trace('who calls'));
      test('allows', () => currentScope().allow(() => console.log('2026-01-05 10:00:00 ERROR known')));`,
    );
    expect(await suite.underRun('expects')).toMatchObject({ code: 0, report: { findings: [], allowed: 1 } });
  });

  test('under "run", what failed a test is reported once, with its test and its call site', async () => {
    const suite = new Suite(runner).spec('noisy', "test('noisy', () => console.error(new Error('no stock')));");
    const { code, report } = await suite.underRun('noisy');
    expect({ code, findings: report.findings }).toMatchObject({
      code: 1,
      findings: [{ source: '<console>', scope: 'noisy', site: { file: suite.fileOf('noisy'), line: 1 } }],
    });
  });
});

test("under vitest, a late timer's record shows its origin in TypeScript, with a code frame and an annotation", async () => {
  const suite = withApplication('vitest').spec(
    'late',
    `import { later } from './src/pay';
    let logged;
    test('starts it', () => void (logged = new Promise(later)));
    test('is running by then', () => logged);`,
  );
  const { output, results } = await suite.test('late', ['--reporter=github-actions']);
  expect(results).toEqual({ 'starts it': true, 'is running by then': holding('src/pay.ts:12 (<console>)') });
  expect(output).toMatch(/12\| export const later/);
  expect(output).toMatch(/^::error file=.*src\/pay\.ts,.*line=12,/m);
});

test("what a framework logs for a handler that threw points at the handler's line", async () => {
  const framework = `const log = require('pino')();
    exports.serve = (handler) => new Promise(setImmediate).then(handler).catch((error) => log.error(error));`;
  const { results } = await new Suite('mocha', {
    'node_modules/framework/index.js': framework,
    'routes.cjs': "exports.cart = () => {\n  throw new Error('no cart');\n};",
  })
    .spec('routes', "test('cart', () => require('framework').serve(require('./routes.cjs').cart));")
    .test('routes');
  expect(results).toEqual({ cart: holding('routes.cjs:2 (<stdout>)') });
});

test.each([
  ['jest', 'jest', ['--env=logcheck/jest-jsdom']],
  ['vitest', 'vi', ['--environment=jsdom']],
  ['vitest', 'vi', ['--environment=jsdom', '--pool=vmThreads']],
])('under %s with jsdom, mocks of fs and of the clock hide nothing (%s %j)', async (runner, mocks, flags) => {
  const { results } = await new Suite(runner)
    .spec(
      'page',
      `const mocks = ${mocks === 'vi' ? "(await import('vitest')).vi" : mocks}; const fs = require('node:fs');
      test('jsdom', () => window.alert('hello'));
      test('console of node', () => require('node:console').error('no level here'));
      test('mocks', () => {
        mocks.useFakeTimers();
        mocks.spyOn(fs, 'statSync').mockReturnValue(undefined);
        log('ERROR', 'behind a mock');
      });
      test('counts', () => { require('node:assert').equal(fs.statSync.mock.calls.length, 0); mocks.restoreAllMocks(); mocks.useRealTimers(); });
      test('silences', () => { const spy = mocks.spyOn(console, 'error').mockReturnValue(); console.error('mine'); spy.mockRestore(); });`,
    )
    .test('page', flags);
  expect(results).toEqual({
    jsdom: expect.stringMatching(/not implemented/i),
    'console of node': holding('no level here'),
    mocks: holding('behind a mock'),
    counts: true,
    silences: true,
  });
});

test('under "run", the console that jest prints for one of several files adds no finding', async () => {
  const suite = new Suite('jest')
    .spec('chatty', "test('chats', () => { console.log('all good'); console.warn('careful'); });")
    .spec('expects', "test('expects', () => currentScope().expect('error', () => console.error(new Error('no'))));");
  expect(await suite.underRun(['chatty', 'expects'])).toMatchObject({ code: 0, report: { findings: [] } });
});

test('under jest, the console still shows where it was called', async () => {
  const suite = new Suite('jest').spec('a', "\ntest('a', () => console.log('hello'));");
  expect((await suite.test('a')).output).toMatch(/hello\s+at .*a\.spec\.cjs:2:/);
});

test('a list under tests.capture is all that is captured', async () => {
  const suite = withApplication('vitest', { '.logcheck.yml': 'tests: { capture: [console, stderr] }' });
  expect((await suite.spec('loggers', LOGGERS).test('loggers')).results).toEqual({
    console: holding('declined'),
    descriptor: holding('says no'),
    ...{ pino: true, winston: true, quiet: true },
  });
});

test.each(['jest', 'mocha'])(
  "under %s, tests.mute holds back a passing test's loggers, and not the runner's report",
  async (runner) => {
    const suite = withApplication(runner, { '.logcheck.yml': 'tests: { mute: true }' }).spec('loggers', LOGGERS);
    const { stdout, stderr } = await suite.node(suite.argv('loggers', runner === 'jest' ? ['--verbose'] : [])).done;
    expect(stripVTControlCharacters(stdout + stderr)).toMatch(/[✓✔] quiet/);
    expect(stdout + stderr).not.toMatch(/"0 errors"|"careful"/);
    expect(stderr).toMatch(/^\{.*the descriptor says no/m);
  },
);

test('a baseline takes the last run alone, from all its workers, and nothing that has been mended since', async () => {
  const suite = new Suite('vitest');
  for (const name of ['a', 'b']) suite.spec(name, `test('${name}', () => console.error('from ${name}'));`);
  suite.spec('mended', "test('mended', () => log('ERROR', 'since mended'));");
  await suite.test('mended');
  suite.spec('c', "beforeAll(() => log('ERROR', 'in a file')); test('c', () => {});");
  await suite.test(['a', 'b', 'c']);
  await suite.logcheck('baseline').done;
  expect(
    suite
      .read('.logcheck-baseline.yml')
      .match(/(?<=template: "?)[\w ]+/g)
      .sort(),
  ).toEqual(['from a', 'from b', 'in a file']);
  expect((await suite.test(['a', 'b', 'c'])).code).toBe(0);
});

describe('while the tests run', () => {
  const SLOW = `const pause = () => new Promise((resolve) => setTimeout(resolve, 1000));
    test('expects', () => currentScope().expect(['error', 'error'], async () => {
      log('ERROR', 'expected');
      console.error('ERROR printed');
      await pause();
    }));
    test('clears', async () => { log('ERROR', 'cleared'); await pause(); await currentScope().clear(); });
    test('allows', async () => { log('ERROR', 'allowed'); await pause(); currentScope().allow('allowed'); });`;
  const HANGS = "test('hangs', () => new Promise((resolve) => setTimeout(resolve, 100_000)));";

  test.each([
    ['a file', "log('ERROR', 'real')"],
    ['the console', "console.error('real')"],
  ])('--fail-fast passes over what they excuse, and stops at an error in %s', async (_, fault) => {
    const suite = new Suite('node-test').spec('a', `${SLOW} test('noisy', () => ${fault}); ${HANGS}`);
    const { code, report } = await suite.underRun('a', ['--fail-fast']);
    expect({ code, ...report }).toMatchObject({
      code: 1,
      findings: [{ message: 'real', scope: 'noisy' }],
      notices: [{ code: 'stopped' }],
    });
  });

  test.skipIf(process.platform === 'win32')('watch shows only what none excuses, with no snapshot', async () => {
    const suite = new Suite('node-test').spec('a', `${SLOW} test('noisy', () => log('ERROR', 'real'));`);
    const { child, output, done } = suite.logcheck('watch', '--report', 'json=watch.json');
    await expect.poll(() => output.stderr, { timeout: 60_000 }).toContain('Watching');
    await suite.test('a');
    child.kill('SIGINT');
    expect((await done).code).toBe(1);
    expect(JSON.parse(suite.read('watch.json')).findings).toMatchObject([{ message: 'real', scope: 'noisy' }]);
  });
});
