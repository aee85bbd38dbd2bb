import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { violations } from './checks.ts';
import { newPage } from './page.ts';
import { startSite } from './site.ts';
import { STATES } from './states.ts';

async function widthOnPhone(page: Page): Promise<number> {
  await page.setViewportSize({ width: 360, height: 740 });
  return page.evaluate(() => document.documentElement.scrollWidth);
}

test.each(Object.entries(STATES))('%s: meets WCAG 2.1 AA in light and dark, and fits 360 px', async (_name, enter) => {
  const page = await enter();
  expect(await violations(page)).toEqual([]);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await violations(page)).toEqual([]);
  expect(await widthOnPhone(page)).toBe(360);
});

test.each(['/', '/admin'])('the example’s page %s meets WCAG 2.1 AA and fits 360 px', async (path) => {
  const site = await startSite({ bootstrap: true });
  const page = await newPage(site);
  await page.goto(site.origin + path);
  expect(await violations(page)).toEqual([]);
  expect(await widthOnPhone(page)).toBe(360);
});

test('the audit finds faults in a page and in its frame, also the second time', async () => {
  const site = await startSite();
  const page = await newPage(site);
  await page.goto(`${site.origin}/template`);
  await page.setContent(
    '<html lang="en"><title>A</title><input><iframe title="B" srcdoc="<button></button>"></iframe>',
  );
  const faults = [expect.stringMatching(/^button-name: <button>/), expect.stringMatching(/^label: <input>/)];
  expect((await violations(page)).sort()).toEqual(faults);
  expect((await violations(page)).sort()).toEqual(faults);
});
