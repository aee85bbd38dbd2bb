import { once } from 'node:events';
import { rm, writeFile } from 'node:fs/promises';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { unfold } from '../browser/page.ts';
import { launchBrowser } from '../support/browser.ts';
import { type Example, editExample, examplePath, startExample, styleOf } from './example.ts';

const TOKEN = 'the-token-of-the-astro-example';
const TEAL = 'rgb(15, 118, 110)';
const RED = 'rgb(200, 0, 0)';

/** A page that names no stylesheet, and whose end waits for a backend that the test controls. */
const SLOW_PAGE = `<html>
  <head><title>Slow</title></head>
  <body><p>{fetch(process.env.BACKEND_URL).then((response) => response.text())}</p></body>
</html>
`;

const backend = createServer();
let site: Example;
let browser: Browser;

beforeAll(async () => {
  await once(backend.listen(0, '127.0.0.1'), 'listening');
  await writeFile(examplePath('src/pages/slow.astro'), SLOW_PAGE);
  const { port } = backend.address() as AddressInfo;
  site = await startExample({ TSCSSCOMPILER_ADMIN_TOKEN: TOKEN, BACKEND_URL: `http://127.0.0.1:${port}` });
  browser = await launchBrowser();
});

afterAll(async () => {
  await browser?.close();
  await site?.stop();
  backend.close();
  await rm(examplePath('src/pages/slow.astro'));
});

async function openTab(): Promise<Page> {
  const page = await browser.newPage({ baseURL: site.url });
  onTestFinished(() => page.close());
  return page;
}

/** Asks for our page, is sent to the site's own form, and comes back. */
async function signIn(): Promise<Page> {
  const page = await openTab();
  await page.goto('/admin/scss');
  await page.getByLabel('Password').fill('admin');
  await page.getByRole('button', { name: 'Sign in' }).click();
  await page.waitForURL('/admin/scss');
  return page;
}

async function callApi(method: string, path: string, body: object): Promise<void> {
  const headers = { 'x-theme-scss-token': TOKEN, 'content-type': 'application/json' };
  const response = await fetch(`${site.url}/admin/scss/api/${path}`, { method, headers, body: JSON.stringify(body) });
  expect(response.status).toBe(200);
}

/** Edits the partial until the end of the test. */
async function makeBrandRed(): Promise<void> {
  const undo = await editExample('theme/scss/_colors.scss', '#0f766e', '#c80000');
  onTestFinished(async () => {
    await undo();
    await callApi('POST', 'compile', {});
  });
}

test("an edit shows after an admin's page load, and not after a visitor's", async () => {
  const [admin, visitor] = [await signIn(), await openTab()];
  await admin.goto('about:blank');
  await makeBrandRed();
  await visitor.goto('/');
  expect(await styleOf(visitor, 'h1')).toBe(TEAL);

  await admin.goto('/');
  expect(await styleOf(admin, 'h1')).toBe(RED);
  await visitor.reload();
  expect(await styleOf(visitor, 'h1')).toBe(RED);
  expect(await visitor.context().cookies()).toEqual([]);
});

test('a browser that has seen a prerendered page gets the new CSS on its next visit', async () => {
  const [admin, visitor] = [await signIn(), await openTab()];
  await visitor.goto('/about');
  expect(await styleOf(visitor, 'h1')).toBe(TEAL);

  await makeBrandRed();
  await admin.goto('/');
  await visitor.goto('about:blank');
  await visitor.goto('/about');
  expect(await styleOf(visitor, 'h1')).toBe(RED);
  expect(site.output()).not.toMatch(/WARN|theme-scss:/);
});

test('our page can write, and the event stream brings an edit to an open page', async () => {
  const page = await signIn();
  onTestFinished(() => callApi('PATCH', 'settings', { watch: false }));
  const saved = page.waitForResponse('**/api/settings?*');
  await unfold(page);
  await page.getByRole('switch', { name: 'Watch and live reload' }).check();
  expect((await saved).status()).toBe(200);

  const response = await page.goto('/');
  expect(response?.headers()['cache-control']).toBe('private, no-store');
  expect(await styleOf(page, 'h1')).toBe(TEAL);
  await makeBrandRed();
  await expect.poll(() => styleOf(page, 'h1')).toBe(RED);
});

test("the CSS gets through Astro's router, with its caching", async () => {
  const url =
    site.url + /href="(\/theme\/[^"]+)"/.exec(await (await fetch(site.url)).text())?.[1]?.replace('&amp;', '&');
  const response = await fetch(url);
  expect(response.status).toBe(200);
  expect(response.headers.get('cache-control')).toContain('immutable');
  expect(await response.text()).toContain('#0f766e');

  const again = await fetch(url, { headers: { 'if-none-match': response.headers.get('etag') ?? '' } });
  expect(again.status).toBe(304);
  expect((await fetch(url, { method: 'HEAD' })).status).toBe(200);
});

test.each([
  ['/admin/scss/api/state', 403, 'application/json'],
  ['/theme/scss/main.scss', 404, 'text/html'],
  ['/nowhere', 404, 'text/html'],
])('a visitor who asks for %s gets %i', async (path, status, type) => {
  const response = await fetch(site.url + path);
  expect(response.status).toBe(status);
  expect(response.headers.get('content-type')).toContain(type);
});

test('a streamed page has its link before its end is rendered', async () => {
  const asked = once(backend, 'request');
  const response = await fetch(`${site.url}/slow`);
  const [, answer] = (await asked) as [unknown, ServerResponse];

  let html = '';
  for await (const text of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
    html += text;
    if (html.includes('/theme/css/main.css') && !answer.writableEnded) answer.end('The late part');
  }
  expect(html).toMatch(/main\.css.*<\/head>.*The late part.*<\/html>/s);
});
