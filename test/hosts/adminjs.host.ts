import type { Browser, FrameLocator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { type Example, editExample, startExample, styleOf } from './example.ts';

const PASSWORD = 'along the ridge path';
const TOKEN = 'a token for the deploy script';

let site: Example;
let browser: Browser;

beforeAll(async () => {
  site = await startExample({ ADMIN_PASSWORD: PASSWORD, TSCSSCOMPILER_ADMIN_TOKEN: TOKEN });
  browser = await launchBrowser();
});
afterAll(() => Promise.all([site?.stop(), browser?.close()]));

async function open(path: string): Promise<Page> {
  // In a narrower window AdminJS hides its menu.
  const page = await browser.newPage({ baseURL: site.url, locale: 'en-GB', viewport: { width: 1440, height: 900 } });
  onTestFinished(() => page.close());
  // AdminJS links a font from another origin.
  await page.route(
    ({ origin }) => origin !== site.url,
    (route) => route.abort(),
  );
  await page.goto(path);
  return page;
}

/** Fills in the login of AdminJS, which the page must be showing, and waits for the dashboard. */
async function signIn(page: Page): Promise<Page> {
  await page.getByPlaceholder('Email').fill('admin@example.com');
  await page.getByPlaceholder('Password').fill(PASSWORD);
  await page.getByRole('button', { name: 'Login' }).click();
  await page.waitForURL('/admin');
  return page;
}

function choose(page: Page, entry: string): Promise<void> {
  return page.locator('[data-css="sidebar"]').getByText(entry, { exact: true }).click();
}

async function openStyles(page: Page): Promise<FrameLocator> {
  await choose(page, 'Styles');
  const frame = page.frameLocator('iframe[title="Styles"]');
  await frame.getByRole('heading', { name: 'Stylesheets' }).waitFor();
  return frame;
}

async function colourOf(visitor: Page): Promise<string> {
  await visitor.reload();
  return styleOf(visitor, 'h1');
}

test('an edit reaches the site once an admin moves through the menu, without a page load', async () => {
  const visitor = await open('/');
  const admin = await signIn(await open('/admin'));
  await openStyles(admin);
  let loads = 0;
  admin.on('request', (request) => (loads += Number(request.isNavigationRequest())));

  onTestFinished(await editExample('theme/scss/_colors.scss', '#1d6f42', '#8a2846'));
  expect(await colourOf(visitor)).toBe('rgb(29, 111, 66)');

  // Navigation starts at most one check a second, so a single click may come too soon.
  const browse = async (): Promise<string> => {
    await choose(admin, 'Walks');
    await admin.getByText('The ridge path').waitFor();
    await admin.getByRole('link', { name: 'Dashboard' }).click();
    return colourOf(visitor);
  };
  await expect.poll(browse).toBe('rgb(138, 40, 70)');
  expect(loads).toBe(0);
});

test('our page is in the menu, has no header of its own, and publishes a colour', async () => {
  const admin = await signIn(await open('/admin'));
  const frame = await openStyles(admin);
  expect(await frame.getByRole('banner').count()).toBe(0);

  await frame.getByRole('link', { name: 'Design' }).click();
  const brand = frame.getByLabel('$brand').and(frame.locator('[type="text"]'));
  const visitor = await open('/');
  for (const [value, colour] of [
    ['#0000ff', 'rgb(0, 0, 255)'],
    ['#1d6f42', 'rgb(29, 111, 66)'],
  ] as const) {
    await brand.fill(value);
    await frame.getByRole('button', { name: 'Save and publish' }).click();
    await expect.poll(() => colourOf(visitor)).toBe(colour);
  }
});

test('the public CSS carries no cookie, although the page does', async () => {
  const page = await fetch(site.url);
  expect(page.headers.get('set-cookie')).toMatch(/^adminjs=/);
  const href = /href="(\/theme\/[^"]+)"/.exec(await page.text())?.[1]?.replaceAll('&amp;', '&');
  const { headers } = await fetch(site.url + href);
  expect(headers.get('cache-control')).toContain('immutable');
  expect(headers.get('set-cookie')).toBeNull();
});

test('the stylesheet of our page carries no cookie either', async () => {
  const page = await fetch(`${site.url}/styles`, { headers: { 'X-Theme-Scss-Token': TOKEN } });
  const href = /href="(styles\/assets\/[^"]+\.css)"/.exec(await page.text())?.[1];
  const { headers } = await fetch(`${site.url}/${href}`);
  expect(headers.get('cache-control')).toContain('immutable');
  expect(headers.get('set-cookie')).toBeNull();
});

test('someone who is signed out is sent to the login of AdminJS, and refused by the API', async () => {
  const page = await open('/styles');
  expect(page.url()).toBe(`${site.url}/admin/login`);
  expect((await page.request.post('/styles/api/compile', { data: {} })).status()).toBe(403);
});

test('when the session ends, the whole window goes to the login, which leads back to AdminJS', async () => {
  const admin = await signIn(await open('/admin'));
  const frame = await openStyles(admin);
  // Any earlier, and a call in the background might notice before the click.
  await admin.route('**/api/compile', (route) => admin.request.get('/admin/logout').then(() => route.continue()));
  await frame.getByRole('button', { name: 'Compile now' }).click();
  await admin.waitForURL('/admin/login');
  await signIn(admin);
  expect(await admin.locator('[data-css="sidebar"]').textContent()).toContain('Styles');
  expect(site.output()).not.toContain('authorize() threw');
});

test('a script gets in with the admin token', async () => {
  const statusWith = async (token: string): Promise<number> =>
    (await fetch(`${site.url}/styles/api/state`, { headers: { 'X-Theme-Scss-Token': token } })).status;
  expect([await statusWith(TOKEN), await statusWith('another token')]).toEqual([200, 403]);
});
