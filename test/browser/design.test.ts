import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import {
  announced,
  button,
  description,
  goTo,
  hasFocus,
  newPage,
  openAdmin,
  preview,
  publish,
  savedSettings,
  style,
  variable,
} from './page.ts';
import { addVariables, override, type Site, startSite } from './site.ts';

async function openDesign(site: Site): Promise<Page> {
  return goTo(await openAdmin(site), 'Design');
}

async function startWith(scss: string): Promise<Site> {
  const site = await startSite();
  await site.write('scss/main.scss', scss);
  await site.theme.compile();
  return site;
}

test('a $primary that is set before Bootstrap is under Brand, and changing it recolours the site', async () => {
  const site = await startWith('$primary: #5533ff;\n@import "bootstrap/scss/bootstrap";');
  const page = await openDesign(site);
  const field = page.getByRole('region', { name: 'Brand' }).getByRole('textbox', { name: 'Brand colour $primary' });
  expect(await field.inputValue()).toBe('#5533ff');
  expect(await variable(page, '$primary').count()).toBe(1);
  await field.fill('#e91e63');
  await publish(page);

  const visitor = await newPage(site);
  await visitor.goto(site.origin);
  expect(await style(visitor, '.btn-primary', 'background-color')).toBe('rgb(233, 30, 99)');
  expect(await site.read('scss/main.scss')).toContain('#5533ff');
});

test('the view’s earlier address still leads to it', async () => {
  const site = await startSite();
  const page = await openAdmin(site);
  await page.goto(`${site.origin}/admin/scss#/variables`);
  await variable(page, '$desk-color').waitFor();
  expect(await page.locator('[aria-current]').textContent()).toBe('Design');
});

test('a computed value is shown as the site has it, and a dark variant is a row of its own', async () => {
  const site = await startWith(`$unit: 4px;
$gap: $unit * 3;
:root { --ink: #111111; }
@media (prefers-color-scheme: dark) { :root { --ink: #eeeeee; } }
p { margin: $gap; color: var(--ink); }`);
  const page = await openDesign(site);
  expect(await variable(page, '$gap').inputValue()).toBe('12px');
  expect(await description(variable(page, '$gap'))).toBe('In the theme: $unit * 3');

  await variable(page, '$gap').clear();
  await page.keyboard.type('$unit * 5');
  await variable(page, '--ink @media (prefers-color-scheme: dark)').fill('#abcdef');
  await publish(page);
  expect(await site.read('css/main.css')).toMatch(/--ink: ?#111111.*dark.*--ink: ?#abcdef.*margin:20px/);
  await expect.poll(() => description(variable(page, '$gap'))).toContain('On the site: 20px');
});

test('two admins’ changes to different tokens are both kept', async () => {
  const site = await startSite();
  await addVariables(site);
  const [first, second] = [await openDesign(site), await openDesign(site)];
  await variable(first, '$brand').fill('navy');
  await variable(second, '$gap').fill('2px');
  await Promise.all([publish(first), publish(second)]);
  await expect.poll(() => site.read('css/main.css')).toContain('h1{color:navy;margin:3px');
});

test('the second admin to change a token keeps the draft, sees the other value, and can save again', async () => {
  const site = await startSite({ options: { userName: () => 'Ada' } });
  await addVariables(site);
  const [first, second] = [await openDesign(site), await openDesign(site)];
  await variable(second, '$brand').fill('maroon');
  await variable(second, '$gap').fill('2px');
  await variable(first, '$brand').fill('navy');
  await publish(first);

  await button(second, 'Save and publish').click();
  await announced(second, 'alert', 'Ada has changed $brand meanwhile');
  await expect.poll(() => hasFocus(variable(second, '$brand'))).toBe(true);
  expect(await description(variable(second, '$brand'))).toContain('Another admin has saved navy here.');
  expect(await variable(second, '$brand').inputValue()).toBe('maroon');
  expect(await site.read('css/main.css')).toContain('h1{color:navy;margin:9px');

  await publish(second);
  expect(await site.read('css/main.css')).toContain('h1{color:maroon;margin:3px');
  expect(await second.locator('[aria-invalid]').count()).toBe(0);
});

test('a value whose place is gone is shown as no longer applying, and can be removed', async () => {
  const site = await startWith('$gap: 8px;\np { margin: $gap; }');
  await override(site, { $gap: '2px' });
  await site.write('scss/main.scss', 'p { margin: 0; }');
  const page = await openDesign(site);
  const orphans = page.getByRole('region', { name: 'No longer applying' });
  expect(await orphans.getByRole('listitem').textContent()).toBe('$gap: 2pxscss/main.scss');

  await button(page, 'Remove $gap').click();
  await publish(page);
  await orphans.waitFor({ state: 'detached' });
  expect((await savedSettings(page)).overrides).toEqual({});
});

test('of 2,000 tokens only those that are asked for are rendered', async () => {
  const lines = Array.from({ length: 2000 }, (_, index) => `$step-${index}: ${index};`);
  const page = await openDesign(await startWith(`${lines.join('\n')}\np { z-index: $step-1999; }`));
  const rows = page.getByRole('textbox', { name: '$step-' });
  const file = page.getByRole('button', { name: 'scss/main.scss 2000' });
  await file.waitFor();
  expect(await rows.count()).toBe(0);
  await file.click();
  await expect.poll(() => rows.count()).toBe(50);
  await button(page, 'Show more (1950 left)').click();
  await expect.poll(() => rows.count()).toBe(100);
  expect(await hasFocus(variable(page, '$step-50'))).toBe(true);

  await page.getByRole('searchbox').fill('step 1999');
  await variable(page, '$step-1999').fill('7');
  await page.getByRole('searchbox').clear();
  await variable(page, '$step-0').waitFor();
  expect(await variable(page, '$step-1999').inputValue()).toBe('7');
});

test('picked tokens come first and get the focus, also from the custom SCSS', async () => {
  const site = await startWith('$title: #123456;\nh1 { color: $title; }');
  const page = await openDesign(site);
  await page.getByRole('radio', { name: 'Custom SCSS' }).check();
  await button(page, 'Pick').click();
  await page.getByText('Click an element').waitFor();
  // The layer that takes the click lies over the heading.
  const { x = 0, y = 0 } = (await preview(page).locator('h1').boundingBox()) ?? {};
  await page.mouse.click(x + 10, y + 10);
  const picked = page.getByRole('region', { name: 'Picked in the preview' });
  await picked.getByText('$title').waitFor();
  await expect.poll(() => hasFocus(variable(page, '$title'))).toBe(true);

  await variable(page, '$title').fill('navy');
  await button(page, 'Close the picked tokens').click();
  await picked.waitFor({ state: 'detached' });
  expect(await variable(page, '$title').inputValue()).toBe('navy');
  expect(await hasFocus(page.getByRole('searchbox'))).toBe(true);
});
