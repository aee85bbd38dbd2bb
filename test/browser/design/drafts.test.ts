import { expect, test } from 'vitest';
import { en } from '../../support/texts.ts';
import {
  announced,
  button,
  description,
  goTo,
  hasFocus,
  openAdmin,
  preview,
  publish,
  savedSettings,
  style,
  variable,
} from '../page.ts';
import { addVariables, override } from '../site.ts';
import { BLUE, BRANDED, idOf, loseAnswer, NAVY, openDesign, pick, settled, shows, startTheme, WINE } from './theme.ts';

const MAIN = 'css/main.css';

test('a correction is shown and saved, and a refusal stands at its field', async () => {
  const site = await startTheme();
  const page = await openDesign(site);
  await variable(page, '$gap').fill('round');
  await expect.poll(() => description(variable(page, '$gap'))).toContain('Enter a value such as 8px');
  await variable(page, '$gap').fill('18');
  await page.getByText('18 → 18px').waitFor();
  await publish(page);
  expect(await variable(page, '$gap').inputValue()).toBe('18px');
  expect(await site.read(MAIN)).toContain('margin:18px');
});

test('a draft survives two reloads, and a discarded one does not come back', async () => {
  const page = await openDesign(await startTheme());
  await variable(page, '$brand').fill('navy');
  await page.reload();
  await shows(page, 'h1', NAVY);
  await page.reload();
  expect(await variable(page, '$brand').inputValue()).toBe('navy');
  await button(page, 'Discard').click();
  await page.reload();
  expect(await variable(page, '$brand').inputValue()).toBe('#3a6ea5');
});

test('Discard keeps the custom SCSS that is out of sight, and says so', async () => {
  const page = await openDesign(await startTheme());
  await page.getByRole('radio', { name: 'Custom SCSS' }).check();
  await page.getByRole('textbox', { name: `SCSS for ${MAIN}` }).fill('.lead { color: navy; }');
  await page.getByRole('radio', { name: 'Tokens' }).check();
  await variable(page, '$brand').fill('#8a2846');
  await button(page, 'Discard').dblclick();
  await announced(page, 'status', 'were kept: 1');
  await publish(page);
  expect(await savedSettings(page)).toMatchObject({ overrides: {}, customScss: { [MAIN]: '.lead { color: navy; }' } });
});

test('a save whose answer is lost is reported as saved, and is on record once', async () => {
  const site = await startTheme();
  const page = await openDesign(site);
  await loseAnswer(page, 'POST', /api\/design\?/);
  await variable(page, '$gap').fill('18');
  await publish(page);
  expect(await page.getByText(en.page['state.unsaved']).count()).toBe(0);
  expect((await site.theme.activity()).filter(({ action }) => action === 'design')).toHaveLength(1);
});

test('a derived row shows its value under the draft, and can be kept at the old one', async () => {
  const page = await openDesign(await startTheme());
  await variable(page, '$brand').fill('#d624');
  await page.getByText('nearly clear: its opacity is 27%').waitFor();
  await variable(page, '$brand').fill('#8a2846');
  await page.getByText('nearly clear').waitFor({ state: 'detached' });
  await expect.poll(() => variable(page, '$link').inputValue()).toBe('#8a2846');
  await button(page, 'Keep $link at #3a6ea5').press('Enter');
  await shows(page, 'a', BLUE);
  await shows(page, 'h1', WINE);
  await button(page, 'Reset $link').click();
  await shows(page, 'a', WINE);
  await variable(page, '$link').fill('#3a6ea5');
  await publish(page);
  expect(Object.values((await savedSettings(page)).overrides).sort()).toEqual(['#3a6ea5', '#8a2846']);
});

test.each(['typed', 'saved'])('a %s variable in custom SCSS can become an override', async (how) => {
  const text = '$brand: navy;\nb { colour: red; }';
  const site = await startTheme();
  if (how === 'saved') await site.theme.updateSettings({ customScss: { [MAIN]: text } });
  const page = await openDesign(site);
  await page.getByRole('radio', { name: 'Custom SCSS' }).check();
  if (how === 'typed') await page.getByRole('textbox', { name: `SCSS for ${MAIN}` }).fill(text);
  await page.getByText('Line 1 sets $brand').waitFor();
  await page.getByText(/^Line 2: .* colour, .* Did you mean color\?$/).waitFor();
  await button(page, 'Change the token instead').dblclick();
  await shows(page, 'h1', NAVY);
  await publish(page);
  expect(await savedSettings(page)).toMatchObject({
    overrides: { [await idOf(site, '$brand')]: 'navy' },
    customScss: { [MAIN]: 'b { colour: red; }' },
  });
});

