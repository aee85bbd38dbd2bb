import { expect, test } from 'vitest';
import { fontFile } from '../../support/font.ts';
import { en } from '../../support/texts.ts';
import { announced, button, description, hasFocus, preview, publish, savedSettings, style, variable } from '../page.ts';
import {
  BLUE,
  BRANDED,
  image,
  loseAnswer,
  NAVY,
  openDesign,
  pick,
  settled,
  shows,
  startTheme,
  upload,
  WINE,
} from './theme.ts';

const MAIN = 'css/main.css';
const FONT = { name: 'acme.ttf', mimeType: 'font/ttf', buffer: fontFile({ family: 'Acme Sans' }) };

test('leftovers are listed, a doubt is not preselected, and the fixes follow the next change', async () => {
  const site = await startTheme();
  const page = await openDesign(site);
  await variable(page, '$brand').fill('#8a2846');
  await page.getByText('The old colour is still in 3 places.').waitFor();
  await button(page, 'Show places').click();
  const doubt = page.getByRole('checkbox', {
    name: `scss/main.scss:2 $blue: #3a6ea5; ${en.page['leftovers.palette']}`,
  });
  expect(await doubt.isChecked()).toBe(false);
  await page.getByRole('checkbox', { name: 'scss/main.scss:10 .eyebrow' }).uncheck();
  await button(page, 'Fix 1 of 3').dblclick();
  await shows(page, '.lead', WINE);
  expect(await site.read(MAIN)).not.toContain('#8a2846');

  await button(page, 'Select all').click();
  await button(page, 'Fix all').press('Enter');
  await expect.poll(() => hasFocus(variable(page, '$brand'))).toBe(true);
  await expect.poll(() => variable(page, '$blue').inputValue()).toBe('#8a2846');
  expect(await description(variable(page, '$blue'))).toContain('follows $brand');
  await publish(page);
  expect(await site.read(MAIN)).not.toMatch(/3a6ea5|58, ?110/);

  await variable(page, '$brand').fill('navy');
  await shows(page, '.lead', NAVY);
  await page.getByText('2 places follow $brand').waitFor();
  await button(page, 'Reset the places that follow $brand').click();
  await shows(page, '.lead', BLUE);
  await page.getByText('The old colour is still in 2 places.').waitFor();
  await button(page, 'Reset $brand').click();
  await publish(page);
  expect((await savedSettings(page)).overrides).toEqual({});
});

test('leftovers are looked for only when a colour or a font differs, and a failed search says so', async () => {
  const page = await openDesign(await startTheme());
  const asked: unknown[] = [];
  await page.route('**/api/design/leftovers', (route) => {
    asked.push(Object.values(route.request().postDataJSON().changes.overrides));
    return asked.length === 1 ? route.abort() : route.continue();
  });
  await Promise.all([page.waitForResponse('**/api/design/tokens'), variable(page, '$gap').fill('2px')]);
  await variable(page, '$brand').fill('navy');
  await button(page, 'Search again').click();
  await page.getByText('The old colour is still in 3 places.').waitFor();
  expect(asked[0]).toEqual(['2px', 'navy']);
});

test('a font is uploaded, shown in its own face, previewed and published', async () => {
  const site = await startTheme();
  const page = await openDesign(site);
  await button(page, 'Choose a font for $font').press('Enter');
  await button(page, 'Monospace').click();
  await expect.poll(() => style(preview(page), 'h1', 'font-family')).toContain('monospace');
  await upload(button(page, 'Upload a font'), FONT);
  await page.getByRole('button', { name: 'Acme Sans', pressed: true }).waitFor();
  const loaded = (): string[] =>
    [...document.fonts].filter(({ status }) => status === 'loaded').map(({ family }) => family.replaceAll('"', ''));
  await expect.poll(() => page.evaluate(loaded)).toEqual(['tscss-face-0']);
  await expect.poll(() => preview(page).locator('html').evaluate(loaded)).toEqual(['Acme Sans']);
  await page.keyboard.press('Escape');
  expect(await hasFocus(button(page, 'Choose a font for $font'))).toBe(true);

  await button(page, 'Delete acme.ttf').click();
  await announced(page, 'alert', 'used by your unsaved changes');
  await publish(page);
  expect(await site.read(MAIN)).toContain('@font-face');
  await button(page, 'Delete acme.ttf').click();
  await announced(page, 'alert', 'is still used by $font');
});

