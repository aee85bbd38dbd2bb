import type { Locator } from 'playwright-core';
import { expect, test } from 'vitest';
import { openDesign, startTheme } from './design/theme.ts';
import { announced, button, goTo, newPage, openSettings, variable } from './page.ts';
import { startSite } from './site.ts';

const PHONE = { viewport: { width: 360, height: 640 } };
const LONG_NAME = 'W'.repeat(40);

/** Whether one element ends above the start of another. */
async function isAbove(upper: Locator, lower: Locator): Promise<boolean> {
  const [one, other] = [await upper.boundingBox(), await lower.boundingBox()];
  return Boolean(one && other && one.y + one.height <= other.y + 1);
}

test('a toast covers neither the focused control nor its message', async () => {
  const page = await openSettings(await startSite(), PHONE);
  const toast = page.locator('.tscss-toast');
  const targets = page.getByLabel('Browser targets');
  await targets.fill('the best ones');
  await targets.evaluate((field) => field.scrollIntoView({ block: 'end' }));
  await targets.press('Enter');
  await announced(page, 'alert', 'This is not a browserslist query');
  await expect.poll(() => isAbove(page.locator('#tscss-setting-targets-error'), toast)).toBe(true);

  const last = page.locator('summary', { hasText: 'Export and import' });
  await last.focus();
  await expect.poll(() => isAbove(last, toast)).toBe(true);
});

test('a long look name never widens the page', async () => {
  const site = await startTheme();
  const changes = { customScss: { 'css/main.css': 'h1 { color: navy }' } };
  await site.theme.saveLook(LONG_NAME, { changes, hosts: ['shop.example.org'] });
  await site.theme.shareLook(LONG_NAME);
  const page = await openDesign(site, PHONE);
  const width = () => page.evaluate(() => document.documentElement.scrollWidth);
  await page.getByRole('radio', { name: 'Looks' }).check();
  await page.getByRole('heading', { name: LONG_NAME }).waitFor();
  expect(await width()).toBe(360);
  await page.getByRole('region', { name: LONG_NAME }).getByRole('button', { name: 'Open' }).click();
  await variable(page, '$gap').fill('2px');
  await page.locator('.tscss-preview__state', { hasText: LONG_NAME }).waitFor();
  expect(await width()).toBe(360);
  await button(page, 'Save look').click();
  await announced(page, 'status', LONG_NAME);
  expect(await width()).toBe(360);
  await goTo(page, 'History');
  await page.getByRole('listitem').getByText(LONG_NAME).first().waitFor();
  expect(await width()).toBe(360);
});

test('the share bar leaves the last line in view, whatever the page’s layout, and folds away from a fixed footer', async () => {
  const site = await startTheme();
  await site.theme.saveLook(LONG_NAME, {});
  const page = await newPage(site, PHONE);
  await page.goto(site.origin + (await site.theme.shareLook(LONG_NAME)).path);
  for (const layout of [
    '',
    'html, body { height: 100% }',
    'body { display: flex; flex-direction: column; min-height: 100vh }',
    'body { display: grid; grid-template-columns: 1fr 1fr }',
    'body { position: relative; overflow: hidden } [hidden] { display: none !important }',
  ]) {
    await page.goto(`${site.origin}/template`);
    await page.addStyleTag({ content: `body { margin: 0 } h1 { margin: 0; height: 2000px } ${layout}` });
    await page.evaluate(() => scrollTo(0, 5000));
    expect(await isAbove(page.locator('h1'), page.locator('[data-tscss-share]')), layout).toBe(true);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

  await page.goto(`${site.origin}/template`);
  await page.addStyleTag({ content: 'h1 { position: fixed; inset: auto 0 0; margin: 0 }' });
  const [fold, leave] = [page.getByLabel('Hide or show'), page.getByRole('link', { name: 'Leave the preview' })];
  await fold.press('Enter');
  await leave.waitFor({ state: 'hidden' });
  expect(await isAbove(page.locator('[data-tscss-share]'), page.locator('h1'))).toBe(true);
  await fold.click();
  await leave.waitFor();
});
