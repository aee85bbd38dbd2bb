import type { Locator, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { en } from '../../support/texts.ts';
import { announced, button, description, hasFocus, newPage, preview, savedSettings, style, variable } from '../page.ts';
import { type Site, startSite } from '../site.ts';
import { BLUE, BRANDED, idOf, loseAnswer, NAVY, openDesign, shows, startTheme, WINE } from './theme.ts';

async function startWithLook(schedule = {}): Promise<Site> {
  const site = await startTheme();
  await site.theme.saveLook('Winter', {
    changes: { overrides: { [await idOf(site, '$brand')]: 'navy' } },
    ...schedule,
  });
  return site;
}

async function press(page: Page, name: string, look = 'Winter'): Promise<Locator> {
  await page.getByRole('radio', { name: 'Looks' }).check();
  await page.getByRole('region', { name: look }).getByRole('button', { name }).press('Enter');
  return page.getByRole('dialog');
}

async function valuesOf(site: Site): Promise<unknown[]> {
  return (await site.theme.looks()).flatMap(({ changes }) => Object.values(changes.overrides ?? {}));
}

test('a draft becomes a look, which is edited, compared, published and deleted', async () => {
  const site = await startTheme();
  const page = await openDesign(site);
  expect(await page.getByText(/\blooks?\b/i).allTextContents()).toEqual(['Save as a look']);
  await variable(page, '$brand').fill('navy');
  await button(page, 'Save as a look').press('Enter');
  await page.keyboard.type('Winter\n');
  await announced(page, 'status', 'Saved the look “Winter”.');
  await expect.poll(() => hasFocus(page.locator('#tscss-look-bar'))).toBe(true);
  expect((await savedSettings(page)).overrides).toEqual({});

  await page.reload();
  await shows(page, 'h1', NAVY);
  await variable(page, '$brand').fill('#8a2846');
  await loseAnswer(page, 'PUT', /api\/looks/);
  await button(page, 'Save look').dblclick();
  await announced(page, 'status', 'Saved the look');
  expect(await valuesOf(site)).toEqual(['#8a2846']);
  await button(page, 'Compare with the site').click();
  await shows(page, 'h1', BLUE);
  await button(page, 'Show the look again').click();
  await shows(page, 'h1', WINE);

  const dialog = await press(page, 'Publish');
  await dialog.getByText('$brand: #3a6ea5 → #8a2846').waitFor();
  await dialog.getByRole('button', { name: 'Publish' }).dblclick();
  await announced(page, 'status', '“Winter” is now the site’s design.');
  expect(await site.read('css/main.css')).toContain('h1{color:#8a2846');
  await page.getByText(en.page['looks.same']).waitFor();

  await loseAnswer(page, 'DELETE', /api\/looks(?!.*dryRun)/);
  await (await press(page, 'Delete Winter')).getByRole('button', { name: 'Delete' }).click();
  await announced(page, 'status', 'Deleted the look');
  expect(await page.getByRole('radio', { name: 'Looks' }).count()).toBe(0);
  expect(await site.theme.looks()).toEqual([]);
});

test('a name that is taken is refused at its field, and a bad value at its own', async () => {
  const page = await openDesign(await startWithLook());
  await variable(page, '$gap').fill('2px');
  await button(page, 'Save as a look').press('Enter');
  await page.keyboard.type('Winter\n');
  await expect.poll(() => description(page.getByLabel('Name', { exact: true }))).toContain('already');
  await page.keyboard.press('Escape');
  await expect.poll(() => hasFocus(button(page, 'Save as a look'))).toBe(true);

  await variable(page, '$gap').fill('round');
  await button(page, 'Save as a look').press('Enter');
  await page.keyboard.type('Summer\n');
  await announced(page, 'alert', 'Nothing was saved.');
  await expect.poll(() => hasFocus(variable(page, '$gap'))).toBe(true);
});

test('the site and a look each keep their own draft', async () => {
  const page = await openDesign(await startWithLook());
  await variable(page, '$gap').fill('2px');
  await press(page, 'Open');
  expect(await variable(page, '$gap').inputValue()).toBe('8px');
  await variable(page, '$gap').fill('3px');
  await button(page, 'Close the look').click();
  expect(await variable(page, '$gap').inputValue()).toBe('2px');
  await shows(page, 'h1', BLUE);
  await page.reload();
  await press(page, 'Open');
  expect(await variable(page, '$gap').inputValue()).toBe('3px');
});

test('another admin’s change to a look is merged or shown, and a look that they delete can be saved again', async () => {
  const site = await startWithLook();
  const [brand, gap] = [await idOf(site, '$brand'), await idOf(site, '$gap')];
  const page = await openDesign(site);
  await press(page, 'Open');
  await variable(page, '$brand').fill('maroon');
  await site.theme.saveLook('Winter', { changes: { overrides: { [brand]: 'green', [gap]: '2px' } } });
  await button(page, 'Save look').click();
  await expect.poll(() => description(variable(page, '$brand'))).toContain('Another admin has saved green');
  await button(page, 'Save look').click();
  await announced(page, 'status', 'Saved the look');
  expect((await valuesOf(site)).sort()).toEqual(['2px', 'maroon']);

  await variable(page, '$gap').fill('3px');
  await site.theme.deleteLook('Winter');
  await page.getByText(en.page['looks.editing.gone']).waitFor();
  await button(page, 'Save look').click();
  await expect.poll(async () => (await valuesOf(site)).sort()).toEqual(['3px', 'maroon']);
});

test('times are in the admin’s zone, mistakes stand at their fields, and an overlap is pointed out', async () => {
  const site = await startWithLook();
  await site.theme.saveLook('Sale', { changes: {}, hosts: ['shop.example.com'] });
  const page = await openDesign(site, { timezoneId: 'Europe/Berlin' });
  const dialog = await press(page, 'Where and when');
  await dialog.getByText('Europe/Berlin').waitFor();
  const [hosts, until] = [dialog.getByLabel('Domains'), dialog.getByLabel('Until')];
  await dialog.getByLabel('From').fill('2090-12-01T00:00');
  await until.fill('2090-07-01T00:00');
  await hosts.fill('shop!');
  await hosts.press('Enter');
  await expect.poll(() => description(hosts)).toBe(en.server.NOT_A_HOST);
  await hosts.fill('https://shop.example.com/, example.org');
  await hosts.press('Enter');
  await expect.poll(() => description(until)).toBe(en.server.ENDS_BEFORE_START);
  await until.fill('2091-07-01T00:00');

  await site.theme.saveLook('Winter', { hosts: ['other.example'] });
  await hosts.press('Enter');
  await dialog.getByText('It now says: On other.example.').waitFor();
  await hosts.press('Enter');
  await announced(page, 'alert', 'It overlaps with: Sale.');
  expect((await site.theme.looks())[1]).toMatchObject({
    hosts: ['shop.example.com', 'example.org'],
    from: '2090-11-30T23:00:00.000Z',
    until: '2091-06-30T22:00:00.000Z',
  });
  await page.getByText(/from Dec 1, 2090, 12:00\sAM until Jul 1, 2091, 12:00\sAM \(Europe\/Berlin\)/).waitFor();
});

test('a share link is copied and withdrawn, and the preview never takes on its look', async () => {
  const site = await startWithLook();
  const page = await openDesign(site, { permissions: ['clipboard-read', 'clipboard-write'] });
  const dialog = await press(page, 'Share');
  await button(page, 'Create a link').dblclick();
  await button(page, 'Copy the link').click();
  await announced(page, 'status', 'The link is copied.');
  await expect.poll(() => dialog.getByText('A link works until').count()).toBe(1);
  const link = await page.evaluate(() => navigator.clipboard.readText());
  const client = await newPage(site);
  await client.goto(link);
  expect(await style(client, 'h1', 'color')).toBe(NAVY);

  await page.request.get(link);
  await page.bringToFront();
  await page.reload();
  await variable(page, '$gap').fill('3px');
  await expect.poll(() => style(preview(page), 'h1', 'margin-top')).toBe('3px');
  await shows(page, 'h1', BLUE);
  expect(await preview(page).locator('[data-tscss-share]').count()).toBe(0);

  await press(page, 'Share');
  await button(page, 'Withdraw the link').click();
  await announced(page, 'status', en.page['share.withdrawn']);
  expect((await client.goto(link))?.status()).toBe(404);
});

test('a share link leads into the look although the browser holds the front page', async () => {
  const site = await startSite({ headers: { 'cache-control': 'max-age=3600' } });
  await site.theme.saveLook('Winter', { changes: { customScss: { 'css/main.css': 'body { color: navy }' } } });
  const client = await newPage(site);
  await client.goto(site.origin);
  expect(await style(client, 'body', 'color')).not.toBe(NAVY);
  // The second URL is the one that the browser has held.
  for (const path of [(await site.theme.shareLook('Winter')).path, '/']) {
    await client.goto(site.origin + path);
    expect(await style(client, 'body', 'color'), path).toBe(NAVY);
  }
});

test('while a look is live the preview shows the site’s design, and the look shows its own error', async () => {
  const site = await startWithLook({ from: '2020-01-01T00:00:00Z' });
  await site.theme.saveLook('Winter', {
    changes: { customScss: { 'css/main.css': 'h1 { color: navy; top: $gap; }' } },
  });
  await site.write('scss/main.scss', BRANDED.replaceAll('$gap', '$space'));
  await site.theme.compile();
  const page = await openDesign(site);
  await shows(page, 'h1', BLUE);
  await page.getByRole('radio', { name: 'Looks' }).check();
  await page
    .getByRole('region', { name: 'Winter' })
    .getByText(/does not compile.*Undefined variable/)
    .waitFor();
});
