import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { announced, button, description, newPage, openAdmin, pair, style, values } from './page.ts';
import { nonceOnly, startSite, TOKEN } from './site.ts';

function background(page: Page, selector: string): Promise<string> {
  return page.locator(selector).evaluate((element) => getComputedStyle(element).backgroundColor);
}

test('editing a partial and loading an admin page moves that version and recolours the front page', async () => {
  const site = await startSite({ bootstrap: true });
  const visitor = await newPage(site);
  await visitor.goto(site.origin);
  expect(await background(visitor, '.btn-primary')).toBe('rgb(23, 99, 90)');

  const admin = await newPage(site);
  await admin.goto(`${site.origin}/admin/scss`);
  await admin.getByLabel('Admin token').fill(TOKEN);
  await button(admin, 'Sign in').click();
  await button(admin, 'Compile now').click();
  await announced(admin, 'status', 'Compiled: 0 changed, 2 unchanged.');
  expect(await values(admin, 'Version')).toEqual(['1.0.0', '1.0.0']);

  await site.write('scss/_variables.scss', (await site.read('scss/_variables.scss')).replace('#17635a', '#8a2846'));
  await visitor.reload();
  expect(await background(visitor, '.btn-primary')).toBe('rgb(23, 99, 90)');

  await admin.goto(`${site.origin}/admin`);
  expect(await background(admin, '.desk-bar')).toBe('rgb(31, 58, 61)');
  // On a busy machine the page stops waiting for the compile that it started.
  await expect.poll(() => site.theme.styleUrl('css/main.css')).toContain('ver=1.0.1');
  await admin.getByRole('link', { name: 'Theme styles' }).click();
  await expect.poll(() => values(admin, 'Version')).toEqual(['1.0.1', '1.0.0']);

  await visitor.reload();
  expect(await background(visitor, '.btn-primary')).toBe('rgb(138, 40, 70)');
});

test('under a nonce-only CSP and with targets for Safari 12, an edit restyles Bootstrap and keeps its queries', async () => {
  const site = await startSite({ bootstrap: true, policy: nonceOnly, options: { targets: 'safari >= 12' } });
  const page = await newPage(site, { viewport: { width: 1000, height: 700 } });
  await page.goto(`${site.origin}/admin/scss`);
  await page.getByLabel('Admin token').fill(TOKEN);
  await button(page, 'Sign in').click();
  await page.getByRole('heading', { name: 'Stylesheets' }).waitFor();
  await page.goto(site.origin);
  expect(await background(page, '.btn-primary')).toBe('rgb(23, 99, 90)');

  await site.write('scss/_variables.scss', (await site.read('scss/_variables.scss')).replace('#17635a', '#8a2846'));
  await page.goto(`${site.origin}/admin`);
  expect(await background(page, '.desk-bar')).toBe('rgb(31, 58, 61)');
  await expect.poll(() => site.theme.styleUrl('css/main.css')).toContain('ver=1.0.1');

  await page.goto(site.origin);
  expect(await background(page, '.btn-primary')).toBe('rgb(138, 40, 70)');
  expect(await style(page, '.container', 'max-width')).toBe('960px');
  const css = await (await page.request.get(site.origin + site.theme.styleUrl('css/main.css'))).text();
  const widths = [...css.matchAll(/@media ?\(min-width: ?(\d+)px\)/g)].map(([, width]) => Number(width));
  expect(widths).toEqual(expect.arrayContaining([576, 768, 992, 1200, 1400]));
  expect(css.match(/\(width ?[<>][^)]*\)/g)).toBeNull();
  expect(css.match(/-webkit-user-select/g)).not.toBeNull();
});

test('Compile now shows progress and each result, and moves versions under unsaved edits', async () => {
  const site = await startSite();
  const page = await openAdmin(site);
  await pair(page, 1).getByLabel('Context').selectOption('Admin');
  await pair(page, 2).getByLabel('Version').fill('2.0');
  await site.write('scss/_menu.scss', '.menu { color: red; }');

  let proceed = (): void => {};
  const held = new Promise<void>((resolve) => {
    proceed = resolve;
  });
  await page.route('**/api/compile', (route) => held.then(() => route.continue()));
  await button(page, 'Compile now').click();
  await announced(page, 'status', 'Compiling…');
  expect(await button(page, 'Compile now').isDisabled()).toBe(true);
  proceed();

  await announced(page, 'status', 'Compiled: 1 changed, 1 unchanged.');
  expect(await pair(page, 1).textContent()).toMatch(/Up to date.*New CSS published\d+\sB .*Built /);
  expect(await pair(page, 2).textContent()).toContain('CSS unchanged');
  await expect.poll(() => values(page, 'Version')).toEqual(['1.0.1', '2.0']);
  expect(await values(page, 'Context')).toEqual(['admin', 'admin']);
});

test('a wrong token is refused at its field, and signing out ends the access', async () => {
  const site = await startSite();
  const page = await newPage(site);
  await page.goto(`${site.origin}/admin/scss`);
  const token = page.getByLabel('Admin token');
  await token.fill('not-the-token');
  await token.press('Enter');
  await expect.poll(() => description(token)).toBe('This is not the admin token. Check it and try again.');

  await token.fill(TOKEN);
  await token.press('Enter');
  await button(page, 'Sign out').click();
  await token.waitFor();
  expect((await page.reload())?.status()).toBe(401);
});

test('with the host’s own check there is no Sign out and no cookie', async () => {
  const site = await startSite({ options: { adminToken: undefined, authorize: () => true } });
  const page = await newPage(site);
  await page.goto(`${site.origin}/admin/scss`);
  await page.getByRole('radio', { name: 'Deutsch' }).check();
  await button(page, 'Jetzt kompilieren').waitFor();
  expect(await button(page, 'Abmelden').count()).toBe(0);
  expect(await page.context().cookies()).toEqual([]);
});
