import { expect, test, vi } from 'vitest';
import { en } from '../support/texts.ts';
import { announced, button, cutEvents, description, hasFocus, openAdmin, pair, values } from './page.ts';
import { type Site, startSite } from './site.ts';

async function saved(site: Site): Promise<string[]> {
  const pairs = await site.theme.status();
  return pairs.map(({ scssPath, cssPath, version, context }) => `${scssPath} ${cssPath} ${version} ${context}`);
}

test('pairs are added, edited, reordered and removed', async () => {
  const site = await startSite();
  await site.write('scss/print.scss', 'nav { display: none; }');
  const page = await openAdmin(site);

  await button(page, 'Add pair').click();
  await pair(page, 3).getByLabel('SCSS source').fill('scss/print.scss');
  await pair(page, 3).getByLabel('CSS target').fill('css/print.css');
  await pair(page, 1).getByLabel('Version').fill('2.3');
  await button(page, 'Remove pair 2').click();
  await button(page, 'Move pair 2 up').click();
  await button(page, 'Save pairs').click();
  await page.getByRole('dialog').getByText('The stylesheet css/admin.css').waitFor();
  await button(page, 'Go ahead').click();
  await announced(page, 'status', 'Pairs saved.');

  expect(await saved(site)).toEqual([
    'scss/print.scss css/print.css 1.0.0 frontend',
    'scss/main.scss css/main.css 2.3 frontend',
  ]);
  expect(await values(page, 'CSS target')).toEqual(['css/print.css', 'css/main.css']);
  expect(await button(page, 'Save pairs').count()).toBe(0);
});

test('errors stand at their fields, follow a moved row, and go with the correction', async () => {
  const site = await startSite();
  const before = await saved(site);
  const page = await openAdmin(site);
  await pair(page, 2).getByLabel('SCSS source').fill('../admin.scss');
  await pair(page, 2).getByLabel('CSS target').fill('css/admin.txt');
  await button(page, 'Save pairs').click();

  await announced(page, 'alert', 'Nothing was saved.');
  await expect.poll(() => hasFocus(pair(page, 2).getByLabel('SCSS source'))).toBe(true);
  expect(await saved(site)).toEqual(before);

  await button(page, 'Move pair 2 up').click();
  const [source, target] = [pair(page, 1).getByLabel('SCSS source'), pair(page, 1).getByLabel('CSS target')];
  expect(await description(source)).toBe(en.server.PATH_LEAVES_THEME);
  await source.fill('scss/admin.scss');
  expect(await source.getAttribute('aria-invalid')).toBeNull();
  expect(await description(target)).toBe(en.server.TARGET_EXTENSION);

  await button(page, 'Discard').click();
  expect(await values(page, 'CSS target')).toEqual(['css/main.css', 'css/admin.css']);
  expect(await page.locator('[aria-invalid]').count()).toBe(0);
});

test('a form that was opened before a bump does not set the version back', async () => {
  const site = await startSite();
  const page = await openAdmin(site);
  await cutEvents(page);
  await pair(page, 2).getByLabel('Version').fill('beta');
  await site.write('scss/_menu.scss', '.menu { color: red; }');
  await site.theme.compile();
  expect(await values(page, 'Version')).toEqual(['1.0.0', 'beta']);

  await button(page, 'Save pairs').click();
  await expect.poll(() => values(page, 'Version')).toEqual(['1.0.1', 'beta']);
});

test('coming back to the page shows what changed elsewhere, and keeps unsaved edits', async () => {
  const site = await startSite();
  const page = await openAdmin(site);
  await cutEvents(page);
  await pair(page, 1).getByLabel('Version').fill('3.0');
  await site.write('scss/_menu.scss', '.menu { color: red; }');
  await site.theme.setPairs([
    { scssPath: 'scss/main.scss', cssPath: 'css/main.css' },
    { scssPath: 'scss/admin.scss', cssPath: 'css/desk.css' },
  ]);

  await page.evaluate(() => window.dispatchEvent(new Event('focus')));
  await expect.poll(() => values(page, 'CSS target')).toEqual(['css/main.css', 'css/desk.css']);
  expect(await values(page, 'Version')).toEqual(['3.0', '1.0.0']);
  expect(await pair(page, 1).textContent()).toContain('Out of date');
});

test('a pair’s context, media and output style are saved, refused at their field, and cleared', async () => {
  const site = await startSite();
  const page = await openAdmin(site);
  const first = async () => (await site.theme.status())[0];
  const [options, media, style] = [
    pair(page, 1).getByText('Options'),
    pair(page, 1).getByLabel('Media query'),
    pair(page, 1).getByLabel('Output style'),
  ];
  await pair(page, 1).getByLabel('Context').selectOption('none');
  await options.click();
  await media.fill('prïnt');
  await style.selectOption('expanded');
  await options.click();
  await button(page, 'Save pairs').click();
  await expect.poll(() => hasFocus(media)).toBe(true);
  expect(await description(media)).toBe(en.server.MEDIA_QUERY);

  await media.fill('print');
  await button(page, 'Save pairs').click();
  await announced(page, 'status', 'Pairs saved.');
  expect(await first()).toMatchObject({ context: 'none', media: 'print', outputStyle: 'expanded' });

  await media.fill('');
  await style.selectOption('');
  await button(page, 'Save pairs').click();
  await expect.poll(first).not.toHaveProperty('media');
  expect(await first()).not.toHaveProperty('outputStyle');
});

test('pairs from the environment are read-only, and the notice names the variable', async () => {
  vi.stubEnv('TSCSSCOMPILER_PAIRS', 'scss/main.scss:css/site.css');
  const page = await openAdmin(await startSite());
  await page.getByText('Set by TSCSSCOMPILER_PAIRS.').waitFor();
  expect(await values(page, 'CSS target')).toEqual(['css/site.css']);
  for (const label of ['SCSS source', 'CSS target', 'Version', 'Context']) {
    expect(await pair(page, 1).getByLabel(label).isEditable(), label).toBe(false);
  }
  expect(await page.getByRole('button', { name: /pair/ }).count()).toBe(0);
});
