import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { de } from '../support/texts.ts';
import {
  announced,
  button,
  goTo,
  hasFocus,
  newPage,
  openAdmin,
  openSettings,
  pair,
  preview,
  style,
  values,
} from './page.ts';
import { nonceOnly, publishColour, type Site, startSite, TOKEN } from './site.ts';

const WATCHED = { options: { watch: true }, headers: { 'content-security-policy': "default-src 'self'" } };

async function openFrontPage(site: Site, locale = 'en-GB'): Promise<Page> {
  const page = await openAdmin(site, { locale });
  await page.goto(site.origin);
  return page;
}

test('with watch switched on, an open admin page follows a save and keeps edits and focus', async () => {
  const site = await startSite();
  const page = await openSettings(site);
  await page.getByRole('switch', { name: 'Watch and live reload' }).check();
  await announced(page, 'status', 'Saved: Watch and live reload.');
  const version = pair(page, 2).getByLabel('Version');
  await version.fill('beta');
  await site.write('scss/_menu.scss', '.menu { color: red; }');
  await expect.poll(() => values(page, 'Version')).toEqual(['1.0.1', 'beta']);
  expect(await hasFocus(version)).toBe(true);
});

test('a hidden tab gives up its stream, and catches up when it is shown', async () => {
  const site = await startSite();
  const page = await newPage(site);
  const setHidden = (value: boolean): Promise<boolean> =>
    page.evaluate((value) => {
      Object.defineProperty(document, 'hidden', { value, configurable: true });
      return document.dispatchEvent(new Event('visibilitychange'));
    }, value);
  const opened = page.waitForResponse('**/api/events*');
  await page.goto(`${site.origin}/admin/scss/sign-in?token=${TOKEN}`);
  const stream = (await opened).request();
  await Promise.all([page.waitForEvent('requestfailed', (request) => request === stream), setHidden(true)]);

  await site.write('scss/_menu.scss', '.menu { color: red; }');
  await site.theme.compile();
  await setHidden(false);
  await expect.poll(() => values(page, 'Version')).toEqual(['1.0.1', '1.0.0']);
});

test('an admin’s stylesheet is swapped without a reload', async () => {
  const site = await startSite(WATCHED);
  const page = await openFrontPage(site);
  await page.evaluate(() => document.body.setAttribute('data-same-page', ''));
  for (const colour of ['rgb(1, 2, 3)', 'rgb(4, 5, 6)']) {
    await site.write('scss/_menu.scss', `h1 { color: ${colour}; }`);
    await expect.poll(() => style(page, 'h1', 'color')).toBe(colour);
  }
  await expect.poll(() => page.locator('link[rel="stylesheet"]').count()).toBe(1);
  expect(await page.locator('[data-same-page]').count()).toBe(1);
});

test.each([
  ['a nonce-only policy', { policy: nonceOnly }],
  ['a link with integrity', { template: '<link rel="stylesheet" href="/theme/css/main.css" integrity="sha384-old">' }],
])('with %s the page is styled, and its stylesheet is swapped', async (_, setup) => {
  const site = await startSite({ options: { watch: true }, ...setup });
  await publishColour(site, 'rgb(1, 2, 3)');
  const page = await openAdmin(site);
  await page.goto(`${site.origin}/template`);
  expect(await style(page, 'h1', 'color')).toBe('rgb(1, 2, 3)');
  for (const colour of ['rgb(4, 5, 6)', 'rgb(7, 8, 9)']) {
    await site.write('scss/_menu.scss', `h1 { color: ${colour}; }`);
    await expect.poll(() => style(page, 'h1', 'color')).toBe(colour);
  }
  await expect.poll(() => page.locator('link').count()).toBe(1);
});

test('a stylesheet is swapped in although its @import fails, but not if it fails itself', async () => {
  const site = await startSite(WATCHED);
  const page = await openAdmin(site);
  await page.goto(`${site.origin}/template`);
  await page.route('**/web-font.css', (route) => route.abort());
  await site.write('scss/_menu.scss', '@import url("/web-font.css"); h1 { color: rgb(1, 2, 3); }');
  const hrefs = (): Promise<unknown> =>
    page.locator('link').evaluateAll((links) => links.map((link) => link.getAttribute('href')));
  await expect.poll(() => site.theme.styleUrl('css/main.css')).toContain('ver=1.0.1');
  const working = [site.origin + site.theme.styleUrl('css/main.css')];
  await expect.poll(hrefs).toEqual(working);
  expect(await style(page, 'h1', 'color')).toBe('rgb(1, 2, 3)');

  await page.route('**/main.css?*', (route) => route.fulfill({ status: 502 }));
  await Promise.all([page.waitForResponse('**/main.css?*'), publishColour(site, 'rgb(4, 5, 6)')]);
  await expect.poll(hrefs).toEqual(working);
  expect(await style(page, 'h1', 'color')).toBe('rgb(1, 2, 3)');
});

test('a compile error is an overlay that can be dismissed, returns for a new error, and goes with the fix', async () => {
  const site = await startSite(WATCHED);
  const page = await openFrontPage(site);
  const overlay = page.getByRole('alert');
  await site.write('scss/_menu.scss', '.menu {\n  color: $brand;\n}\n');
  await announced(page, 'alert', 'Undefined variable.');
  expect(await overlay.textContent()).toMatch(/scss\/_menu\.scss:2:10.*> 2 \| {3}color: \$brand;/s);
  expect(await style(page, '[role="alert"]', 'position')).toBe('fixed');
  await button(page, 'Dismiss').click();
  await site.write('scss/admin.scss', '.desk { color: red; }');
  await expect.poll(() => site.read('css/admin.css')).toContain('color:red');
  expect(await overlay.count()).toBe(0);

  await site.write('scss/_menu.scss', '@error "<img src=x>";');
  await announced(page, 'alert', '<img src=x>');
  await page.keyboard.press('Escape');
  expect(await overlay.count()).toBe(0);

  await site.write('scss/_menu.scss', '@error "Once more";');
  await announced(page, 'alert', 'Once more');
  await site.write('scss/_menu.scss', '.menu { color: red; }');
  await overlay.waitFor({ state: 'detached' });
});

test('the overlay speaks the browser’s language', async () => {
  const site = await startSite(WATCHED);
  const page = await openFrontPage(site, 'de-AT');
  await site.write('scss/_menu.scss', '.menu {');
  await announced(page, 'alert', de.page['live.title']);
});

test('the preview frame opens no stream of its own', async () => {
  const site = await startSite(WATCHED);
  const page = await openAdmin(site);
  const fromFrame: string[] = [];
  page.on('request', (request) => request.frame() !== page.mainFrame() && fromFrame.push(request.url()));
  await goTo(page, 'Design');
  await preview(page).locator('h1').waitFor();
  await site.write('scss/_menu.scss', 'h1 { color: rgb(1, 2, 3); }');
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe('rgb(1, 2, 3)');
  expect(fromFrame).toContain(`${site.origin}/admin/scss/live.js`);
  expect(fromFrame).not.toContain(`${site.origin}/admin/scss/api/events`);
});

test('a visitor gets no script and no stream', async () => {
  const site = await startSite(WATCHED);
  const visitor = await newPage(site);
  await visitor.goto(site.origin);
  expect(await visitor.locator('script').count()).toBe(0);
  expect((await visitor.request.get(`${site.origin}/admin/scss/api/events`)).status()).toBe(401);
});
