import { expect, test } from 'vitest';
import { violations } from './checks.ts';
import { announced, button, openSettings, pair, savedSettings } from './page.ts';
import { startSite } from './site.ts';

test('the Sass version says what keeps a pair from Sass 2, and one click undoes a switch that spoils it', async () => {
  const site = await startSite();
  await site.write('scss/_menu.scss', '.menu { color: darken(red, 10%); }');
  const page = await openSettings(site);
  await page.getByText('Sass 1 is needed by the theme’s own code in: css/main.css').waitFor();
  await pair(page, 1).getByText('Compiler notes').click();
  await pair(page, 1).getByText('in the theme · removed in Sass 2').waitFor();

  await page.getByRole('radio', { name: 'Sass 1' }).press('ArrowRight');
  await pair(page, 1).getByText('Sass 2 no longer has darken().').waitFor();
  expect((await savedSettings(page)).sassVersion).toBe(2);
  await button(page, 'Switch to Sass 1 and compile').press('Enter');
  await expect.poll(() => site.read('css/main.css')).toBe('.menu{color:#c00}\n');
});

test('a pair’s direction is saved and cleared, on a phone in the dark too', async () => {
  const site = await startSite();
  await site.write('scss/_menu.scss', '.menu { float: left; }');
  const page = await openSettings(site, { colorScheme: 'dark', viewport: { width: 360, height: 740 } });
  await page.getByText('Ready for Sass 2: css/main.css').waitFor();
  await pair(page, 1).getByText('Options').click();
  await pair(page, 1).getByLabel('Direction').selectOption('rtl');
  await button(page, 'Save pairs').click();
  await announced(page, 'status', 'Pairs saved.');
  expect(await site.read('css/main.css')).toBe('.menu{float:right}\n');
  expect([await violations(page), await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([[], 360]);

  await pair(page, 1).getByLabel('Direction').selectOption('');
  await button(page, 'Save pairs').click();
  await expect.poll(() => site.read('css/main.css')).toBe('.menu{float:left}\n');
});
