import { expect, test } from 'vitest';
import { en } from '../support/texts.ts';
import { announced, button, cutEvents, description, hasFocus, openAdmin, openSettings, pair, values } from './page.ts';
import { startNewSite, startSite } from './site.ts';

test('the first screen says what will change, and one click sets the theme up', async () => {
  const site = await startNewSite();
  const page = await openAdmin(site);
  const main = page.getByRole('list', { name: 'Recommended stylesheets' }).getByRole('listitem').first();
  expect(await main.textContent()).toMatch(
    /css\/main\.css from scss\/main\.scss.*The main stylesheet.*On the public site/,
  );
  const text = await page.getByRole('region', { name: 'Stylesheets' }).textContent();
  expect(text).toContain('Load paths: lib/kit');
  expect(text).toMatch(/Will be replaced: css\/main\.css.*stays in the history/);
  expect(text).toMatch(/scss\/shop\.scss is not proposed.*What to do:/s);
  expect(await page.locator('.tscss-button--primary').allTextContents()).toEqual(['Set up and compile']);

  await button(page, 'Set up and compile').click();
  await announced(page, 'status', en.page['setup.done']);
  expect(await site.read('css/main.css')).toContain('.button{color:navy}');
  expect(await page.getByLabel('Load paths').inputValue()).toBe('lib/kit');
  await expect.poll(() => hasFocus(page.getByRole('heading', { name: 'Stylesheets' }))).toBe(true);
});

test('a failed search can be repeated, and pairs that were stored meanwhile are kept', async () => {
  const site = await startNewSite();
  const page = await openAdmin(site);
  await page.route('**/api/suggest', (route) => route.abort());
  await cutEvents(page);
  await announced(page, 'alert', en.page['setup.failed']);
  await page.unroute('**/api/suggest');
  await button(page, 'Look again').click();
  await button(page, 'Set up and compile').waitFor();
  await site.theme.setPairs([{ scssPath: 'scss/admin.scss', cssPath: 'css/desk.css' }]);
  await button(page, 'Set up and compile').click();
  await announced(page, 'alert', en.server.ALREADY_SET_UP);
  await expect.poll(() => values(page, 'CSS target')).toEqual(['css/desk.css']);
});

test('a proposal that is added later brings its media and the load paths', async () => {
  const site = await startNewSite();
  await site.theme.setPairs([{ scssPath: 'scss/admin.scss', cssPath: 'css/admin.css' }]);
  const page = await openAdmin(site);
  await button(page, 'Add from the theme').click();
  await button(page, 'Add css/print.css').click();
  expect(await page.getByRole('button', { name: /^Add css/ }).count()).toBe(1);
  await button(page, 'Add css/main.css').click();
  await button(page, 'Save pairs').click();
  await announced(page, 'status', 'Pairs saved.');
  expect(await site.theme.compile()).toMatchObject([{ error: null }, { media: 'print' }, { error: null }]);
});

test('a button applies the load path that a failing import needs', async () => {
  const site = await startNewSite();
  await site.theme.setPairs([{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }]);
  const page = await openAdmin(site);
  await button(page, en.page['remedy.loadPaths']).click();
  await announced(page, 'status', 'Compiled:');
  expect(await site.read('css/main.css')).toContain('.button{color:navy}');
});

test.each([
  { options: {}, buttons: 1 },
  { options: { copyAssets: false }, buttons: 0 },
])('with the options $options, broken URLs offer $buttons button to copy their files', async ({ options, buttons }) => {
  const site = await startSite({ options });
  for (const name of ['a', 'b']) await site.write(`scss/parts/${name}.svg`, '<svg/>');
  await site.write('scss/parts/_icons.scss', '.a { background: url(a.svg); }\n.b { background: url(b.svg); }');
  await site.write('scss/main.scss', '@use "parts/icons";');
  await site.theme.compile();
  const page = await openAdmin(site);
  const advice = pair(page, 1).getByText('Turn on copyAssets').first();
  await advice.waitFor();
  const remedy = button(page, en.page['remedy.copyAssets']);
  expect(await remedy.count()).toBe(buttons);
  if (buttons === 0) return;
  await remedy.click();
  await announced(page, 'status', 'Compiled:');
  expect(await advice.count()).toBe(0);
});

test('load paths are refused at their field, and saved', async () => {
  const site = await startSite();
  await site.write('lib/_kit.scss', '');
  const page = await openSettings(site);
  const field = page.getByLabel('Load paths');
  const enter = (text: string): Promise<void> => field.fill(text).then(() => field.press('Enter'));
  await enter(`lib, ${'a'.repeat(501)}`);
  await expect.poll(() => description(field)).toBe(en.server.PATH_CHARACTERS);
  await enter('../..');
  await expect.poll(() => description(field)).toContain('outside the theme');
  await enter('lib,scss ,');
  await expect.poll(() => field.inputValue()).toBe('lib, scss');
});

test('a load path that is entered beside the first screen outlasts the set-up', async () => {
  const page = await openSettings(await startNewSite());
  const field = page.getByLabel('Load paths');
  await button(page, 'Set up and compile').waitFor();
  await field.fill('images');
  await field.press('Enter');
  await page.getByText('Load paths: images, lib/kit').waitFor();
  await button(page, 'Set up and compile').click();
  await expect.poll(() => field.inputValue()).toBe('images, lib/kit');
});
