import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';
import { outcome, started } from './started.mjs';

const linkTest = test.skipIf(process.platform === 'win32');

async function sourcesOf(names, ...globs) {
  const project = await started({}, ...globs);
  for (const name of names) project.write(name, line('INFO', name));
  return (await project.report('verify')).sources.map(({ name }) => name);
}

test('the default glob leaves out node_modules and dot folders, but not ignored or dot files', async () => {
  const names = ['.hidden.log', 'a.log', 'build/b.log', 'node_modules/x/c.log', '.cache/d.log', 'e.txt'];
  expect(await sourcesOf(names)).toEqual(['.hidden.log', 'a.log', 'build/b.log']);
});

test.each([
  [
    ['logs/**/*.log', '!logs/vendor/**'],
    ['logs/a.log', 'logs/b.log'],
  ],
  [
    ['logs/**/*.log', '!logs/vendor'],
    ['logs/a.log', 'logs/b.log'],
  ],
  [['!**/b.log'], ['logs/a.log', 'logs/vendor/c.log']],
  [
    ['logs/{a,b}.log', 'logs/a.*'],
    ['logs/a.log', 'logs/b.log'],
  ],
  [['logs\\vendor\\*.log'], ['logs/vendor/c.log']],
  [['logs\\{a,b}.log'], ['logs/a.log', 'logs/b.log']],
  [['*/*/*.log'], ['logs/vendor/c.log']],
  [['{logs/vendor,other}/*.log'], ['logs/vendor/c.log']],
  [['{logs/a.log,logs/vendor/c.log}'], ['logs/a.log', 'logs/vendor/c.log']],
  [['@(logs|x)/v[a-z]*/**'], ['logs/vendor/c.log']],
])('the globs %j read %j', async (globs, read) => {
  expect(await sourcesOf(['logs/a.log', 'logs/b.log', 'logs/vendor/c.log'], ...globs)).toEqual(read);
});

test.each(['logs/.tmp/deep/server.log', 'logs/a/.server.log'])(
  'a named glob that passes over %s says so once that is written, and each mend that it names works',
  async (name) => {
    const project = await started({ 'logs/app.log': '', [name]: line('ERROR', 'old') }, 'logs/**/*.log');
    project.write('logs/.tmp/notes.txt', 'no log');
    expect(await outcome(project)).toEqual({});
    project.append(name, line('ERROR', 'new'));
    expect((await project.report('verify')).notices).toMatchObject([{ code: 'hidden-files', source: name }]);
    expect(await outcome(project, `scan logs/**/*.log !${name}`)).toEqual({});
    expect(await outcome(project, `scan logs/**/*.log ${name}`)).toEqual({ found: [`${name}:1 old`, `${name}:2 new`] });
  },
);

test.each(['logs/.tmp/*.log', '**/.tmp/*.log', 'logs/.*/*.log', '*/{.tmp,x}/*.log'])(
  'the glob %s names a dot folder, and reads it',
  async (glob) => {
    expect(await sourcesOf(['logs/.tmp/a.log'], glob)).toEqual(['logs/.tmp/a.log']);
  },
);

test('where there is no log at all, each way out that the message names works', async () => {
  const project = await started({});
  const { errors } = await project.report('verify');
  expect(errors[0].message).toMatch(/"logcheck run -- COMMAND".*test reports.*--files.*--allow-missing/);
  const error = line('ERROR', 'printed');
  const print = [process.execPath, '-e', `process.stdout.write(${JSON.stringify(error)})`];
  expect((await project.cli(['run', '--', ...print])).code).toBe(1);
  await project.cli('start');
  project.write('r.xml', `<testsuite><testcase name="a"><system-out>${error}</system-out></testcase></testsuite>`);
  expect(await project.messages('verify --files r.xml')).toEqual(['printed']);
  expect((await project.cli('verify --allow-missing')).code).toBe(0);
});

test('a negation leaves out a rotated file too', async () => {
  expect(await sourcesOf(['app.log', 'app.log.1', 'old/app.log.2'], 'app.log', '!*.1', '!old')).toEqual(['app.log']);
});

test.each(['app[1].log', 'app (copy).log', '{a,b}.log', '!app.log', '[id]/app.log'])(
  'the name %s is that file, also after it was rotated',
  async (name) => {
    const project = await started({ [name]: line('ERROR', 'old'), 'app1.log': '', 'a.log': '' }, name);
    for (const each of [name, 'app1.log', 'a.log']) project.append(each, line('ERROR', 'new'));
    expect(await outcome(project)).toEqual({ found: [`${name}:2 new`] });
    project.move(name, `${name}.1`);
    expect(await outcome(project)).toEqual({ found: [`${name}.1:2 new`] });
  },
);

test('glob characters in the folder of the project mean nothing', async () => {
  const project = new Project({ 'a [b] (c)/logs/app.log': line('ERROR', 'found') });
  expect(await project.messages('scan **/*.log', { cwd: 'a [b] (c)' })).toEqual(['found']);
});

test('each glob that matches nothing is trouble, unless that is allowed', async () => {
  const project = await started({ 'app.log': '' }, 'app.log', 'lgos/*.log');
  expect(await project.cli('verify')).toMatchObject({ code: 2, stderr: expect.stringContaining('"lgos/*.log"') });
  expect(await project.cli('verify --allow-missing')).toMatchObject({ code: 0, stderr: '' });
});

linkTest('a file that is reached by two globs, a link and a linked folder is read once', async () => {
  const project = new Project({ 'logs/app.log': line('ERROR', 'old') });
  fs.symlinkSync('app.log', project.path('logs/current.log'));
  fs.symlinkSync('logs', project.path('mirror'));
  fs.symlinkSync('..', project.path('logs/loop'));
  await project.cli('start **/*.log logs/app.*');
  project.append('logs/app.log', line('ERROR', 'new'));
  expect(await outcome(project)).toEqual({ found: ['logs/app.log:2 new'] });
});

linkTest('a log that is a link is followed through a rotation where it really lies', async () => {
  const project = new Project({ 'var/server.log': line('ERROR', 'old'), 'logs/.keep': '' });
  fs.symlinkSync('../var/server.log', project.path('logs/app.log'));
  await project.cli('start logs/app.log');
  project.append('var/server.log', line('ERROR', 'first'));
  project.move('var/server.log', 'var/server.log.1');
  project.write('var/server.log', line('ERROR', 'second'));
  expect(await outcome(project)).toEqual({ found: ['var/server.log.1:2 first', 'logs/app.log:1 second'] });
});

linkTest.each(['', 'var/'])('a link that is pointed at the next file in "%s" loses nothing', async (folder) => {
  const [link, days] = ['logs/current.log', [1, 2, 3].map((day) => `${folder || 'logs/'}app-2026010${day}.log`)];
  const project = new Project({ [days[0]]: line('ERROR', 'old'), 'logs/.keep': '' });
  fs.symlinkSync(`../${days[0]}`, project.path(link));
  await project.cli(['start', link]);
  for (const day of days) project.append(day, line('ERROR', day));
  fs.unlinkSync(project.path(link));
  fs.symlinkSync(`../${days[2]}`, project.path(link));
  expect((await project.messages('verify')).sort()).toEqual(days);
});

linkTest('a broken link gives a notice', async () => {
  const project = await started({ 'app.log': '' });
  fs.symlinkSync('nowhere', project.path('gone.log'));
  expect(await outcome(project)).toEqual({ notices: ['broken-link'] });
});
