import * as fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Check } from '../../src/operations/check';
import { mark } from '../../src/operations/mark';
import { Follower } from '../../src/operations/reading/follower';
import { start } from '../../src/operations/start';
import { verify } from '../../src/operations/verify';
import { Workspace } from '../../src/operations/workspace';
import { Project } from '../support/project.mjs';
import { SCHEMES, SimulatedLog } from './simulated-log.mjs';

const RUNS = { numRuns: Number(process.env.MODEL_RUNS ?? 150), seed: Number(process.env.MODEL_SEED ?? 1) };
const TIMEOUT = 120_000 + RUNS.numRuns * 100;

const sometimes = (arbitrary) => fc.oneof(fc.constant(undefined), fc.constant(undefined), arbitrary);
const pauseAt = sometimes(fc.integer({ min: 0, max: 100 }));
const action = (weight, does, fields = {}) => ({
  weight,
  arbitrary: fc.record({ does: fc.constant(does), ...fields }, { noNullPrototype: true }),
});
const ACTIONS = [
  action(10, 'write', { level: fc.constantFrom('ERROR', 'ERROR', 'INFO'), cut: sometimes(fc.nat(100)) }),
  action(2, 'burst', { count: fc.integer({ min: 1, max: 80 }) }),
  action(3, 'rename', { create: fc.boolean() }),
  action(3, 'copytruncate', { pauseAt }),
  action(3, 'gzip', { which: fc.nat(3), pauseAt, keepsTime: fc.boolean() }),
  action(1, 'overwrite', { replace: fc.boolean() }),
  action(1, 'prune'),
];

const histories = (...extra) =>
  fc.record({
    scheme: fc.constantFrom(...Object.keys(SCHEMES)),
    stamped: fc.boolean(),
    files: fc.constantFrom('app.log', '**/app*', '*.log'),
    before: fc.array(fc.oneof(...ACTIONS), { maxLength: 10, size: 'max' }),
    after: fc.array(fc.oneof(...ACTIONS, ...extra), { maxLength: 20, size: 'max' }),
  });

/** Plays a history in an empty folder. `observe` is called at `start`, and gives the extra steps and the report. */
async function play(project, { scheme, stamped, files, before, after }, observe) {
  for (const name of fs.readdirSync(project.root)) project.remove(name);
  const log = new SimulatedLog(project, scheme, stamped);
  const options = { cwd: project.root, env: {}, files, allowMissing: true };
  for (const step of before) log[step.does](step);
  log.begin();
  const observer = await observe(options, log);
  for (const step of after) await (observer[step.does] ?? log[step.does]).call(log, step);
  log.finishLine();
  const report = await observer.report();
  expect(report.errors).toEqual([]);

  const found = new Map([...log.errors.keys()].map((id) => [id, []]));
  const fragments = [];
  for (const finding of report.findings) (found.get(/#\d+#/.exec(finding.text)?.[0]) ?? fragments).push(finding);
  let mayBeFragments = 0;
  for (const [id, error] of log.errors) {
    // The start of a line that was rotated away before `start` is not looked for.
    const isWhole = log.survives(error) && !error.rotatedBeforeStart;
    if (error.old) expect(found.get(id), `${id} is old`).toEqual([]);
    else if (isWhole || error.polled) expect(found.get(id), `${id} is new`).toHaveLength(1);
    else expect(found.get(id).length, `${id} is lost`).toBeLessThan(2);
    if (!error.old && found.get(id).length === 0 && error.pieces.length > 1) mayBeFragments++;
  }
  expect(fragments.length).toBeLessThanOrEqual(mayBeFragments);
  return { log, found };
}

function holds(arbitrary, property) {
  const project = new Project();
  return fc.assert(
    fc.asyncProperty(arbitrary, (history) => property(project, history)),
    RUNS,
  );
}

test('every new error still on disk is reported once, at its own line, and no old one is', { timeout: TIMEOUT }, () =>
  holds(histories(), async (project, history) => {
    const { log, found } = await play(project, history, async (options) => {
      await start(options);
      return { report: () => verify({ ...options, files: undefined }) };
    });
    for (const [id, error] of log.errors) {
      if (error.pieces.some(({ file }) => file !== error.pieces[0].file)) continue;
      for (const finding of found.get(id)) expect(finding).toMatchObject(log.placeOf(error));
    }
  }),
);

test('each finding carries the mark under which it was written', { timeout: TIMEOUT }, () =>
  holds(histories(action(6, 'mark', { ends: fc.boolean() })), async (project, history) => {
    let [marks, firstLinesAreSure] = [0, true];
    const { log, found } = await play(project, history, async (options, log) => {
      await start(options);
      const started = { ...options, files: undefined };
      return {
        mark({ ends }) {
          log.scope = ends ? undefined : `scope ${marks++}`;
          firstLinesAreSure &&= !log.isInsideFirstLine;
          mark({ name: log.scope }, started);
        },
        report: () => verify(started),
      };
    });
    for (const [id, error] of log.errors) {
      if (error.spansScopes || (error.pieces[0].lineNumber === 1 && !firstLinesAreSure)) continue;
      for (const finding of found.get(id)) expect(finding.scope, id).toBe(error.scope);
    }
  }),
);

test('a follower that polls between the steps reports each error once, at its own line', { timeout: TIMEOUT }, () =>
  holds(fc.tuple(histories(action(10, 'poll')), fc.boolean()), async (project, [history, countsFirst]) => {
    const { log, found } = await play(project, history, (options, log) => {
      const workspace = Workspace.fresh(options);
      const check = new Check(workspace.settings);
      const follower = new Follower(check, workspace.request, workspace.now(), { countsFirst });
      return {
        async poll() {
          // Less than a line with no time is the start of every generation, so nothing shows which one it was.
          if (!log.stamped && log.isInsideFirstLine) return;
          await follower.poll(false);
          for (const error of log.errors.values())
            error.polled ||= error.pieces.length === 1 && error.whole && log.survives(error);
        },
        async report() {
          await follower.poll(true);
          return check.report();
        },
      };
    });
    for (const [id, error] of log.errors) {
      if (error.pieces.some(({ file }) => file !== error.pieces[0].file)) continue;
      // Lines are counted once a finding needs it, and an open line may be overwritten before it becomes one.
      if (!countsFirst && error.pieces.length > 1 && !log.survives(error)) continue;
      for (const finding of found.get(id)) expect(finding.line, id).toBe(log.placeOf(error).line);
    }
  }),
);
