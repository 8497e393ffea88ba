// fixtures/version-1 holds what the first release wrote. Never write it again with a later one.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Project, REPOSITORY } from '../support/project.mjs';

const FOLDER = join(REPOSITORY, 'fixtures/version-1');
const stored = (name) => readFileSync(join(FOLDER, name), 'utf8');
const summary = ({ source, line, message, scope, fingerprint }) => ({ source, line, message, scope, fingerprint });

function released() {
  const state = readdirSync(join(FOLDER, 'state')).map((name) => [`.logcheck/${name}`, stored(`state/${name}`)]);
  return new Project({
    'app.log': stored('app.log'),
    'report.json': stored('report.json'),
    '.logcheck.yml': stored('config.yml'),
    '.logcheck-baseline.yml': stored('baseline.yml'),
    ...Object.fromEntries(state),
  });
}

test('its snapshot, journal, config and baseline give the findings that it reported', async () => {
  const [then, now] = [JSON.parse(stored('report.json')), await released().report('verify')];
  expect(then.findings).toHaveLength(3);
  expect(now.findings.map(summary)).toEqual(then.findings.map(summary));
  expect(now).toMatchObject({ allowed: then.allowed, errors: [] });
});

test('its baseline still excuses the records that it was made from', async () => {
  expect(await released().messages('scan')).toEqual([
    'card declined',
    'no courier for parcel 4711',
    'deadlock detected',
  ]);
});

test('its JSON report merges with one of today, kind by kind', async () => {
  const project = released();
  await project.cli('verify --report json=today.json');
  const { groups, errors } = await project.report('merge report.json today.json');
  expect({ counts: groups.map(({ count }) => count), errors }).toEqual({ counts: [2, 2, 2], errors: [] });
});
