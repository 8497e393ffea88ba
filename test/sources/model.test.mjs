import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { onTestFinished, test } from 'vitest';
import { Check } from '../../src/operations/check';
import { mark } from '../../src/operations/mark';
import { Follower } from '../../src/operations/reading/follower';
import { start } from '../../src/operations/start';
import { verify } from '../../src/operations/verify';
import { Workspace } from '../../src/operations/workspace';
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
async function play(root, { scheme, stamped, files, before, after }, observe) {
  for (const name of fs.readdirSync(root)) if (name !== '.git') fs.rmSync(join(root, name), { recursive: true });
  const log = new SimulatedLog(root, scheme, stamped);
  const options = { cwd: root, env: {}, files, allowMissing: true };
  for (const step of before) log[step.does](step);
  log.begin();
  const observer = await observe(options, log);
  for (const step of after) await (observer[step.does] ?? log[step.does]).call(log, step);
  log.finishLine();
  const report = await observer.report();
  assert.deepEqual(report.errors, []);

  const found = new Map([...log.errors.keys()].map((id) => [id, []]));
  const fragments = [];
  for (const finding of report.findings) (found.get(/#\d+#/.exec(finding.text)?.[0]) ?? fragments).push(finding);
  let mayBeFragments = 0;
  for (const [id, error] of log.errors) {
    const times = found.get(id).length;
    // The start of a line that was rotated away before `start` is not looked for.
    const isWhole = log.survives(error) && !error.rotatedBeforeStart;
    if (error.old) assert.equal(times, 0, `${id} is old`);
    else if (isWhole || error.polled) assert.equal(times, 1, `${id} is new, and was reported ${times} times`);
    else assert.ok(times < 2, `${id} is lost, and was reported ${times} times`);
    if (!error.old && times === 0 && error.pieces.length > 1) mayBeFragments++;
  }
  assert.ok(fragments.length <= mayBeFragments, `fragments: ${fragments.map(({ text }) => text)}`);
  return { log, found };
}

const liesInOneFile = ({ pieces }) => pieces.every(({ file }) => file === pieces[0].file);

async function verifies(root, history) {
  const { log, found } = await play(root, history, async (options) => {
    await start(options);
    return { report: () => verify({ ...options, files: undefined }) };
  });
  for (const [id, error] of log.errors) {
    if (!liesInOneFile(error)) continue;
    for (const { source, line } of found.get(id)) assert.deepEqual({ source, line }, log.placeOf(error));
  }
}

async function marks(root, history) {
  let [count, firstLinesAreSure] = [0, true];
  const { log, found } = await play(root, history, async (options, log) => {
    await start(options);
    const started = { ...options, files: undefined };
    return {
      mark({ ends }) {
        log.scope = ends ? undefined : `scope ${count++}`;
        firstLinesAreSure &&= !log.isInsideFirstLine;
        mark({ name: log.scope }, started);
      },
      report: () => verify(started),
    };
  });
  for (const [id, error] of log.errors) {
    if (error.spansScopes || (error.pieces[0].lineNumber === 1 && !firstLinesAreSure)) continue;
    for (const { scope } of found.get(id)) assert.equal(scope, error.scope, `${id} of ${error.scope} is in ${scope}`);
  }
}

async function follows(root, [history, countsFirst]) {
  const { log, found } = await play(root, history, (options, log) => {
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
    if (!liesInOneFile(error)) continue;
    // Lines are counted once a finding needs it, and an open line may be overwritten before it becomes one.
    if (!countsFirst && error.pieces.length > 1 && !log.survives(error)) continue;
    const expected = log.placeOf(error).line;
    for (const { line } of found.get(id)) assert.equal(line, expected, `${id} is at line ${expected}, not ${line}`);
  }
}

/** In memory where that can be had. As a repository's root, it ends the search for a config at once. */
function scratchFolder() {
  const parent = process.env.TMPDIR ?? (fs.existsSync('/dev/shm') ? '/dev/shm' : tmpdir());
  const root = fs.realpathSync(fs.mkdtempSync(join(parent, 'logcheck-model-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  fs.writeFileSync(join(root, '.git'), '');
  return root;
}

function holds(arbitrary, property) {
  const root = scratchFolder();
  return fc.assert(
    fc.asyncProperty(arbitrary, (history) => property(root, history)),
    RUNS,
  );
}

test('every new error still on disk is reported once, at its own line, and no old one is', { timeout: TIMEOUT }, () =>
  holds(histories(), verifies),
);

test('each finding carries the mark under which it was written', { timeout: TIMEOUT }, () =>
  holds(histories(action(6, 'mark', { ends: fc.boolean() })), marks),
);

test('a follower that polls between the steps reports each error once, at its own line', { timeout: TIMEOUT }, () =>
  holds(fc.tuple(histories(action(10, 'poll')), fc.boolean()), follows),
);

const error = (cut) => ({ does: 'write', level: 'ERROR', cut });
const RENAME = { does: 'rename', create: false };
const MARK = { does: 'mark', ends: false };
const POLL = { does: 'poll' };
const copy = (pauseAt) => ({ does: 'copytruncate', pauseAt });
const gzip = (which, pauseAt) => ({ does: 'gzip', which, pauseAt, keepsTime: false });
const history = (after, rest) => ({ scheme: 'numbered', stamped: false, files: 'app.log', before: [], after, ...rest });

test.each([
  [
    'an error before a mark stays outside it when its log, which only the mark saw, is renamed and packed',
    marks,
    history([error(), MARK, RENAME, gzip(0)], { scheme: 'subfolder', files: '**/app*' }),
  ],
  [
    'the place of a mark in a short archive is not taken for one in an older archive that starts alike',
    marks,
    history([error(), RENAME, error(0), gzip(0, 0), RENAME, error(), MARK]),
  ],
  [
    'nor is it once the short archive has been packed',
    marks,
    history([error(), RENAME, error(0), RENAME, error(), MARK, gzip(1), gzip(0)]),
  ],
  [
    'a mark has a place in each of two packed archives with the same bytes',
    marks,
    history([error(0), RENAME, error(), RENAME, error(0), RENAME, error(), MARK, gzip(0), gzip(1)]),
  ],
  [
    'a follower does not read a log again when a half-made copy holds the rest of a torn line',
    follows,
    [history([error(85), copy(), error(0), POLL, error(), copy(29)], { stamped: true }), false],
  ],
  [
    'a follower knows an archive again that was packed and shifted, though it never saw its live log',
    follows,
    [history([error(), RENAME, POLL, gzip(0), error(), RENAME], { scheme: 'infix', files: '**/app*' }), false],
  ],
  [
    'a follower that waits for an emptied log to be dumped again does not break a torn line',
    follows,
    [history([{ does: 'overwrite' }, error(24), RENAME, POLL], { stamped: true, before: [error()] }), false],
  ],
  [
    'the first byte of a copy, which a mark saw, is not found in a later archive',
    marks,
    history([error(0), copy(1), error(), MARK, { does: 'prune' }, error(0), copy()], { stamped: true }),
  ],
  [
    'a follower joins a torn line whose start it saw in both the log and its copy',
    follows,
    [history([error(3), copy(100), POLL, { does: 'prune' }], { stamped: true }), false],
  ],
  [
    'an older archive that holds only the start of a line is not taken for a copy that has just begun',
    marks,
    history([error(0), copy(), { does: 'overwrite' }, copy(), error(), MARK]),
  ],
  [
    'a follower keeps the checkpoint of an old archive that holds only the start of a line',
    follows,
    [
      history([error(), error(5), POLL, gzip(0)], {
        scheme: 'subfolder',
        files: '**/app*',
        before: [error(0), copy(), error(), RENAME],
      }),
      false,
    ],
  ],
  ...[17, 18, 19].map((pauseAt) => [
    `a follower that stopped in a line reports no fragment when ${pauseAt}% of the log has been copied`,
    follows,
    [history([error(26), POLL, error(), copy(pauseAt)], { stamped: true }), false],
  ]),
])('%s', (_, property, example) => property(scratchFolder(), example));
