import { realpathSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatReport, scan, start, Trouble, verify } from '../src/index';
import { installedProject } from './support/installed.mjs';
import { line, noise } from './support/lines.mjs';
import { Project } from './support/project.mjs';

test('start and verify judge what was added between them', async () => {
  const project = new Project({ 'app.log': line('ERROR', 'old') });
  const options = { cwd: project.root, env: {} };
  expect(await start(options)).toMatchObject({ files: ['app.log'] });
  project.append('app.log', line('WARN', 'slow'));
  expect(await verify(options)).toMatchObject({ verdict: 'pass', warnings: 1 });
  const report = await verify({ ...options, failOn: 'warn' });
  expect(report).toMatchObject({ verdict: 'fail', findings: [{ source: 'app.log', line: 2, message: 'slow' }] });
  expect(formatReport(report)).toContain('app.log:2  warn');
});

test('scan takes files or text', async () => {
  const { root: cwd } = new Project({ 'app.txt': noise(2) + line('ERROR', 'in a file') });
  expect((await scan({ cwd, files: 'app.txt' })).findings).toMatchObject([{ line: 3 }]);
  expect((await scan({ cwd, input: line('FATAL', 'given') })).findings).toMatchObject([
    { source: '<stdin>', level: 'fatal' },
  ]);
});

test('trouble is a verdict of a check, and a rejection of start', async () => {
  const { root: cwd } = new Project({ '.logcheck.yml': 'failon: warn\n' });
  expect(await scan({ cwd })).toMatchObject({ verdict: 'error', errors: [{ code: 'config' }] });
  await expect(start({ cwd })).rejects.toBeInstanceOf(Trouble);
});

test.each([
  ['use.mjs', "import { scan, openScope } from 'logcheck';"],
  ['use.cjs', "const { scan, openScope } = require('logcheck');"],
])('the installed library loads from %s', async (name, header) => {
  const project = installedProject({
    [name]: `${header} scan({ input: 'ERROR boom' }).then(({ total }) => console.log(total, typeof openScope));`,
  });
  expect(await project.node([name]).done).toEqual({ code: 0, stdout: '1 function\n', stderr: '' });
});

test('its types accept right use and refuse wrong use, and "await using" closes a scope', async () => {
  const compilerOptions = { strict: true, target: 'es2022', module: 'nodenext', types: ['node'], skipLibCheck: false };
  const project = installedProject({
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['use.mts'] }),
    'use.mts': `
      import { LogcheckError, openScope } from 'logcheck';
      async function work() {
        await using logs = openScope({ mute: false });
        const answer: number = await logs.expect(['warn:retry'], () => (console.warn('retry'), 42));
        // @ts-expect-error
        const wrong = () => logs.expect(['loud'], () => {});
        console.error('unexpected', answer, typeof wrong);
      }
      await work().catch((error) => console.log(error instanceof LogcheckError && error.report.total));`,
  });
  expect(await project.node([realpathSync(project.path('node_modules/typescript/bin/tsc'))]).done).toMatchObject({
    code: 0,
    stdout: '',
  });
  expect((await project.node(['use.mjs']).done).stdout).toBe('1\n');
});

test('a misspelt option or format is refused', async () => {
  const report = await scan({ input: 'WARN slow', failon: 'warn' });
  expect(report).toMatchObject({ verdict: 'error', errors: [{ message: expect.stringContaining('"failOn"') }] });
  expect(() => formatReport(report, 'xml')).toThrow('junit');
});
