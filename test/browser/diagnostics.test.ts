import { expect, test } from 'vitest';
import { en } from '../support/texts.ts';
import { announced, button, openAdmin, pair, values } from './page.ts';
import { startSite } from './site.ts';

test('a compile error shows its place and excerpt until the next success, also after a reload', async () => {
  const site = await startSite();
  const page = await openAdmin(site);
  const panel = page.getByRole('region', { name: 'Last compile error' });
  await site.write('scss/_menu.scss', '.menu {\n  color: $brand;\n}\n');
  await button(page, 'Compile now').click();
  await announced(page, 'alert', '1 of 2 failed.');
  await panel.waitFor();

  await page.reload();
  const text = await panel.textContent();
  expect(text).toContain('Undefined variable.');
  expect(text).toContain('scss/_menu.scss:2:10');
  expect(text).toContain('> 2 |   color: $brand;');
  expect(text).toContain('The last good version of css/main.css stays in use.');
  expect(await pair(page, 1).textContent()).toContain('Failed');
  expect(await page.content()).not.toContain(site.folder);

  await site.write('scss/_menu.scss', '.menu { color: red; }');
  await button(page, 'Compile now').click();
  await panel.waitFor({ state: 'detached' });
});

test('a theme’s @warn is in full view, and deprecations are folded away', async () => {
  const site = await startSite();
  await site.write('scss/_menu.scss', '@warn "The old menu goes soon.";\n.menu { color: darken(red, 10%); }');
  const page = await openAdmin(site);
  await pair(page, 1).getByText('The old menu goes soon.').waitFor();
  const deprecation = pair(page, 1).getByText('darken() is deprecated');
  expect(await deprecation.isVisible()).toBe(false);
  await pair(page, 1).getByText('Compiler notes').click();
  await deprecation.waitFor();
});

test('markup in versions, paths and Sass messages stays text', async () => {
  const markup = '"><img src=x onerror=alert(1)>';
  const site = await startSite();
  await site.write('scss/_menu.scss', `@error '${markup}';`);
  await site.write('scss/admin.scss', `@warn '${markup}';`);
  await site.theme.updateSettings({ bumpVersion: false });
  await site.theme.setPairs([
    { scssPath: 'scss/main.scss', cssPath: 'css/main.css' },
    { scssPath: 'scss/admin.scss', cssPath: 'css/admin.css', version: markup, context: 'admin' },
    { scssPath: `${markup}.scss`, cssPath: 'css/other.css' },
  ]);
  await site.theme.compile();
  const page = await openAdmin(site);

  const errors = await page.getByRole('region', { name: 'Last compile error' }).textContent();
  expect(errors).toContain(`@error '${markup}';`);
  expect(errors).toContain(`${markup}.scss does not exist.`);
  expect(await pair(page, 2).textContent()).toContain(`Warning: ${markup}`);
  expect(await values(page, 'Version')).toContain(markup);
  expect(await page.locator('img').count()).toBe(0);
});

test.each([
  {
    name: 'an unusable database',
    answer: {
      status: 503,
      headers: { 'x-theme-scss-refusal': 'DATABASE_BUSY' },
      json: { code: 'DATABASE_BUSY', message: en.server.DATABASE_BUSY },
    },
    shown: en.server.DATABASE_BUSY,
  },
  { name: 'a proxy’s error page', answer: { status: 502, body: '<h1>Bad Gateway</h1>' }, shown: '(status 502)' },
])('$name is explained, and the page recovers', async ({ answer, shown }) => {
  const page = await openAdmin(await startSite());
  await page.route('**/api/state', (route) => route.fulfill(answer));
  await page.reload();
  await announced(page, 'alert', shown);
  await page.unrouteAll();
  await button(page, 'Try again').click();
  await pair(page, 1).waitFor();
});
