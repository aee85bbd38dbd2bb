import { once } from 'node:events';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { unfold } from '../browser/page.ts';
import { launchBrowser } from '../support/browser.ts';
import { type Example, editExample, examplePath, startExample, styleOf } from './example.ts';

const TOKEN = 'the-token-of-the-next-example';
const TEAL = 'rgb(15, 118, 110)';
const RED = 'rgb(200, 0, 0)';
/** A page that was rendered by the build, and one that is rendered for each request. */
const PAGES = ['/', '/about'];

/** Routes that the example has no need of. The page's end waits for a backend, which the test controls. */
const ROUTES = {
  'app/(site)/test/slow/page.jsx': `
    import { connection } from 'next/server';
    import { Suspense } from 'react';

    async function Late() {
      await connection();
      return (await fetch(process.env.BACKEND_URL)).text();
    }
    export default () => <main><Suspense fallback="Wait"><Late /></Suspense></main>;`,
  'app/(site)/test/brand/route.js': `
    import { createThemeScss } from 'theme-scss';

    export async function GET() {
      const pairs = [{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }];
      const theme = await createThemeScss({ themeDir: 'theme', pairs });
      const [brand] = await theme.tokens('brand').finally(() => theme.close());
      return new Response(brand.resolved);
    }`,
};

const backend = createServer();
let site: Example;
let browser: Browser;

beforeAll(async () => {
  for (const [file, source] of Object.entries(ROUTES)) {
    await mkdir(dirname(examplePath(file)), { recursive: true });
    await writeFile(examplePath(file), source);
  }
  await once(backend.listen(0, '127.0.0.1'), 'listening');
  const { port } = backend.address() as AddressInfo;
  site = await startExample({ TSCSSCOMPILER_ADMIN_TOKEN: TOKEN, BACKEND_URL: `http://127.0.0.1:${port}` });
  browser = await launchBrowser();
});

afterAll(async () => {
  await browser?.close();
  await site?.stop();
  backend.close();
  await rm(examplePath('app/(site)/test'), { recursive: true });
});

/** A tab that fails its test if a script throws, which is how React reports a failed hydration. */
async function openTab(): Promise<Page> {
  const page = await browser.newPage({ baseURL: site.url });
  const errors: Error[] = [];
  page.on('pageerror', (error) => errors.push(error));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  return page;
}

async function signIn(): Promise<Page> {
  const page = await openTab();
  await page.goto(`/admin/scss/sign-in?token=${TOKEN}`);
  return page;
}

/** Loads a page, and waits until React has taken it over. Next adds its route announcer at that point. */
async function load(page: Page, path: string): Promise<void> {
  await page.goto(path);
  await hydration(page);
}

