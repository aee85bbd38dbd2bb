import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { en } from '../support/texts.ts';
import { expectAccessible } from './checks.ts';
import { announced, button, goTo, hasFocus, newPage, openAdmin, pair, savedSettings } from './page.ts';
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

  // The restored build and its entry in the journal have one id, and only the build is busy.
  await goTo(page, 'History');
  await page.route('**/api/restore*', () => {});
  await button(page, 'Restore 1.0.2').click();
  expect(await page.getByRole('listitem').locator('.tscss-icon--spinner').count()).toBe(1);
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
  await page.locator('.tscss-review').getByText('css/admin.css').first().waitFor();
  await button(page, choice).click();
  await announced(page, 'status', 'Restored 1.0.1');
  expect(await site.read('css/main.css')).toContain('#5533ff');
  expect(await site.read('css/admin.css')).toContain(other);
  expect(Object.values((await savedSettings(page)).overrides)).toEqual(overrides);
});

async function brandedSite(options = {}) {
  const site = await startSite({ options });
  await site.write('scss/_menu.scss', '$primary: #5533ff;\n$gap: 1px;\nh1 { color: $primary; gap: $gap; }');
  await site.write('scss/admin.scss', '@use "menu";');
  await site.theme.compile();
  return site;
}

test('the timeline says who changed what, and one change is undone by keyboard while the later ones stay', async () => {
  const site = await brandedSite({ userName: () => '<i>Ada</i>' });
  const page = await openAdmin(site);
  await override(site, { $primary: '#e91e63' });
  await page.request.patch(`${site.origin}/admin/scss/api/settings?publish=true`, {
    data: { outputStyle: 'expanded' },
  });
  await site.theme.saveLook('Winter', { hosts: ['winter.test'] });
  await site.theme.shareLook('Winter');
  await goTo(page, 'History');
  await page.getByText('by <i>Ada</i>').waitFor();
  const entry = page.getByRole('listitem').filter({ hasText: 'Design changed' });
  expect(await entry.textContent()).toContain('$primary: #5533ff → #e91e63');

  await entry.getByRole('button', { name: 'Undo: $primary' }).press('Enter');
  await announced(page, 'status', 'The change was undone.');
  await entry.getByText('Undone').waitFor();
  expect(await site.read('css/main.css')).toContain('  color: #5533ff;');
  expect(await hasFocus(page.getByRole('heading', { level: 2 }))).toBe(true);
  await page.getByLabel('Stylesheet').selectOption('All');
  await page.getByLabel('Deutsch').check();
  await page.getByText('Änderung rückgängig gemacht').waitFor();
  await expectAccessible(page);
});

test('an undo reports what really happened when its answer is lost, or a later change is in the way', async () => {
  const site = await brandedSite();
  await override(site, { $primary: '#e91e63' });
  await override(site, { $primary: 'tan' });
  const page = await goTo(await openAdmin(site), 'History');
  const undo = page.getByRole('button', { name: 'Undo: $primary' });
  await undo.last().click();
  await announced(page, 'alert', 'someone has changed $primary again since. Undo the later change first.');

  await page.route('**/api/revert*', (route) => route.fetch().then(() => route.abort()));
  await undo.first().dblclick();
  await announced(page, 'status', 'The change was undone.');
  expect((await site.theme.activity()).filter(({ action }) => action === 'revert')).toHaveLength(1);
});

test('builds of one version are told apart, and the restore offer names the other pairs and closes on Escape', async () => {
  const site = await brandedSite({ bumpVersion: false });
  await override(site, { $primary: '#e91e63' });
  const page = await goTo(await openAdmin(site), 'History');
  await expect.poll(async () => new Set(await versions(page)).size).toBe(3);
  const restore = page.getByRole('button', { name: 'Restore 1.0.0' }).first();
  await page.setViewportSize({ width: 1000, height: 400 });
  await restore.evaluate((one) => one.scrollIntoView({ block: 'end' }));
  await restore.press('Enter');
  await page.getByText('1 rule changes in css/admin.css').waitFor();
  const bottom = () => button(page, 'Restore only the CSS').evaluate((one) => one.getBoundingClientRect().bottom);
  await expect.poll(bottom).toBeLessThanOrEqual(400);
  await expectAccessible(page);
  await button(page, 'Restore only the CSS').press('Escape');
  await page.getByText(en.page['history.offer']).waitFor({ state: 'detached' });
  expect(await hasFocus(restore)).toBe(true);

  await page.getByRole('button', { name: 'Compare 1.0.0' }).first().click();
  const options = await page.getByLabel('Compared with').locator('option').allTextContents();
  expect(options.map((text) => text.split(' · ')[0])).toEqual((await versions(page)).slice(1));
  await restore.click();
  await button(page, 'Restore only the CSS').click();
  await announced(page, 'status', 'Restored the build and published it.');
  await page.getByText('css/main.css: another build of 1.0.0').waitFor();
  expect(await page.getByRole('main').innerText()).not.toMatch(/\b[\da-f]{7,}\b/);
});

test('older entries come on request', async () => {
  const site = await brandedSite();
  for (let round = 1; round <= 25; round++) await site.theme.updateSettings({ variables: { gap: `${round}px` } });
  const page = await goTo(await openAdmin(site), 'History');
  const entries = page.getByRole('listitem').filter({ hasText: 'Design changed' });
  await expect.poll(() => entries.count()).toBe(20);
  await button(page, 'Show older').press('Enter');
  await expect.poll(() => entries.count()).toBe(25);
  expect(await hasFocus(entries.nth(20))).toBe(true);
});

test('a designer has Design and History, with no builds and no settings', async () => {
  const site = await brandedSite({ authorizeDesigner: () => true });
  await override(site, { $primary: '#e91e63' });
  const page = await newPage(site);
  const refused = [];
  page.on('response', (response) => response.status() === 403 && refused.push(response.url()));
  await page.goto(`${site.origin}/admin/scss`);
  await page.getByRole('heading', { name: 'Design', level: 1 }).waitFor();
  expect(await page.getByRole('navigation', { name: en.page.views }).getByRole('link').allTextContents()).toEqual([
    'Design',
    'History',
  ]);
  await goTo(page, 'History');
  await expect.poll(() => page.getByRole('listitem').count()).toBe(1);
  await page.getByRole('button', { name: 'Undo' }).click();
  await announced(page, 'status', 'The change was undone.');
  expect(refused).toEqual([]);
});
