import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Project, REPOSITORY } from './support/project.mjs';

test('the demo catches the swallowed error of a real server, ignores the old one, and exits 0', async () => {
  const { code, stdout, stderr } = await new Project().node([join(REPOSITORY, 'demo/demo.mjs')]).done;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toContain('template: "no receipt for order <*>"');
  expect(stdout).toContain('1 problem of 1 kind · 3 new lines in 1 file');
});
