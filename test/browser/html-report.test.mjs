import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from '@playwright/test';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { line, noise, TRACE } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const ARGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const MARKUP = '</pre><img src="x.png" onerror="document.title=1"><script>document.title=1</script> &amp;';
const LOG = [
  line('FATAL', MARKUP),
  line('ERROR', 'pool closed'),
  line('ERROR', 'disk is full'),
  line('ERROR', `no route to ${'very'.repeat(40)}`),
  line('ERROR', 'payment 4711 declined') + TRACE,
].join('');

let browser;

beforeAll(async () => {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM || onPath.find((path) => existsSync(path));
  if (!executablePath) throw new Error('Chromium was not found. Install it, or set CHROMIUM to its path.');
  browser = await chromium.launch({ executablePath, args: ARGS });
});
afterAll(() => browser?.close());

async function open(log = LOG, options = {}) {
  const project = new Project({ '.logcheck.yml': 'allow: { id: pool, contains: pool, reason: Known. }', 'a.log': log });
  await project.cli('scan --report html=report.html');
  const page = await browser.newPage(options);
  onTestFinished(() => page.close());
  const seen = { requests: [], complaints: [] };
  page.on('request', (request) => seen.requests.push(request.url()));
  page.on('console', (message) => seen.complaints.push(message.text()));
  page.on('pageerror', (error) => seen.complaints.push(error.message));
  const url = pathToFileURL(project.path('report.html')).href;
  await page.goto(url);
  return { page, url, seen };
}

test('it shows the verdict, a chart, what was read and the rules, and requests nothing', async () => {
  const { page, url, seen } = await open();
  expect(await page.locator('h1').innerText()).toBe('✖ 4 problems of 4 kinds');
  expect(await page.locator('h2').allInnerTexts()).toEqual([
    'Findings over time',
    'Kinds of finding',
    'What was read',
    'Allow rules',
  ]);
  expect(await page.locator('svg rect').count()).toBe(4);
  expect(await page.locator('tr').last().innerText()).toMatch(/^pool\t.*\t1\tused\tKnown\.$/);
  expect(seen).toEqual({ requests: [url], complaints: [] });
});

test('the filter keeps the kinds that hold all its words, in their traces too', async () => {
  const { page } = await open();
  const shown = async (words) => {
    await page.getByLabel('Filter').fill(words);
    return page.locator('summary:visible').allInnerTexts();
  };
  expect(await shown('GATEWAY error')).toEqual([expect.stringContaining('payment <*> declined')]);
  expect(await shown('nowhere')).toEqual([]);
  expect(await page.getByText('No kind matches.').isVisible()).toBe(true);
  expect(await shown('')).toHaveLength(4);
});

test('a kind opens to show its trace', async () => {
  const { page } = await open();
  const trace = page.getByText('Pay.java:41');
  expect(await trace.isVisible()).toBe(false);
  await page.locator('summary').last().click();
  expect(await trace.isVisible()).toBe(true);
});

test('markup in a log line shows as text', async () => {
  const { page } = await open();
  expect(await page.locator('pre').first().innerText()).toContain(MARKUP);
  expect([await page.locator('img').count(), await page.locator('script').count()]).toEqual([0, 1]);
});

test.each([
  ['light', 'rgb(246, 247, 249)'],
  ['dark', 'rgb(15, 18, 22)'],
])('a pass follows the %s colour scheme', async (colorScheme, background) => {
  const { page, seen } = await open(noise(2), { colorScheme });
  expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe(background);
  expect([await page.locator('h1').innerText(), seen.complaints]).toEqual(['✔ No problems', []]);
});

test('nothing scrolls sideways on a phone', async () => {
  const { page } = await open(LOG, { viewport: { width: 360, height: 700 } });
  const overflowing = () =>
    [...document.querySelectorAll('html, .table')].filter((box) => box.scrollWidth > box.clientWidth).length;
  expect(await page.evaluate(overflowing)).toBe(0);
});
