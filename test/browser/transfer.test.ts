import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { en } from '../support/texts.ts';
import { expectAccessible } from './checks.ts';
import { announced, button, newPage, openAdmin, savedSettings, style, unfold } from './page.ts';
import { nonceOnly, override, startSite } from './site.ts';

async function brandedSite(setup = {}) {
  const site = await startSite(setup);
  await site.write('scss/_menu.scss', '$primary: #5533ff;\nh1 { color: $primary; }\n');
  await site.theme.compile();
  return site;
}

async function downloaded(page, name) {
  await unfold(page, 'transfer');
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return {
    name: download.suggestedFilename(),
    mimeType: 'text/plain',
    buffer: await buffer(await download.createReadStream()),
  };
}

test('an export from one site is imported on another, after a summary and a confirmation', async () => {
  const [staging, production] = [await brandedSite(), await brandedSite()];
  await override(staging, { $primary: '#e91e63' });
  await staging.theme.updateSettings({ variables: { unknown: '1px' } });
  const file = await downloaded(await openAdmin(staging), 'Export');

  const page = await openAdmin(production);
  const choose = (chosen) => page.locator('input[type=file]').setInputFiles(chosen);
  await choose({ ...file, name: 'notes.json', buffer: Buffer.from('{') });
  await announced(page, 'alert', 'this is not valid JSON');
  await choose(file);
  const offer = page.getByRole('group', { name: 'Importing theme-scss.json would change this:' });
  await expect.poll(() => offer.textContent()).toMatch(/\$unknown has no effect.*\$primary: #5533ff → #e91e63/);
  expect((await savedSettings(page)).overrides).toEqual({});
  await expectAccessible(page);
  await button(page, 'Import and publish').dblclick();
  await announced(page, 'status', 'Imported and published.');
  expect(await production.read('css/main.css')).toContain('#e91e63');
  expect((await production.theme.activity()).filter(({ action }) => action === 'import')).toHaveLength(1);
});

test('an import reports what really happened when its request or its answer is lost', async () => {
  const site = await brandedSite();
  const page = await openAdmin(site);
  const file = Buffer.from(JSON.stringify({ format: 2, settings: { outputStyle: 'expanded' } }));
  await page.locator('input[type=file]').setInputFiles({ name: 'a.json', mimeType: 'text/plain', buffer: file });

  await page.route('**/api/import?publish=true', (route) => route.abort(), { times: 1 });
  await button(page, 'Import and publish').click();
  await announced(page, 'alert', en.page['request.unreachable']);
  expect((await savedSettings(page)).outputStyle).toBe('compressed');

  await page.route('**/api/import?publish=true', (route) => route.fetch().then(() => route.abort()));
  await button(page, 'Import and publish').press('Enter');
  await announced(page, 'status', 'Imported and published.');
  expect(await site.read('css/main.css')).toContain('h1 {');
});

test('a downloaded patch is applied, and the page then offers to clear what the theme has itself', async () => {
  const site = await brandedSite();
  await override(site, { $primary: '#e91e63' });
  const page = await openAdmin(site);
  execFileSync('git', ['apply'], {
    cwd: join(site.folder, 'theme'),
    input: (await downloaded(page, 'Download patch')).buffer,
  });
  await page.reload();
  await button(page, 'Clear from the design').waitFor();
  await expectAccessible(page);
  await button(page, 'Clear from the design').click();
  await announced(page, 'status', 'Cleared.');
  expect([(await savedSettings(page)).overrides, await site.read('css/main.css')]).toEqual([
    {},
    expect.stringContaining('#e91e63'),
  ]);
});

test('a share link shows the site in its look under a strict policy, with a way out', async () => {
  const site = await brandedSite({ policy: nonceOnly });
  const [{ id }] = await site.theme.tokens('$primary');
  await site.theme.saveLook('Frühling', { changes: { overrides: { [id]: '#006400' } } });
  const page = await newPage(site, { locale: 'de-DE' });
  await page.goto(site.origin + (await site.theme.shareLook('Frühling')).path);
  await page.getByText('Vorschau von „Frühling“').waitFor();
  expect([await style(page, 'h1', 'color'), await style(page, '[data-tscss-share]', 'position')]).toEqual([
    'rgb(0, 100, 0)',
    'fixed',
  ]);
  await page.getByRole('link', { name: 'Vorschau verlassen' }).press('Enter');
  await expect.poll(() => style(page, 'h1', 'color')).toBe('rgb(85, 51, 255)');
});
