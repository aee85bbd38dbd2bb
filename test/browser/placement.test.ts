import type { FrameLocator, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { en } from '../support/texts.ts';
import { cutEvents, goTo, hasFocus, newPage, openAdmin, preview, publish, style, variable } from './page.ts';
import { endSessionAtNextWrite, openPage, type SessionHost, startHost } from './session-host.ts';
import { startSite } from './site.ts';

async function openFramed(host: SessionHost): Promise<[Page, FrameLocator]> {
  const page = await openPage(host);
  await page.goto(`${host.origin}/admin/framed`);
  const frame = page.frameLocator('iframe');
  await frame.getByRole('heading', { name: 'Stylesheets' }).waitFor();
  return [page, frame];
}

test('backUrl is a link that the keyboard reaches, and that keeps its name on a phone', async () => {
  const page = await openPage(await startHost({ backUrl: '/admin' }), { viewport: { width: 360, height: 740 } });
  const back = page.getByRole('banner').getByRole('link', { name: en.page.back });
  await page.getByRole('link', { name: 'History' }).press('Tab');
  expect(await hasFocus(back)).toBe(true);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Dashboard' }).waitFor();
});

test.each([320, 500, 740])('the fullest header, in German, fits %i px', async (width) => {
  const site = await startSite({ options: { backUrl: '/admin' } });
  const page = await openAdmin(site, { locale: 'de-DE', viewport: { width, height: 740 } });
  const overflowing = await page
    .locator('header, .tscss-brand')
    .evaluateAll((parts) => parts.filter((part) => part.scrollWidth > part.clientWidth).map((part) => part.className));
  expect(overflowing).toEqual([]);
});

test('in the host’s frame the page has no header, and every view is in reach', async () => {
  const [page, frame] = await openFramed(await startHost({ backUrl: '/admin' }));
  expect(await frame.getByRole('banner').count()).toBe(0);
  for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  await frame
    .getByLabel(/\$brand$/)
    .and(frame.locator('[type="text"]'))
    .fill('#8a2846');
  await expect.poll(() => style(frame.frameLocator('iframe'), 'h1', 'color')).toBe('rgb(138, 40, 70)');
  await frame.getByRole('button', { name: 'Save and publish' }).click();
  await frame.getByText('Design saved and published.').waitFor();
  await page.setViewportSize({ width: 360, height: 740 });
  expect(await frame.locator('html').evaluate(({ scrollWidth }) => scrollWidth)).toBe(360);
  await frame.getByRole('link', { name: 'History' }).click();
  await frame.getByRole('button', { name: 'Restore 1.0.0' }).waitFor();
  expect(page.url()).toMatch(/\/admin\/framed$/);

  await frame.getByRole('link', { name: en.page.back }).click();
  await page.getByRole('heading', { name: 'Dashboard' }).waitFor();
});

test('when the session ends in a frame, the login takes the whole window and the draft comes back', async () => {
  const host = await startHost({ loginUrl: '/login' });
  const [page, frame] = await openFramed(host);
  await cutEvents(page, frame);
  const version = frame.getByLabel('Version', { exact: true });
  await version.fill('beta');
  await endSessionAtNextWrite(page);
  await frame.getByRole('button', { name: 'Save pairs' }).click();
  await page.getByRole('button', { name: 'Log in' }).click();
  await page.waitForURL('**/admin');
  await page.goto(`${host.origin}/admin/framed`);
  expect(await version.inputValue()).toBe('beta');
});

test('a frame that is loaded signed out links to the login, which may refuse to be framed', async () => {
  const host = await startHost({ loginUrl: '/login' });
  const page = await newPage(host);
  await page.goto(`${host.origin}/admin/framed`);
  await page.frameLocator('iframe').getByRole('link', { name: 'Sign in' }).click();
  await expect.poll(() => page.url()).toBe(`${host.origin}/login`);
});

test.each(['/styles', '/tools/theme/styles'])('at %s the page, its preview and live reload work', async (pagePath) => {
  const host = await startHost({ pagePath, watch: true });
  const page = await goTo(await openPage(host), 'Design');
  const site = await page.context().newPage();
  await site.goto(host.origin);
  expect((await page.request.get(`${host.origin}/admin/scss`)).status()).toBe(404);

  await variable(page, '$brand').fill('#8a2846');
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe('rgb(138, 40, 70)');
  await publish(page);
  await expect.poll(() => style(site, 'h1', 'color')).toBe('rgb(138, 40, 70)');
  await page.getByRole('radio', { name: 'Custom SCSS' }).check();
  await page.locator('.cm-editor').waitFor();

  host.write('scss/main.scss', '$brand: teal !default;\nh1 { color: red; caret-color: $brand; }');
  await expect.poll(() => style(site, 'h1', 'color')).toBe('rgb(255, 0, 0)');
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe('rgb(255, 0, 0)');
});