function hydration(page: Page): Promise<void> {
  return page.locator('next-route-announcer').waitFor({ state: 'attached' });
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

function stylesheetsOf(page: Page): Promise<string[]> {
  return page.evaluate(() => [...document.styleSheets].map(({ href }) => new URL(href ?? '').pathname));
}

test.each(PAGES)("an edit shows on %s after an admin's page load, and not after a visitor's", async (path) => {
  const [admin, visitor] = [await signIn(), await openTab()];
  await admin.goto('about:blank');
  await makeBrandRed();
  await load(visitor, path);
  expect(await styleOf(visitor, 'h1')).toBe(TEAL);

  await load(admin, path);
  expect(await styleOf(admin, 'h1')).toBe(RED);
  await load(visitor, path);
  expect(await styleOf(visitor, 'h1')).toBe(RED);
});

test('a <Link> from the admin area leads to a site that has its own stylesheet', async () => {
  const page = await signIn();
  await load(page, '/admin');
  expect(await stylesheetsOf(page)).toEqual(['/theme/css/admin.css']);

  await page.getByRole('link', { name: 'View the site' }).click();
  await page.waitForURL('/');
  await hydration(page);
  expect(await stylesheetsOf(page)).toEqual(['/theme/css/main.css']);
  expect(await styleOf(page, 'h1')).toBe(TEAL);
});

test("an admin's client-side navigation keeps the styles and starts a check", async () => {
  const page = await signIn();
  await page.goto('/', { waitUntil: 'networkidle' });
  await hydration(page);
  const documents: string[] = [];
  page.on('request', (request) => request.isNavigationRequest() && documents.push(request.url()));
  await makeBrandRed();

  // Such checks start once a second at most, so one click may come too soon after the last.
  await expect
    .poll(async () => {
      await page.getByRole('link', { name: 'About' }).click();
      await page.getByRole('link', { name: 'Home' }).click();
      return (await fetch(`${site.url}/theme/css/main.css`)).text();
    })
    .toContain('#c80000');
  expect(documents).toEqual([]);
  expect(await stylesheetsOf(page)).toEqual(['/theme/css/main.css']);
});

test('our page can write, and with live reload on, no cache may keep the pages of an admin', async () => {
  const page = await signIn();
  onTestFinished(() => callApi('PATCH', 'settings', { watch: false }));
  const saved = page.waitForResponse('**/api/settings?*');
  await unfold(page);
  await page.getByRole('switch', { name: 'Watch and live reload' }).check();
  expect((await saved).status()).toBe(200);

  for (const path of ['/admin', '/nowhere', ...PAGES]) {
    const response = await page.goto(path);
    expect(await response?.text()).toContain('/admin/scss/live.js');
    expect(response?.headers()['cache-control']).toBe('private, no-store');
    expect(response?.headers().etag).toBeUndefined();
    await hydration(page);
    expect(await (await fetch(site.url + path)).text()).not.toContain('live.js');
  }
  await makeBrandRed();
  await expect.poll(() => styleOf(page, 'h1')).toBe(RED);
});

test("with live reload off, an admin's static page is the visitor's, so a cache may share it", async () => {
  const forAdmin = await fetch(site.url, { headers: { 'x-theme-scss-token': TOKEN } });
  expect(forAdmin.headers.has('set-cookie')).toBe(false);
  expect(await forAdmin.text()).toBe(await (await fetch(site.url)).text());
});

test.each(['gzip', 'identity'])("a static page's ETag covers its links (%s)", async (encoding) => {
  const get = (headers = {}): Promise<Response> =>
    // Without a Cache-Control of our own, fetch adds `no-cache` to a conditional request.
    fetch(site.url, { headers: { 'accept-encoding': encoding, 'cache-control': 'max-age=0', ...headers } });
  const first = await get();
  expect(first.headers.get('content-encoding') ?? 'identity').toBe(encoding);
  const etag = first.headers.get('etag');
  expect(etag).toContain('-scss-');
  expect((await get({ 'if-none-match': etag })).status).toBe(304);

  await makeBrandRed();
  await callApi('POST', 'compile', {});
  const changed = await get({ 'if-none-match': etag });
  expect(changed.status).toBe(200);
  expect(changed.headers.get('etag')).not.toBe(etag);
});

test('a CDN keeps a static page for a minute, also after it has revalidated it', async () => {
  const first = await fetch(site.url);
  expect(first.headers.get('x-nextjs-cache')).toBe('HIT');
  expect(first.headers.get('cache-control')).toBe('s-maxage=60');

  const again = await fetch(site.url, { headers: { 'if-none-match': first.headers.get('etag') ?? '' } });
  expect([again.status, again.headers.get('cache-control')]).toEqual([304, 's-maxage=60']);
});

test.each([
  ['a visitor', 'gzip', {}],
  ['a visitor', 'identity', {}],
  ['an admin', 'gzip', { 'x-theme-scss-token': TOKEN }],
])('%s gets the link of a streamed page before its end is rendered (%s)', async (_who, encoding, headers) => {
  const asked = once(backend, 'request');
  const response = await fetch(`${site.url}/test/slow`, { headers: { ...headers, 'accept-encoding': encoding } });
  expect(response.headers.get('content-encoding') ?? 'identity').toBe(encoding);
  const [, answer] = (await asked) as [unknown, ServerResponse];

  let html = '';
  for await (const text of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
    html += text;
    if (html.includes('/theme/css/main.css') && !answer.writableEnded) answer.end('The late part');
  }
  expect(html).toMatch(/main\.css.*<\/head>.*The late part.*<\/html>/s);
});

test('with serverExternalPackages, a route can import the package and run Sass', async () => {
  expect(await (await fetch(`${site.url}/test/brand`)).text()).toBe('#0f766e');
});