test('a refused value whose token is not in the list is shown all the same, and can be removed', async () => {
  const site = await startTheme();
  await addVariables(site);
  const page = await openDesign(site);
  await page.getByRole('radio', { name: 'Custom SCSS' }).check();
  await page.getByRole('textbox', { name: `SCSS for ${MAIN}` }).fill('$kit-gap: round;');
  await button(page, 'Change the token instead').click();
  await button(page, 'Save and publish').click();
  await page.getByRole('region', { name: 'Refused values' }).getByText('which browsers ignore').waitFor();
  await button(page, 'Remove $kit-gap').click();
  await page.getByText(en.page['preview.published']).waitFor();
});

test('an override that has lost its place moves to a candidate, with the places that follow it', async () => {
  const site = await startTheme('$brand: #3a6ea5;\nh1 { color: $brand; }\n.lead { color: #3a6ea5; }');
  const overrides = { [await idOf(site, '$brand')]: '#8a2846' };
  await site.theme.updateSettings({ overrides });
  const [{ fix }] = await site.theme.leftovers();
  await site.theme.updateSettings({ overrides: { ...overrides, ...fix } });
  await site.write(
    'scss/main.scss',
    '$main: #3a6ea5;\n$edge: #3a6ea5;\nh2 { color: $main; outline-color: $edge; }\n.lead { color: #3a6ea5; }',
  );
  await site.theme.compile();
  const page = await openDesign(site);
  const move = button(page, 'Move here: $main in scss/main.scss:1');
  await move.press('Enter');
  await expect.poll(() => hasFocus(button(page, 'Keep $brand'))).toBe(true);
  await page.keyboard.press('Enter');
  await page.getByText(en.page['preview.published']).waitFor();

  await move.dblclick();
  await shows(page, '.lead', WINE);
  await publish(page);
  await page.getByRole('region', { name: 'No longer applying' }).waitFor({ state: 'detached' });
  await page.getByText('1 place follows $main').waitFor();
  expect(await site.read(MAIN)).toBe('h2{color:#8a2846;outline-color:#3a6ea5}.lead{color:#8a2846}\n');
});

test('an override whose name the theme has given to something else says so, and moves to a token of the brand', async () => {
  const site = await startTheme('$brand: #3a6ea5;\nh1 { color: $brand; }');
  await override(site, { $brand: 'navy' });
  await site.write(
    'scss/main.scss',
    '$brand: #111;\n$primary: red;\nh1 { color: rgba($primary, 0.5); }\na, p { color: $primary; border-color: $primary; }\nfooter { color: $brand; }',
  );
  await site.theme.compile();
  const page = await openDesign(site);
  const warning = page.getByText('No longer applying');
  await warning.waitFor();
  await button(page, 'Move here: $primary in scss/main.scss:2').click();
  await publish(page);
  await warning.waitFor({ state: 'detached' });
  expect(await site.read(MAIN)).toContain('a,p{color:navy;border-color:navy}footer{color:#111}');
});

test('a designer gets no custom SCSS, is refused at the field, and calls no route of an admin', async () => {
  const site = await startTheme(BRANDED, { authorizeDesigner: () => true });
  const page = await openDesign(site, undefined, false);
  const refused: string[] = [];
  page.on('response', (response) => response.status() === 403 && refused.push(new URL(response.url()).pathname));
  await page.reload();
  await variable(page, '$brand').fill('darken(red, 10%)');
  await expect.poll(() => description(variable(page, '$brand'))).toBe(en.server.NOT_PLAIN);
  expect(await page.getByRole('radio', { name: 'Custom SCSS' }).count()).toBe(0);
  await variable(page, '$brand').fill('#8a2846');
  await button(page, 'Fix 2 of 3').click();
  await publish(page);
  expect(await site.read(MAIN)).toContain('.lead{color:#8a2846}');
  // The preview is asked for again if the site's state changes meanwhile.
  expect([...new Set(refused)]).toEqual(['/admin/scss/api/design/preview']);
});

test('a dragged colour shows without Sass, keeps the rest of the draft, and the exact result follows', async () => {
  const site = await startTheme(`${BRANDED}\nh2 { color: darken($brand, 10%); }`);
  const page = await openDesign(site);
  await variable(page, '$gap').fill('3px');
  await settled(page);
  await expect.poll(() => style(preview(page), 'h1', 'margin-top')).toBe('3px');
  const shade = await style(preview(page), 'h2', 'color');
  let release = (): void => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route('**/api/design/preview', (route) => released.then(() => route.continue()));
  for (const [hex, rgb] of Object.entries({ '#000080': NAVY, '#8a2846': WINE })) {
    await page.getByLabel('Pick a colour for $brand').fill(hex);
    await shows(page, 'h1', rgb);
    await shows(page, 'a', rgb);
  }
  expect(await style(preview(page), '.lead', 'color')).toBe(BLUE);
  expect(await style(preview(page), '.card', 'border-top-color')).toBe(BLUE);
  expect(await style(preview(page), 'h1', 'margin-top')).toBe('3px');
  expect(await style(preview(page), 'h2', 'color')).toBe(shade);
  release();
  await settled(page);
  await expect.poll(() => style(preview(page), 'h2', 'color')).not.toBe(shade);
  await button(page, 'Discard').click();
  await shows(page, 'h1', BLUE);
});

