import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { en } from '../support/texts.ts';
import { announced, button, goTo, openAdmin, pair, savedSettings } from './page.ts';
import { override, publishColour, startSite } from './site.ts';

function versions(page: Page): Promise<string[]> {
  return page.getByRole('heading', { level: 3 }).allTextContents();
}

function diff(page: Page): Promise<string[]> {
  return page.getByRole('list', { name: 'Rules that differ' }).locator('p').allTextContents();
}

test('the history tells each build’s facts, grows by itself, and is kept per pair', async () => {
  const site = await startSite();
  const page = await goTo(await openAdmin(site), 'History');
  await publishColour(site, 'red');
  await expect.poll(() => versions(page)).toEqual(['1.0.1', '1.0.0']);
  await expect
    .poll(() => page.getByRole('listitem').first().textContent())
    .toMatch(/PublishedBy a check.*\d+\sB \(\d+\sB gzipped\)Compiled in .*scss\/_menu\.scss changed/);

  await page.getByLabel('Stylesheet').selectOption('css/admin.css');
  await expect.poll(() => versions(page)).toEqual(['1.0.0']);
});

test('any two builds of compressed CSS are compared rule by rule', async () => {
  const site = await startSite();
  await publishColour(site, 'red');
  await publishColour(site, 'blue');
  const page = await goTo(await openAdmin(site), 'History');
  await button(page, 'Compare 1.0.2').click();
  await expect.poll(() => diff(page)).toEqual(['h1', '−color: red', '+color: blue']);

  await page.getByLabel('Compared with').selectOption({ index: 1 });
  await expect.poll(() => diff(page)).toEqual(expect.arrayContaining(['.menuRemoved', 'h1Added']));
});

test('a restored build is held until Compile now, and the URL that it replaced keeps its bytes', async () => {
  const site = await startSite();
  await publishColour(site, 'red');
  const replaced = await site.theme.styleUrl('css/main.css');
  const page = await goTo(await openAdmin(site), 'History');
  await button(page, 'Restore 1.0.0').click();
  await page.getByText(en.page['pair.held']).waitFor();
  expect(await (await page.request.get(site.origin + replaced)).text()).toContain('color:red');

  await page.reload();
  await goTo(page, 'Overview');
  expect(await pair(page, 1).textContent()).toContain('Held');
  expect(await site.read('css/main.css')).toContain('color:teal');
  await button(page, 'Compile now').click();
  await announced(page, 'status', 'Compiled: 1 changed, 1 unchanged.');
  expect(await site.read('css/main.css')).toContain('color:red');
});

test.each([
  { choice: 'Restore CSS and values', overrides: [], other: '#5533ff' },
  { choice: 'Restore only the CSS', overrides: ['#e91e63'], other: '#e91e63' },
])('a changed value is named with its colours, and can be undone by $choice', async ({ choice, overrides, other }) => {
  const site = await startSite();
  await site.write('scss/_menu.scss', '$primary: #5533ff;\nh1 { color: $primary; }');
  await site.write('scss/admin.scss', '@use "menu";');
  await site.theme.updateSettings({ outputStyle: 'expanded' });
  await site.theme.compile();
  await override(site, { $primary: '#e91e63' });
  const page = await goTo(await openAdmin(site), 'History');
  const newest = page.getByRole('listitem').first();
  expect(await newest.textContent()).toContain('$primary: #5533ff → #e91e63');
  const swatches = await newest
    .locator('.tscss-swatch')
    .evaluateAll((all) => all.map((swatch) => getComputedStyle(swatch).backgroundColor));
  expect(swatches).toEqual(['rgb(85, 51, 255)', 'rgb(233, 30, 99)']);

  await button(page, 'Restore 1.0.1').click();
  await button(page, choice).click();
  await announced(page, 'status', 'Restored 1.0.1');
  expect(await site.read('css/main.css')).toContain('#5533ff');
  expect(await site.read('css/admin.css')).toContain(other);
  expect(Object.values((await savedSettings(page)).overrides)).toEqual(overrides);
});
