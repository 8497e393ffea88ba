import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Job } from '../action/job.mjs';
import { line } from '../support/lines.mjs';
import { Project, REPOSITORY } from '../support/project.mjs';

function jobWithBareCheckout(env) {
  const checkout = new Project();
  for (const name of ['action', 'bin', 'scripts', 'src', 'package.json', 'package-lock.json'])
    cpSync(join(REPOSITORY, name), checkout.path(name), { recursive: true });
  return Object.assign(new Job({ 'app.log': '' }), { checkout: checkout.root, env });
}

test('a bare checkout builds itself once, from a few packages, whatever the job omits', async () => {
  const job = jobWithBareCheckout({ npm_config_omit: 'optional', NODE_ENV: 'production', npm_config_loglevel: 'warn' });
  const step = await job.uses();
  expect(step).toMatchObject({ code: 0, stderr: '' });
  expect(Number(/added (\d+) packages/.exec(step.stdout)[1])).toBeLessThan(50);
  job.append('app.log', line('ERROR', 'fresh'));
  const post = await step.post();
  expect(post.outputs).toEqual({ verdict: 'fail', total: '1' });
  expect(post.stdout).not.toContain('Building');
});

test('without npm the step fails, and says what to add', async () => {
  const step = await jobWithBareCheckout({ PATH: new Project().root }).uses();
  expect(step).toMatchObject({ code: 2, stdout: expect.stringMatching(/^::error .*actions\/setup-node/m) });
});