test('the theme’s fonts are offered with no outside request, and one that nothing loads gets a hint', async () => {
  const site = await startTheme();
  await site.write('scss/print.scss', '@import url("https://fonts.test/css?family=Lato");');
  await site.theme.setPairs([
    { scssPath: 'scss/main.scss', cssPath: MAIN },
    { scssPath: 'scss/print.scss', cssPath: 'css/print.css', context: 'none' },
  ]);
  await site.theme.compile();
  const page = await openDesign(site);
  await variable(page, '$font').fill('Source Sans 3, serif');
  const hint = page.getByText('No stylesheet of the theme loads “Source Sans 3”');
  await hint.waitFor();
  await button(page, 'Choose a font for $font').click();
  await button(page, `Lato ${en.page['fonts.noSample']}`).click();
  await hint.waitFor({ state: 'detached' });
  expect(await variable(page, '$font').inputValue()).toBe('"Lato", sans-serif');
});

test('an image replaces the theme’s, and another file of its name does not replace it', async () => {
  const site = await startTheme();
  const page = await openDesign(site);
  const add = page.getByRole('button', { name: 'Upload an image for' });
  await upload(add, image('hero.svg'));
  await settled(page);
  await expect.poll(() => style(preview(page), '.hero', 'background-image')).not.toContain('mark.svg');
  await publish(page);
  const published = await site.read(MAIN);
  expect(published).not.toContain('mark.svg');

  await upload(add, image('hero.svg', 'gold'));
  await announced(page, 'status', 'Uploaded: hero-2.svg.');
  await upload(add, image('hero.svg'));
  await announced(page, 'status', 'Uploaded: hero.svg.');
  expect(await site.read(MAIN)).toBe(published);
  await page.getByRole('combobox', { name: 'mark.svg' }).selectOption({ label: 'The theme’s image' });
  await expect.poll(() => style(preview(page), '.hero', 'background-image')).toContain('mark.svg');
});

test('an image’s sibling and a second font are offered, and their shared @import goes', async () => {
  const site = await startTheme();
  await site.write(
    'scss/main.scss',
    `@import "${site.origin}/fonts.css?family=Lato|Lora";
    $font: Lato, sans-serif; $display: Lora, serif;
    body { font-family: $font } h1 { font-family: $display }
    .hero { background: url(../images/mark.svg); @media (min-width: 1px) { background: url(../images/wide.svg) } }`,
  );
  await site.theme.compile();
  const page = await openDesign(site);
  await upload(page.getByRole('button', { name: /Upload an image for.*mark/ }), image('hero.svg'));
  await page.getByText(en.page['leftovers.image.one']).waitFor();
  await button(page, 'Fix all').click();
  const thumbnails = () => page.locator('#tscss-images img').evaluateAll((all) => all.map(({ src }) => src));
  await expect.poll(thumbnails).toEqual([expect.stringContaining('uploads'), expect.stringContaining('uploads')]);
  await variable(page, '$font').fill('Georgia, serif');
  await page.getByText(en.page['leftovers.otherFont.one']).waitFor();
  await button(page, 'Show places').click();
  await page.getByRole('checkbox', { name: en.page['leftovers.secondFont'] }).check();
  await button(page, 'Fix all').click();
  await page.getByText(en.page['leftovers.font.one']).waitFor();
  await page.getByRole('checkbox', { name: en.page['leftovers.webFont'] }).waitFor();
  await button(page, 'Fix all').click();
  await publish(page);
  expect(await site.read(MAIN)).not.toMatch(/@import|Lato|Lora|mark\.svg|wide\.svg/);
});

test('of several files each one’s fate is told, also if an answer is lost', async () => {
  const site = await startTheme();
  const page = await openDesign(site);
  await loseAnswer(page, 'POST', /api\/uploads/);
  const [text, huge] = [Buffer.from('Hello'), Buffer.alloc(6 * 2 ** 20)];
  await upload(
    button(page, 'Upload'),
    image('a.svg'),
    { ...image('b.png'), buffer: text },
    { ...image('c.png'), buffer: huge },
  );
  await announced(page, 'alert', 'Uploaded: a.svg. b.png is no font or image');
  await announced(page, 'alert', 'c.png is larger than 5 MB');

  await button(page, 'Delete a.svg').dblclick();
  await page.getByRole('dialog').getByText('cannot be undone').waitFor();
  await loseAnswer(page, 'DELETE', /api\/uploads/);
  await button(page, 'Go ahead').click();
  await announced(page, 'status', 'Deleted a.svg.');
  expect(await site.theme.uploads()).toEqual([]);
});

test('Pick names each token’s role, and leaves out one that only has the same value', async () => {
  const page = await openDesign(
    await startTheme(`$paper: #fffff0;\n${BRANDED}\n.lead { background: $paper; border: 1px solid $link; }`),
  );
  await pick(page, '.lead');
  const picked = page.getByRole('region', { name: en.page['tokens.picked'] });
  await expect
    .poll(() => picked.locator('label code, .tscss-token__use').allTextContents())
    .toEqual([
      '#3a6ea5',
      'Text colour',
      '$paper',
      'Background',
      '$link',
      'Border',
      '$brand',
      'Border',
      '$font',
      'Font',
    ]);
});
