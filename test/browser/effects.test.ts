import { expect, test } from 'vitest';
import { en } from '../support/texts.ts';
import { expectAccessible } from './checks.ts';
import { BRANDED, idOf, openDesign, startTheme } from './design/theme.ts';
import {
  announced,
  button,
  goTo,
  hasFocus,
  openAdmin,
  openSettings,
  publish,
  savedSettings,
  variable,
} from './page.ts';

async function startWithLook(schedule) {
  const site = await startTheme();
  await site.theme.saveLook('Winter', {
    changes: { overrides: { [await idOf(site, '$brand')]: 'navy' } },
    ...schedule,
  });
  return site;
}

test('an ordinary save is one request, and one that a live look hides asks first', async () => {
  const site = await startWithLook({ from: '2020-01-01T00:00:00Z' });
  const page = await openDesign(site);
  await page.getByText('The look “Winter” is live: On all domains').waitFor();
  const saves = [];
  page.on('request', (request) => request.url().includes('/api/design?') && saves.push(request.url()));
  await variable(page, '$gap').fill('2px');
  await publish(page);
  expect(saves).toHaveLength(1);

  await variable(page, '$brand').fill('#8a2846');
  await button(page, 'Save and publish').press('Enter');
  const dialog = page.getByRole('dialog', { name: en.page['confirm.title'] });
  expect(await dialog.textContent()).toMatch(/Winter.*\$brand: #\w+ → #8a2846/);
  expect(await dialog.locator('.tscss-swatch').count()).toBe(2);
  await page.keyboard.press('Escape');
  await announced(page, 'status', en.page['confirm.cancelled']);
  expect(await hasFocus(button(page, 'Save and publish'))).toBe(true);
  expect(Object.values((await savedSettings(page)).overrides)).toEqual(['2px']);

  await button(page, 'Save and publish').click();
  await button(page, 'Go ahead').dblclick();
  await announced(page, 'status', 'Design saved and published.');
  expect(await site.read('css/main.css')).toContain('#8a2846');
});

test('a restored build is named in Design, and neither a save nor a setting replaces it unasked', async () => {
  const site = await startTheme();
  await site.write('scss/main.scss', `${await site.read('scss/main.scss')}\n.newer { top: 0 }`);
  await site.theme.compile();
  await site.theme.restore('css/main.css', (await site.theme.history('css/main.css'))[1].id);
  const page = await openSettings(site);
  await page.getByRole('radio', { name: 'Expanded' }).click();
  await button(page, 'Cancel').click();
  await expect.poll(() => page.getByRole('radio', { name: 'Compressed' }).isChecked()).toBe(true);

  await goTo(page, 'Design');
  const notice = page.getByText('Visitors get a restored build of css/main.css.');
  await notice.waitFor();
  await variable(page, '$gap').fill('2px');
  await button(page, 'Save and publish').click();
  await page.getByRole('dialog').getByText('restored').waitFor();
  expect(await site.read('css/main.css')).not.toContain('.newer');
  await button(page, 'Go ahead').click();
  await notice.waitFor({ state: 'detached' });
  expect(await site.read('css/main.css')).toContain('.newer');
});

test('an import and a deletion say which domain loses its look', async () => {
  const site = await startWithLook({ hosts: [] });
  const page = await openAdmin(site);
  const { transfer } = await (await page.request.get(`${site.origin}/admin/scss/api/export`)).json();
  await site.theme.saveLook('Winter', { hosts: ['shop.example.org'] });
  const buffer = Buffer.from(JSON.stringify(transfer));
  await page.locator('input[type=file]').setInputFiles({ name: 'a.json', mimeType: 'text/plain', buffer });
  await page.getByText('shop.example.org loses its look “Winter”').waitFor();

  await goTo(page, 'Design');
  await page.getByRole('radio', { name: 'Looks' }).check();
  await button(page, 'Delete Winter').click();
  await page.getByRole('dialog').getByText('shop.example.org loses its look “Winter”').waitFor();
});

test('with many live looks a surprise shows its progress and can be cancelled, and an ordinary save is one request', async () => {
  const site = await startTheme(`$unused: 1px; ${BRANDED}`);
  const changes = { overrides: { [await idOf(site, '$brand')]: 'navy' } };
  for (let shop = 1; shop <= 6; shop++) await site.theme.saveLook(`Shop ${shop}`, { changes, hosts: [`${shop}.test`] });
  const page = await openDesign(site);
  await page.getByText('6 looks are live.').waitFor();
  await variable(page, '$unused').fill('3px');
  await page.route(/dryRun/, () => {}, { times: 1 });
  await page.route('**/api/effects/progress', (route) => route.fulfill({ json: { done: 2, total: 7 } }));
  await button(page, 'Save and publish').click();
  await page.getByRole('progressbar', { name: 'Checked 2 of 7…' }).waitFor();
  await expectAccessible(page);
  await button(page, 'Cancel').click();
  await announced(page, 'status', en.page['confirm.cancelled']);
  expect((await savedSettings(page)).overrides).toEqual({});

  await button(page, 'Save and publish').click();
  await button(page, en.page['confirm.accept']).click();
  await expect.poll(async () => Object.values((await savedSettings(page)).overrides)).toEqual(['3px']);

  const saves = [];
  page.on('request', (request) => request.url().includes('/api/design?') && saves.push(request.url()));
  await variable(page, '$gap').fill('2px');
  await publish(page);
  expect([saves.length, Object.values((await savedSettings(page)).overrides)]).toEqual([1, ['3px', '2px']]);
});
