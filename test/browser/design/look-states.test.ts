import { expect, test } from 'vitest';
import { en } from '../../support/texts.ts';
import { expectAccessible } from '../checks.ts';
import { announced, button, hasFocus, savedSettings, variable } from '../page.ts';
import { BRANDED, idOf, openDesign, startTheme } from './theme.ts';

test('the overview tells of a live look that fails, and leads to its card', async () => {
  const site = await startTheme();
  const name = 'Shop 50% / #1';
  await site.theme.saveLook(name, {
    changes: { customScss: { 'css/main.css': 'h1 { top: $gap }' } },
    hosts: ['a.test'],
  });
  const page = await openDesign(site);
  await page.getByRole('link', { name: 'Overview' }).click();
  await site.write('scss/main.scss', BRANDED.replaceAll('$gap', '$space'));
  await site.theme.compile();
  await page.getByText(/do not get the look.*css\/main\.css does not compile/).waitFor();
  await expectAccessible(page);
  await page.getByRole('link', { name: `Go to the look “${name}”` }).press('Enter');
  await expect.poll(() => hasFocus(page.getByRole('heading', { name }))).toBe(true);
  await page.getByRole('region', { name }).getByText('css/main.css does not compile').waitFor();
  await expectAccessible(page);
});

test('a card follows the clock, a schedule gets hints, and a look that is deleted stays in the editor', async () => {
  const site = await startTheme();
  const changes = { overrides: { [await idOf(site, '$brand')]: 'navy' } };
  await site.theme.saveLook('Winter', { changes });
  const page = await openDesign(site);
  await page.getByRole('radio', { name: 'Looks' }).check();
  const card = page.getByRole('region', { name: 'Winter' });
  await card.getByRole('button', { name: 'Where and when' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Domains').fill('https://a.test/shop');
  await dialog.getByLabel('Until').fill('2020-01-01T00:00');
  await dialog.getByText(`${en.page['looks.hint.path']} ${en.page['looks.hint.ended']}`).waitFor();
  await expectAccessible(page);
  await dialog.getByRole('button', { name: 'Save' }).click();
  await announced(page, 'alert', '"/shop" was left out');

  await site.theme.saveLook('Winter', { from: '2090-01-01T00:00:00Z', until: null });
  await card.getByText('Scheduled', { exact: true }).waitFor();
  await site.theme.saveLook('Winter', { from: new Date(Date.now() + 3000) });
  await card.getByText('Live', { exact: true }).waitFor();

  await card.getByRole('button', { name: 'Open' }).click();
  await site.theme.deleteLook('Winter');
  await page.getByText(en.page['looks.editing.gone']).waitFor();
  await expectAccessible(page);
  expect(await variable(page, '$brand').inputValue()).toBe('navy');
  await button(page, 'Make it again').click();
  await announced(page, 'status', 'Saved the look');
  expect(await site.theme.looks()).toMatchObject([{ name: 'Winter', state: 'draft', changes }]);
  expect((await savedSettings(page)).overrides).toEqual({});
});
