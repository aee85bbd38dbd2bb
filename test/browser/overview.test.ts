import { expect, test } from 'vitest';
import { startTheme } from './design/theme.ts';
import { announced, button, goTo, hasFocus, openAdmin, pair, values } from './page.ts';
import { startSite } from './site.ts';

test('the overview of one stylesheet fits on one screen, and a link unfolds the rest', async () => {
  const site = await startTheme('h1 { color: darken(red, 10%); }');
  const page = await openAdmin(site, { viewport: { width: 1280, height: 720 } });
  await page.getByText('Compiler notes').waitFor();
  expect(await page.getByRole('main').innerText()).not.toContain('Sass 2');
  expect(await page.getByRole('button', { name: /^(Move pair|Compile only)/ }).count()).toBe(0);
  for (const name of ['Deutsch', 'English']) {
    await page.getByRole('radio', { name }).check();
    expect(await page.evaluate(() => document.documentElement.scrollHeight), name).toBe(720);
  }

  await page.goto(`${site.origin}/admin/scss#/transfer`);
  await button(page, 'Download patch').waitFor();
  await goTo(page, 'History');
  await page.goto(`${site.origin}/admin/scss#/settings`);
  await page.getByRole('switch', { name: 'Raise versions' }).waitFor();
  expect(await hasFocus(page.locator('summary', { hasText: 'Settings' }))).toBe(true);
});

test('an error that stops several pairs is shown once, and names them all', async () => {
  const site = await startSite();
  await site.write('scss/_menu.scss', '.menu { color: $brand; }');
  await site.write('scss/admin.scss', '@use "menu";');
  await site.write('scss/print.scss', 'p { color: $ink; }');
  await site.theme.setPairs([
    { scssPath: 'scss/main.scss', cssPath: 'css/main.css' },
    { scssPath: 'scss/admin.scss', cssPath: 'css/admin.css' },
    { scssPath: 'scss/main.scss', cssPath: 'css/new.css' },
    { scssPath: 'scss/print.scss', cssPath: 'css/print.css' },
  ]);
  await site.theme.compile();
  const page = await openAdmin(site);
  const panel = page.getByRole('region', { name: 'Last compile error' });
  expect(await panel.getByText(/in use|will be built/).allTextContents()).toEqual([
    'The last good versions of css/main.css and css/admin.css stay in use. css/new.css will be built once this is fixed.',
    'css/print.css will be built once this is fixed.',
  ]);
  expect(await panel.getByText('Undefined variable.').count()).toBe(2);
});

test('unsaved pairs outlast a reload, until they are discarded or saved', async () => {
  const site = await startSite();
  const page = await openAdmin(site);
  const reload = () => page.reload().then(() => button(page, 'Add pair').waitFor());
  await pair(page, 2).getByLabel('Version').fill('beta');
  await button(page, 'Move pair 2 up').click();
  await reload();
  await reload();
  expect(await values(page, 'Version')).toEqual(['beta', '1.0.0']);
  await button(page, 'Discard').click();
  await reload();
  expect(await values(page, 'Version')).toEqual(['1.0.0', '1.0.0']);

  await pair(page, 1).getByLabel('Version').fill('2.0.0');
  await reload();
  await button(page, 'Save pairs').click();
  await announced(page, 'status', 'Pairs saved.');
  await reload();
  expect([await values(page, 'Version'), await button(page, 'Discard').count()]).toEqual([['2.0.0', '1.0.0'], 0]);
});
