import { describe, expect, test } from 'vitest';
import { Check } from '../../src/operations/check';
import { Follower } from '../../src/operations/reading/follower';
import { Workspace } from '../../src/operations/workspace';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';
import { digest, outcome, started } from './started.mjs';

const chatter = (count, say = line) => Array.from({ length: count }, (_, index) => say('INFO', `request ${index}`));
let uptime = 0;
const kernel = (level, message) => `[${(++uptime / 7).toFixed(6).padStart(12)}] ${level} ${message}\n`;

describe.each([
  ['dates', line, (lines) => lines.join('')],
  ['times since boot', kernel, (lines) => lines.join('')],
  ['no last newline', line, (lines) => lines.join('').trimEnd()],
  ['UTF-16', line, (lines) => Buffer.from(`\ufeff${lines.join('').replaceAll('\n', '\r\n')}`, 'utf16le')],
])('a ring buffer with %s', (_, say, dump) => {
  test.each([1, 2, 5, 60, 99])('that is dumped again with %i old lines left gives only the new ones', async (left) => {
    const old = [...chatter(99, say), say('ERROR', 'old')];
    const project = await started({ 'app.log': dump(old) });
    project.write('app.log', dump([...old.slice(-left), say('ERROR', 'new'), ...chatter(3, say)]));
    expect(await outcome(project)).toEqual({ found: [`app.log:${left + 1} new`] });
  });

  test('that has lost all its old lines is read whole, with a notice', async () => {
    const project = await started({ 'app.log': dump(chatter(50, say)) });
    project.write('app.log', dump([say('ERROR', 'new'), ...chatter(60, say)]));
    expect(await outcome(project)).toEqual({ found: ['app.log:1 new'], notices: ['rewritten'] });
  });
});

test('a dump that starts inside a line gives only the new lines', async () => {
  const old = chatter(50).join('') + line('ERROR', 'old');
  const project = await started({ 'app.log': old });
  project.write('app.log', old.slice(-2000) + line('ERROR', 'new'));
  expect(await project.messages('verify')).toEqual(['new']);
});

test('lines with no time may have been written again, so a dump of them is read whole', async () => {
  const project = await started({ 'app.log': 'INFO started\nERROR again\n' });
  project.write('app.log', 'ERROR again\nINFO stopped\n');
  expect(await outcome(project)).toEqual({ found: ['app.log:1 again'], notices: ['rewritten'] });
});

test('a new log that ends like the old one, as under a fixed clock, is no dump', async () => {
  const last = line('INFO', 'stopped');
  const project = await started({ 'app.log': chatter(5).join('') + last });
  project.write('app.log', line('ERROR', 'new') + last);
  expect(await outcome(project)).toEqual({ found: ['app.log:1 new'], notices: ['rewritten'] });
});

test.each([2, 5])('marks keep their places in a dump that has lost %i lines', async (lost) => {
  const lines = [...chatter(3), line('ERROR', 'old')];
  const project = await started({ 'app.log': lines.join('') });
  lines.push(line('INFO', 'fine'), line('ERROR', 'before'));
  project.write('app.log', lines.slice(1).join(''));
  await project.cli('mark later');
  project.write('app.log', lines.slice(lost).join('') + line('ERROR', 'after'));
  expect((await outcome(project)).found).toEqual([`app.log:${6 - lost} before`, `app.log:${7 - lost} after in later`]);
});

test('a follower reads each dump from where the last one ended, even if it sees the file emptied', async () => {
  const lines = [...chatter(3), line('ERROR', 'old')];
  const project = new Project({ 'app.log': lines.join('') });
  const workspace = Workspace.fresh({ cwd: project.root, env: {} });
  const check = new Check(workspace.settings);
  const follower = new Follower(check, workspace.request, workspace.now(), { countsFirst: true });
  for (const message of ['first', 'second', 'third']) {
    project.write('app.log', '');
    if (message === 'second') await follower.poll(false);
    lines.push(line('ERROR', message));
    project.write('app.log', lines.slice(-4).join(''));
    await follower.poll(message === 'third');
  }
  expect(digest(await check.report()).found).toEqual(['app.log:4 first', 'app.log:4 second', 'app.log:4 third']);
});