test('a colour that the theme splits into hue, saturation and lightness shows without Sass too, and can be picked', async () => {
  const channel = (name: string): string => `#{math.round(color.channel($brand, "${name}", $space: hsl))}`;
  const page = await openDesign(
    await startTheme(`@use "sass:color";\n@use "sass:math";\n$brand: #3a6ea5;
    :root { --x-brand-h: ${channel('hue')}; --x-brand-s: ${channel('saturation')}; --x-brand-l: ${channel('lightness')}; }
    h1 { color: hsl(var(--x-brand-h), var(--x-brand-s), var(--x-brand-l)); }`),
  );
  await page.route('**/api/design/preview', () => {});
  await page.getByLabel('Pick a colour for $brand').fill('#8a2846');
  await shows(page, 'h1', WINE);
  await pick(page, 'h1');
  await page.getByRole('region', { name: en.page['tokens.picked'] }).getByText('Text colour').waitFor();
});

test('a preview that nobody waits for is aborted, and one that was cut off can be asked for again', async () => {
  const page = await openDesign(await startTheme());
  await page.route('**/api/design/preview', () => {}, { times: 1 });
  await Promise.all([page.waitForRequest('**/api/design/preview'), variable(page, '$brand').fill('navy')]);
  await Promise.all([page.waitForEvent('requestfailed'), button(page, 'Discard').click()]);

  await page.route('**/api/design/preview', (route) => route.abort(), { times: 1 });
  await variable(page, '$brand').fill('navy');
  await button(page, 'Update the preview').click();
  await shows(page, 'h1', NAVY);
});

test('if the view’s code does not arrive, it says so and can be tried again', async () => {
  const page = await openAdmin(await startTheme());
  await page.route('**/workbench-*.js', (route) => route.abort(), { times: 1 });
  await goTo(page, 'Design');
  await announced(page, 'alert', en.page['design.unloaded']);
  await button(page, 'Try again').click();
  await variable(page, '$brand').waitFor();
});

test('the first listing shows its progress, and one that has timed out can be tried again', async () => {
  const site = await startTheme();
  const page = await openAdmin(site);
  const json = { tokens: [], orphans: [], incomplete: true, timedOut: true, unread: [] };
  const progress = page.getByRole('progressbar', { name: 'step 2 of 3' });
  await page.route('**/api/tokens/progress', (route) => route.fulfill({ json: { done: 1, total: 3 } }));
  let seen: Promise<void> | undefined;
  await page.route('**/api/tokens?', async (route) => {
    seen ??= progress.waitFor();
    await seen;
    await route.fulfill({ json });
  });
  await page.goto(`${site.origin}/admin/scss#/design`);
  await page.getByText(en.page['tokens.timedOut']).waitFor();
  await page.unrouteAll();
  await button(page, 'Try again').click();
  await variable(page, '$brand').waitFor();
});

test('while the list is renewed after a save, rows keep their order and their values, and can be edited', async () => {
  const page = await openDesign(await startTheme());
  const names = (): Promise<string[]> => page.locator('.tscss-token label code').allTextContents();
  const before = await names();
  await variable(page, '$brand').fill('#8a2846');
  await expect.poll(() => variable(page, '$link').inputValue()).toBe('#8a2846');
  await page.route('**/api/tokens?', () => {});
  await publish(page);
  expect(await variable(page, '$link').inputValue()).toBe('#8a2846');
  await variable(page, '$gap').fill('3px');
  await expect.poll(() => style(preview(page), 'h1', 'margin-top')).toBe('3px');
  expect(await names()).toEqual(before);
});

test('at 360 px the last field, the site and Save are on the screen together', async () => {
  const page = await openDesign(await startTheme(), { viewport: { width: 360, height: 640 } });
  const field = page.locator('.tscss-token [type="text"]').last();
  await field.focus();
  for (const part of [field, page.locator('iframe'), button(page, 'Save and publish')]) {
    const isInView = (): Promise<boolean> =>
      part.evaluate((element) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        return [y + 2, y + height - 2].every((top) => element.contains(document.elementFromPoint(x + width / 2, top)));
      });
    await expect.poll(isInView).toBe(true);
  }
});
