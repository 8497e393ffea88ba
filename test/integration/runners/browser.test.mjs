import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGES, Suite } from './suite.mjs';

const holding = (text) => expect.stringContaining(text);
const CHROMIUM = process.env.PATH.split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);
const OFFLINE = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((part) => `--disable-${part}`);

const { version } = JSON.parse(readFileSync(join(PACKAGES, '@playwright/test/package.json'), 'utf8'));
const HEARS_SERVICE_WORKERS = version.localeCompare('1.57', 'en', { numeric: true }) >= 0;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** With `logged(logs)`, a test waits until something has been logged at error, as workers take their time. */
async function site(body, files) {
  const port = await freePort();
  const config = {
    testMatch: 'site.spec.mjs',
    workers: 1,
    timeout: 60_000,
    webServer: { command: `node site.cjs ${port} > server.log 2> server-errors.log`, port },
    use: {
      baseURL: `http://127.0.0.1:${port}`,
      launchOptions: { executablePath: CHROMIUM, args: [...OFFLINE, '--no-first-run'] },
    },
  };
  const logged = `const logged = (logs, level = 'error') =>
    expect.poll(async () => (await logs.records()).some((record) => record.level === level), { timeout: 30_000 }).toBe(true);`;
  return new Suite('playwright', {
    'playwright.config.mjs': `export default ${JSON.stringify(config)};`,
    ...files,
  }).spec('site', logged + body);
}

test('each fault of a page, frame, popup or worker is a record with the URL and line of its script', async () => {
  const [logs, throws, rejects] = [
    'console /logs.js:3 the cart is broken',
    'uncaught /throws.js:2 TypeError: no price',
    'uncaught /rejects.js:1 RangeError: nobody caught it',
  ];
  const faults = {
    console: logs,
    exception: throws,
    rejection: rejects,
    frame: logs,
    popup: throws,
    worker: logs,
    'worker-exception': throws,
    'shared-worker': logs,
    ...(HEARS_SERVICE_WORKERS && { 'service-worker': logs }),
    'service-worker-rejection': rejects,
    'server-error': 'network GET /api/broken returned HTTP 503',
    dropped: 'network GET /api/dropped failed: net::ERR_EMPTY_RESPONSE',
  };
  // A failed test costs a new browser, so each takes its own failure.
  const suite = await site(`for (const name of ${JSON.stringify(Object.keys(faults))})
    test(name, async ({ page, logs }) => {
      await page.goto(name);
      await logged(logs);
      await logs.check().catch(() => {});
    });`);
  await suite.cli('start');
  expect((await suite.test('site')).code).toBe(0);
  const { findings } = await suite.report('verify');
  const said = ({ logger, site, message }) =>
    [logger, ...(site ? [`${site.file}:${site.line}`] : []), message].join(' ').replace(/http:..[\d.:]+/, '');
  expect(findings.map((finding) => [finding.source, finding.scope, said(finding)]).sort()).toEqual(
    Object.entries(faults)
      .map((pair) => ['<browser>', ...pair])
      .sort(),
  );
});

test("a page's error fails its test, in any context, is attached to the report, and can be baselined", async () => {
  const suite = await site(`
    test('page', ({ page }) => page.goto('/console').then(() => {}));
    test('own context', async ({ browser }) => {
      const page = await browser.newPage();
      await page.goto('/exception');
      await page.close();
    });`);
  expect((await suite.test('site')).results).toEqual({
    page: expect.stringMatching(/\/logs\.js:3 \(<browser>\).*the cart is broken/s),
    'own context': holding('TypeError: no price'),
  });
  const { attachments } = JSON.parse(suite.read('out.json')).suites[0].specs[0].tests[0].results[0];
  const [text, json] = ['logcheck', 'logcheck.json'].map((wanted) => attachments.find(({ name }) => name === wanted));
  expect(readFileSync(text.path, 'utf8')).toContain('the cart is broken');
  expect(JSON.parse(Buffer.from(json.body, 'base64')).findings).toMatchObject([{ source: '<browser>' }]);
  expect(suite.read('out.json')).not.toContain('HUSH');
  await suite.logcheck('baseline').done;
  expect((await suite.test('site')).code).toBe(0);
});

test('what is harmless, expected, allowed or ruled out fails nobody', async () => {
  const suite = await site(
    `test('missing files', async ({ page, logs }) => { await page.goto('/clean'); await logged(logs, 'warn'); });
    test('leaves during a request', async ({ page }) => {
      await Promise.all([page.waitForRequest('**/api/never'), page.goto('/waits')]);
      await page.goto('/clean');
    });
    test('blocks a request', async ({ page, logs }) => {
      await page.route('**/api/*', (route) => route.abort());
      await page.goto('/waits');
      await logged(logs, 'warn');
    });
    test('expects', ({ page, logs }) => logs.expect({ level: 'error', exception: 'TypeError' }, () => page.goto('/exception').then(() => {})));
    test('allows', ({ page, logs }) => logs.allow('cart is broken', () => page.goto('/console').then(() => {})));
    test('has a rule', async ({ page, logs }) => { await page.goto('/server-error'); await logged(logs); });`,
    { '.logcheck.yml': 'allow: [{ files: <browser>, template: "GET <*>/api/broken returned HTTP 503" }]' },
  );
  expect(await suite.test('site')).toMatchObject({ code: 0, count: 6 });
});

test("the web server's stdout and stderr fail the test that caused them, with the browser's capture off", async () => {
  const suite = await site(
    `for (const name of ['stdout', 'stderr']) test(name, ({ request }) => request.get(name).then(() => {}));
    test('page', ({ page }) => page.goto('/console').then(() => {}));`,
    { '.logcheck.yml': 'files: [server.log, { path: server-errors.log, failOn: any }]\ntests: { capture: [console] }' },
  );
  expect((await suite.test('site')).results).toEqual({
    stdout: holding('no stock'),
    stderr: holding('the pool is empty'),
    page: true,
  });
});
