import { expect, test } from 'vitest';
import { de } from '../support/texts.ts';
import { button, description, openAdmin, pair, values } from './page.ts';
import { startSite } from './site.ts';

test.each([
  { locale: 'de-AT', lang: 'de', title: 'Theme-Styles' },
  { locale: 'fr-FR', lang: 'en', title: 'Theme styles' },
])('a browser set to $locale gets the page in $lang', async ({ locale, lang, title }) => {
  const page = await openAdmin(await startSite(), { locale });
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe(title);
  expect(await page.title()).toBe(title);
  expect(await page.locator('html').getAttribute('lang')).toBe(lang);
});

test('the switch covers the server’s messages, keeps edits, and lasts over a reload', async () => {
  const site = await startSite();
  await site.theme.setPairs([{ scssPath: 'scss/gone.scss', cssPath: 'css/gone.css' }]);
  const page = await openAdmin(site);
  await page.getByText('scss/gone.scss does not exist.').waitFor();
  await pair(page, 1).getByLabel('CSS target').fill('css/gone.txt');

  await page.getByRole('radio', { name: 'Deutsch' }).check();
  await page.getByText('scss/gone.scss existiert nicht.').waitFor();
  expect(await values(page, 'CSS-Ziel')).toEqual(['css/gone.txt']);
  await button(page, 'Paare speichern').click();
  await expect.poll(() => description(page.getByLabel('CSS-Ziel'))).toBe(de.server.TARGET_EXTENSION);

  await button(page, 'Verwerfen').click();
  await page.reload();
  await page.getByText('scss/gone.scss existiert nicht.').waitFor();
  expect(await page.locator('html').getAttribute('lang')).toBe('de');
});
