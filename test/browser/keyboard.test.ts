import type { Locator, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { announced, button, hasFocus, openAdmin, pair, values, variable } from './page.ts';
import { addVariables, startSite } from './site.ts';

async function tabTo(page: Page, control: Locator, key: 'Tab' | 'Shift+Tab' = 'Tab'): Promise<void> {
  for (let presses = 0; presses < 40 && !(await hasFocus(control)); presses++) await page.keyboard.press(key);
  expect(await hasFocus(control)).toBe(true);
  expect(await control.evaluate((element) => getComputedStyle(element).outlineStyle)).toBe('solid');
}

test('the page works by keyboard alone, and the focus is never lost', async () => {
  const site = await startSite();
  const page = await openAdmin(site);
  const { keyboard } = page;

  await tabTo(page, button(page, 'Compile now'));
  await keyboard.press('Enter');
  await announced(page, 'status', 'Compiled:');
  expect(await hasFocus(button(page, 'Compile now'))).toBe(true);

  await tabTo(page, button(page, 'Move pair 1 down'));
  await keyboard.press('Space');
  await announced(page, 'status', 'Moved to position 2 of 2.');
  expect(await hasFocus(button(page, 'Move pair 2 down'))).toBe(true);

  await tabTo(page, button(page, 'Remove pair 1'), 'Shift+Tab');
  await keyboard.press('Enter');
  expect(await hasFocus(button(page, 'Add pair'))).toBe(true);

  await keyboard.press('Enter');
  await keyboard.type('scss/admin.scss');
  await keyboard.press('Tab');
  await keyboard.type('css/desk.css');
  await keyboard.press('Enter');
  await page.getByRole('dialog').waitFor();
  await tabTo(page, button(page, 'Go ahead'));
  await keyboard.press('Enter');
  await announced(page, 'status', 'Pairs saved.');
  expect(await values(page, 'CSS target')).toEqual(['css/main.css', 'css/desk.css']);
  expect(await hasFocus(pair(page, 2).getByLabel('CSS target'))).toBe(true);

  await tabTo(page, page.locator('summary', { hasText: 'Settings' }));
  await keyboard.press('Enter');
  await tabTo(page, page.getByRole('switch', { name: 'Raise versions' }));
  await keyboard.press('Space');
  await announced(page, 'status', 'Saved: Raise versions.');
  await keyboard.press('Tab');
  await keyboard.press('ArrowRight');
  await announced(page, 'status', 'Saved: Output style.');
});

test('a variable is changed, published and taken back by keyboard alone', async () => {
  const site = await startSite();
  await addVariables(site);
  const page = await openAdmin(site);
  const { keyboard } = page;

  await tabTo(page, page.getByRole('link', { name: 'Design' }));
  await keyboard.press('Enter');
  await variable(page, '$gap').waitFor();
  await tabTo(page, variable(page, '$gap'));
  await keyboard.type('2px');
  await tabTo(page, button(page, 'Save and publish'), 'Shift+Tab');
  await keyboard.press('Enter');
  await announced(page, 'status', 'Design saved and published.');
  expect(await hasFocus(button(page, 'Save and publish'))).toBe(true);

  await tabTo(page, page.getByRole('link', { name: 'History' }), 'Shift+Tab');
  await keyboard.press('Enter');
  await tabTo(page, button(page, 'Restore 1.0.1'));
  await keyboard.press('Enter');
  await tabTo(page, button(page, 'Restore CSS and values'));
  await keyboard.press('Enter');
  await announced(page, 'status', 'Restored 1.0.1');
  expect(await hasFocus(page.getByRole('heading', { name: 'Builds of css/main.css' }))).toBe(true);
});
