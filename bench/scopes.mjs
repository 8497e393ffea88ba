// Plays a suite of tests in the current folder through the runners' shared hooks, and prints what they cost a test.
import { appendFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { LogWriter } from './logs.mjs';

const require = createRequire(import.meta.url);
/** @param {string} name */
const built = (name) => require(`../dist/${name}.js`);

const tests = Number(process.argv[2]);
const [quiet, failing] = [new LogWriter(), new LogWriter({ errorShare: 1 })];
for (let file = 0; file < 10; file++) quiet.append(`service${'abcdefghij'[file]}.log`, 4096);
await built('index').start();

const hooks = new (built('testing/test-hooks').TestHooks)({ runnerPid: process.pid });
let spent = 0;
for (let test = 0; test < tests; test++) {
  const began = performance.now();
  const scope = hooks.begin(`test ${test}`);
  const opened = performance.now();
  for (let file = 0; file < 3; file++)
    appendFileSync(`service${'abcdefghij'[(test + file) % 10]}.log`, quiet.record() + quiet.record());
  if (test % 10 === 9) await scope.expect('error', () => appendFileSync('servicea.log', failing.record()));
  const ended = performance.now();
  await hooks.finish(scope, {}, false);
  spent += opened - began + performance.now() - ended;
}
await hooks.stop();
console.log(JSON.stringify({ perTest: spent / tests, expected: failing.errors }));
