import * as fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';
import { age, outcome, started } from './started.mjs';

const STYLES = [
  ['with timestamps', line],
  ['without timestamps', (level, message) => `${level} ${message}\n`],
];

describe.each(STYLES)('%s', (_, say) => {
  const error = (message) => say('ERROR', message);
  const chatter = (count, word = 'request') =>
    Array.from({ length: count }, (_, index) => say('INFO', `${word} ${index} served`)).join('');
  const withOldError = () => started({ 'app.log': chatter(60) + error('old') }, 'app.log');

  test('only the bytes that were appended are read, a last line with no newline included', async () => {
    const project = await withOldError();
    const added = error('new') + error('last').trimEnd();
    project.append('app.log', added);
    expect(await outcome(project)).toEqual({ found: ['app.log:62 new', 'app.log:63 last'] });
    expect((await project.report('verify')).sources).toMatchObject([{ bytes: added.length, lines: 2 }]);
  });

  test('a log that was left alone adds nothing', async () => {
    expect(await outcome(await withOldError())).toEqual({});
  });

  test('a log that was created is read whole', async () => {
    const project = await started({}, 'logs/**/*.log');
    project.write('logs/new/app.log', error('new'));
    expect(await outcome(project)).toEqual({ found: ['logs/new/app.log:1 new'] });
  });

  test.each([
    ['shorter', 0],
    ['longer', 200],
  ])('a log that was overwritten and is %s is read whole, with a notice', async (_, count) => {
    const project = await withOldError();
    project.write('app.log', error('new') + chatter(count));
    expect(await outcome(project)).toEqual({ found: ['app.log:1 new'], notices: ['rewritten'] });
  });

  test('a log that was overwritten with the same start and the same size is read whole', async () => {
    const banner = chatter(60);
    const project = await started({ 'app.log': banner + error('old') }, 'app.log');
    project.write('app.log', banner + error('new'));
    expect(await outcome(project)).toEqual({ found: ['app.log:61 new'], notices: ['rewritten'] });
  });

  test('a log that was replaced by another file is read whole, with a notice', async () => {
    const project = await withOldError();
    project.write('next', error('new') + chatter(200));
    project.move('next', 'app.log');
    expect(await outcome(project)).toEqual({ found: ['app.log:1 new'], notices: ['rewritten'] });
  });

  const ROTATORS = {
    rename: (project, to) => project.move('app.log', to),
    copytruncate(project, to) {
      project.write(to, project.read('app.log'));
      fs.truncateSync(project.path('app.log'));
    },
  };
  const STATES = { 'with lines': () => chatter(60) + error('old'), empty: () => '', absent: () => undefined };
  const NAMINGS = [
    ['logrotate', 'app.log.2', 'app.log.1'],
    ['logrotate with "extension"', 'app.2.log', 'app.1.log'],
    ['dateext', 'app.log-20260105', 'app.log-20260106'],
    ['Logback', 'app.2026-01-05.0.log', 'app.2026-01-05.1.log'],
    ['Log4j 2 by date', 'app-01-05-2026-1.log', 'app-01-05-2026-2.log'],
    ['Python', 'app.log.2026-01-05_10-00-00', 'app.log.2026-01-05_11-00-00'],
    ['lumberjack', 'app-2026-01-05T10-00-00.000.log', 'app-2026-01-05T11-00-00.000.log'],
    ['an archive folder', 'archive/app.2026-01-05.0.log', 'archive/app.2026-01-05.1.log'],
    ['olddir', 'old/app.log.2', 'old/app.log.1'],
    ['monthly folders', '2026-01/app-2026-01-31-1.log', '2026-02/app-2026-02-01-1.log'],
  ];
  const rotations = (namings, rotators) =>
    namings.flatMap(([scheme, ...names]) =>
      rotators.flatMap((by) =>
        Object.keys(STATES).flatMap((state) => ['', '.gz'].map((gz) => ({ scheme, names, by, state, gz }))),
      ),
    );

  async function rotateTwice({ names, by, state, gz }) {
    const before = STATES[state]();
    const project = await started(before === undefined ? {} : { 'app.log': before }, 'app.log');
    for (const [position, name] of names.entries()) {
      project.append('app.log', error(`new ${position}`));
      ROTATORS[by](project, name);
      if (gz) project.gzip(name);
      age(project, name + gz, 10 - position);
    }
    project.append('app.log', error('new 2'));
    const found = [`${names[0]}${gz}:${before ? 62 : 1} new 0`, `${names[1]}${gz}:1 new 1`, 'app.log:1 new 2'];
    return { actual: await outcome(project), found };
  }

  test.each(rotations(NAMINGS, Object.keys(ROTATORS)))(
    'each generation is read once: $scheme $gz by $by, the log $state at start',
    async (rotation) => {
      const { actual, found } = await rotateTwice(rotation);
      expect(actual).toEqual({ found });
    },
  );

  const UNMARKED = [
    ['Log4j 2 by index', 'app-1.log', 'app-2.log'],
    ['tailable winston', 'app2.log', 'app1.log'],
  ];
  test.each(rotations(UNMARKED, ['rename']))(
    'names that could be those of neighbours are read after a rotation: $scheme $gz, the log $state at start',
    async (rotation) => {
      const { actual, found } = await rotateTwice(rotation);
      expect(actual.found).toEqual(found);
    },
  );

  test('the file that winston goes on in is read, with a notice', async () => {
    const project = await withOldError();
    project.write('app1.log', error('new'));
    expect(await outcome(project)).toEqual({ found: ['app1.log:1 new'], notices: ['assumed-rotation'] });
  });

  test.each(['attic/app.2026-01-05.log', 'app-before-deploy.txt'])(
    'a log that was moved to %s is found by its content, and only once',
    async (name) => {
      const project = await withOldError();
      project.append('app.log', error('new 0'));
      project.move('app.log', name);
      project.write('app.log', error('new 1'));
      expect(await outcome(project)).toEqual({ found: [`${name}:62 new 0`, 'app.log:1 new 1'] });
    },
  );

  test.each([
    ['goes on', () => {}],
    ['is rotated', (project) => project.move('worker.log', 'worker.log.1')],
    ['is overwritten', (project) => project.write('worker.log', '')],
  ])('worker-1.log is not read as a part of a worker.log that %s', async (_, change) => {
    const project = await started({ 'worker.log': chatter(3), 'worker-1.log': error('old') }, 'worker.log');
    project.append('worker-1.log', error('of another worker'));
    project.write('worker-2.log', error('of a third worker'));
    age(project, 'worker-2.log', -10);
    change(project);
    project.append('worker.log', error('new'));
    expect((await outcome(project)).found).toEqual([expect.stringMatching(/^worker.log:\d new$/)]);
  });

  test('old archives that were shifted, packed or touched add nothing', async () => {
    const files = { 'app.log': chatter(2), 'app.log.1': error('a'), 'app.log.2.gz': gzipSync(error('b')) };
    const project = await started({ ...files, 'app.log-20260101': error('c') }, 'app.log*');
    project.move('app.log.2.gz', 'app.log.3.gz');
    project.move('app.log.1', 'app.log.2');
    project.gzip('app.log.2');
    for (const name of ['app.log.3.gz', 'app.log-20260101']) age(project, name, 0);
    expect(await outcome(project)).toEqual({});
  });

  test('the backup that logrotate makes when it loses a race with the writer is read', async () => {
    const project = await withOldError();
    project.write('app.log-2026010510.backup', error('new'));
    expect(await outcome(project)).toEqual({ found: ['app.log-2026010510.backup:1 new'] });
  });

  test('what a writer adds to its log after the rename is read', async () => {
    const project = await withOldError();
    project.move('app.log', 'app.log.1');
    project.write('app.log', '');
    project.append('app.log.1', error('late'));
    expect(await outcome(project)).toEqual({ found: ['app.log.1:62 late'] });
  });

  test.each([30, 100])('a copy that is %i%% made does not bring back old errors', async (percent) => {
    const project = await started({ 'app.log': error('old') + chatter(99) }, 'app.log');
    const lines = project.read('app.log').split(/(?<=\n)/);
    project.write('app.log.1', lines.slice(0, percent).join(''));
    expect(await outcome(project)).toEqual({});
  });

  test('an archive that is half packed is read from its original', async () => {
    const project = await withOldError();
    project.append('app.log', error('new'));
    project.move('app.log', 'app.log.1');
    project.write('app.log.1.gz', gzipSync(project.read('app.log.1')).subarray(0, -40));
    expect(await outcome(project)).toEqual({ found: ['app.log.1:62 new'] });
  });

  test('a gzip member as long as the old content is not taken for it', async () => {
    const old = error('old');
    const project = await started({ 'app.log': old }, 'app.log');
    project.write('app.log.1.gz', Buffer.concat([gzipSync(old), gzipSync(error('new'))]));
    project.write('app.log', '');
    expect(await outcome(project)).toEqual({ found: ['app.log.1.gz:2 new'] });
  });

  test('of a gzip log that gained a member, only that is read', async () => {
    const project = await started({ 'app.log.gz': gzipSync(error('old')) }, 'app.log.gz');
    project.append('app.log.gz', gzipSync(error('new')));
    expect(await outcome(project)).toEqual({ found: ['app.log.gz:2 new'] });
  });

  test('a deleted log gives a notice, and is trouble once its glob matches nothing', async () => {
    const project = await started({ 'a.log': error('a'), 'b.log': error('b') }, '*.log');
    project.remove('a.log');
    expect(await outcome(project)).toEqual({ notices: ['deleted'] });
    project.remove('b.log');
    expect(await outcome(project)).toEqual({ notices: ['deleted', 'deleted'], errors: ['no-match'] });
  });

  test('an old archive does not stand in for a deleted log', async () => {
    const project = await started({ 'app.log': chatter(2), 'app.log.1': error('old') }, 'app.log');
    project.remove('app.log');
    expect(await outcome(project)).toEqual({ notices: ['deleted'], errors: ['no-match'] });
  });

  test.each([
    ['in place', () => {}],
    ['in a new file', (project) => project.move('app.log', '.gone')],
  ])('the same bytes written again %s are old only if they hold a time', async (_, clear) => {
    const text = error('again');
    const project = await started({ 'app.log': text }, 'app.log');
    clear(project);
    project.write('app.log', text);
    if (project.exists('.gone')) project.remove('.gone');
    expect(await outcome(project)).toEqual(
      say === line ? { notices: ['same-bytes'] } : { found: ['app.log:1 again'], notices: ['rewritten'] },
    );
  });

  describe.each([
    ['in the same file', () => {}, 'app.log:1'],
    ['across a rotation', (project) => project.move('app.log', 'app.log.1'), 'app.log:1'],
  ])('a line that the snapshot cut, %s,', (_, rotate, place) => {
    async function finish(before, rest) {
      const project = await started({ 'app.log': before }, 'app.log');
      rotate(project);
      project.append('app.log', rest);
      return (await outcome(project)).found;
    }

    test('is judged whole, wherever the cut is', async () => {
      const text = error('cut in two');
      for (const at of [1, text.indexOf('ERROR') + 2, text.indexOf('two')])
        expect(await finish(text.slice(0, at), text.slice(at))).toEqual([`${place} cut in two`]);
    });

    test('stays old when a bare newline ends it', async () => {
      expect(await finish(error('old').trimEnd(), '\n')).toBeUndefined();
    });

    test('is dropped when the rest opens a record', async () => {
      expect(await finish(error('old').trimEnd(), say('INFO', 'restarted'))).toBeUndefined();
      expect(await finish(say('INFO', 'killed').trimEnd(), error('new'))).toEqual([`${place} new`]);
    });
  });

  test('a workspace that was moved is checked where it is now', async () => {
    const project = new Project({ 'here/logs/app.log': error('old') });
    await project.cli('start logs/*.log', { cwd: 'here' });
    project.move('here', 'there');
    project.append('there/logs/app.log', error('new'));
    expect(await outcome(project, 'verify', { cwd: 'there' })).toEqual({ found: ['logs/app.log:2 new'] });
  });
});

test('a workspace that was copied is checked where it is now', async () => {
  const project = new Project({ 'here/app.log': line('ERROR', 'old') });
  await project.cli('start', { cwd: 'here' });
  fs.cpSync(project.path('here'), project.path('there'), { recursive: true });
  project.append('there/app.log', line('ERROR', 'new'));
  expect(await outcome(project, 'verify', { cwd: 'there' })).toEqual({ found: ['app.log:2 new'] });
});

test('a log with no times that repeats itself after a rotation is read again', async () => {
  const project = await started({ 'app.log': 'ERROR no database\n' }, 'app.log');
  project.write('app.log.1', project.read('app.log'));
  project.write('app.log', 'ERROR no database\nINFO retrying\n');
  expect(await outcome(project)).toEqual({ found: ['app.log:1 no database'] });
});
