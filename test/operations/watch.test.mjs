import { truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { digest, started } from '../sources/started.mjs';
import { line, noise, TRACE } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const eventually = (look) => expect.poll(look, { timeout: 60_000, interval: 10 });

async function watching(project, ...args) {
  const { child, output, done } = project.spawn(['watch', '--report', 'json=report.json', ...args]);
  await eventually(() => output.stderr).toContain('Watching');
  const ended = async () => ({ code: (await done).code, ...digest(JSON.parse(project.read('report.json'))) });
  return {
    output,
    ended,
    shows: (text) => eventually(() => output.stdout).toContain(text),
    stop(signal = 'SIGINT') {
      child.kill(signal);
      return ended();
    },
  };
}

// On Windows one process cannot send another a signal that it may handle.
describe.skipIf(process.platform === 'win32')('until a signal', () => {
  test.each([[[]], [['--poll']]])('errors in new files and folders are shown as they come, with %j', async (flags) => {
    const project = new Project({ 'logs/app.log': line('ERROR', 'old') });
    const watch = await watching(project, 'logs/**/*.log', 'later/*.log', ...flags);
    const places = ['logs/app.log:2', 'logs/new/deep/b.log:1', 'later/c.log:1'];
    for (const place of places) {
      project.append(place.split(':')[0], line('ERROR', 'new'));
      await watch.shows(place);
    }
    expect(await watch.stop()).toEqual({ code: 1, found: places.map((place) => `${place} new`) });
  });

  test.each(['SIGINT', 'SIGTERM'])('%s has it read the rest, a line with no newline included', async (signal) => {
    const project = new Project({ 'app.log': noise(2) });
    const watch = await watching(project);
    project.append('app.log', line('ERROR', 'last').trimEnd());
    expect(await watch.stop(signal)).toEqual({ code: 1, found: ['app.log:3 last'] });
    expect(watch.output.stdout).toContain('app.log:3');
  });

  test('it exits as verify would: 0 when clean, and 2 when no log ever came', async () => {
    expect(await (await watching(new Project({ 'app.log': line('ERROR', 'old') }))).stop()).toEqual({ code: 0 });
    expect(await (await watching(new Project())).stop()).toEqual({ code: 2, errors: ['no-match'] });
  });

  test('each error is shown once through renames, packing and copytruncate', async () => {
    const project = new Project({ 'app.log': line('ERROR', 'old') });
    const watch = await watching(project, 'app.log');
    const rotations = {
      alpha: () => project.move('app.log', 'app.log-20260101'),
      beta: () => project.gzip('app.log-20260101'),
      gamma() {
        project.write('app.log-20260102', project.read('app.log'));
        truncateSync(project.path('app.log'));
      },
    };
    for (const [message, rotate] of Object.entries(rotations)) {
      project.append('app.log', line('ERROR', message) + noise(1));
      rotate();
      await watch.shows(message);
    }
    expect((await watch.stop()).found).toHaveLength(3);
    expect(watch.output.stdout.match(/(?<=Service - )\w+/g)).toEqual(Object.keys(rotations));
  });

  test('a trace that comes in pieces is one finding, and each line is shown once', async () => {
    const project = new Project({ 'app.log': '' });
    const watch = await watching(project);
    project.append('app.log', line('ERROR', 'failed') + TRACE.slice(0, 20));
    await watch.shows('failed');
    project.append('app.log', TRACE.slice(20));
    await watch.shows('Main.java:9');
    expect(await watch.stop()).toEqual({ code: 1, found: ['app.log:1 failed'] });
    expect(watch.output.stdout.match(/│.*(?:Service - failed|no gateway|Pay.java)/g)).toHaveLength(3);
  });

  test('marks name and excuse what it reads', async () => {
    const project = await started({ 'app.log': '' });
    const watch = await watching(project);
    await project.cli('mark one --expect error:declined');
    project.append('app.log', line('ERROR', 'declined') + line('ERROR', 'other'));
    await watch.shows('in "one"');
    expect(await watch.stop()).toEqual({ code: 1, found: ['app.log:2 other in one'] });
  });
});

test('--fail-fast ends it at the first finding', async () => {
  const project = new Project({ 'app.log': '' });
  const watch = await watching(project, '--fail-fast');
  project.append('app.log', line('WARN', 'slow') + line('ERROR', 'new'));
  expect(await watch.ended()).toEqual({ code: 1, found: ['app.log:2 new'] });
});
