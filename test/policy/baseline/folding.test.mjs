import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { line } from '../../support/lines.mjs';
import { Project } from '../../support/project.mjs';

const NAMES = 'ada bo cyrus dana eli fay gus hana ivo jo kim lars'.split(' ');
const logOf = (frame, words) => words.map((word) => line('ERROR', frame.replace('§', word))).join('');

async function baselined(stdin) {
  const project = new Project();
  await project.cli('baseline -', { stdin });
  return { project, rules: parse(project.read('.logcheck-baseline.yml')).allow };
}

test.each([
  ['user § not found', 3],
  ['login refused user="§" tries=3', 3],
  ['wrong password for §.', 3],
  ['node § is unreachable', 5],
  ['no avatar for §', 10],
  ['cannot load §: denied', 8, NAMES.map((name) => `/srv/data/${name}.bin`)],
])('%j is folded from %i different words', async (frame, needed, words = NAMES) => {
  expect((await baselined(logOf(frame, words.slice(0, needed - 1)))).rules).toHaveLength(needed - 1);
  const { project, rules } = await baselined(logOf(frame, words.slice(0, needed)));
  expect(rules.map(({ template }) => template)).toEqual([frame.replace('§', '<name>').replace('3', '<*>')]);
  const stdin = logOf(frame, ['zoë', 'test7', 'two words', 'corrupted', 'table']);
  expect(await project.messages('scan -', { stdin })).toEqual(
    ['two words', 'corrupted', 'table'].map((word) => frame.replace('§', word)),
  );
});

test.each([
  ['payment §', 'declined refunded expired reversed disputed blocked stuck late void held lost gone'.split(' ')],
  ['cannot save, account §', ['locked', 'disabled', 'overdrawn', 'missing', 'frozen', 'unknown']],
  ['user § failed', ['search', 'merge', 'purge', 'invite', 'audit']],
  ['upload failed: client §', ['hangup', 'abort', 'disconnect', 'quit']],
  ['cannot update user § in time', ['avatar', 'email', 'phone']],
  ['cannot handle client § request', ['warmup', 'ping', 'probe']],
  ['no such table: §', NAMES],
  ['§ is not defined', NAMES],
  ['cannot connect to §', NAMES],
  ['missing column for §', NAMES],
  ['GET § failed', NAMES.map((name) => `/api/shop/${name}`)],
  ['user §', NAMES],
])('%j is not folded, as the word may be what went wrong', async (frame, words) => {
  expect((await baselined(logOf(frame, words))).rules).toHaveLength(words.length);
});

test('a name in a cause is folded too, and the rule still takes no other cause', async () => {
  const record = (err) => `level=error msg=failed err="${err}"\n`;
  const { project, rules } = await baselined(NAMES.map((name) => record(`user ${name} has no cart`)).join(''));
  expect(rules).toMatchObject([{ template: 'failed', cause: 'user <name> has no cart' }]);
  const stdin = record('user zed has no cart') + record('user zed has no card');
  expect(await project.report('scan -', { stdin })).toMatchObject({ total: 1, allowed: 1 });
});
