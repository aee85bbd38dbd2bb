import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import en from '../../locales/en.json' with { type: 'json' };
import { announced, button, goTo, openAdmin, pair } from './page.ts';
import { publishColour, startSite } from './site.ts';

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
