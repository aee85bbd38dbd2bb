import type { Page } from 'playwright-core';
import { vi } from 'vitest';
import en from '../../locales/en.json' with { type: 'json' };
import { announced, button, newPage, openAdmin, pair } from './page.ts';
import { startSite } from './site.ts';

/** Every state that the admin page can be in, each with the way to get there. */
export const STATES: Record<string, () => Promise<Page>> = {
  async 'sign-in'() {
    const site = await startSite();
    const page = await newPage(site);
    await page.goto(`${site.origin}/admin/scss`);
    await page.getByLabel('Admin token').fill('not-the-token');
    await button(page, 'Sign in').click();
    await page.getByText(en.server.WRONG_TOKEN).waitFor();
    return page;
  },

  async loading() {
    const page = await openAdmin(await startSite());
    await page.route('**/api/state', () => {});
    await page.reload();
    await page.getByText('Loading…').waitFor();
    return page;
  },

  async unavailable() {
    const page = await openAdmin(await startSite());
    const json = { code: 'DATABASE_BUSY', message: en.server.DATABASE_BUSY };
    await page.route('**/api/state', (route) => route.fulfill({ status: 503, json }));
    await page.reload();
    await button(page, 'Try again').waitFor();
    return page;
  },

  async empty() {
    const site = await startSite();
    await site.theme.setPairs([]);
    const page = await openAdmin(site);
    await button(page, 'Add scss/main.scss').waitFor();
    return page;
  },

  async compiling() {
    const page = await openAdmin(await startSite());
    await page.route('**/api/compile', () => {});
    await button(page, 'Compile now').click();
    await announced(page, 'status', 'Compiling…');
    return page;
  },

  async 'compiled with warnings'() {
    const site = await startSite();
    const page = await openAdmin(site);
    await site.write('scss/_menu.scss', '@warn "The old menu goes soon.";\n.menu { color: darken(red, 10%); }');
    await button(page, 'Compile now').click();
    await page.getByText('Compiler notes').click();
    return page;
  },

  async 'compile error'() {
    const site = await startSite();
    const page = await openAdmin(site);
    await site.write('scss/_menu.scss', `.menu {\n  color: $brand; // ${'a long remark '.repeat(8)}\n}\n`);
    await button(page, 'Compile now').click();
    await announced(page, 'alert', '1 of 2 failed.');
    return page;
  },

  async 'field errors in German'() {
    const page = await openAdmin(await startSite(), { locale: 'de-DE' });
    await pair(page, 2).getByLabel('SCSS-Quelle').fill('../admin.scss');
    await button(page, 'Paar hinzufügen').click();
    await button(page, 'Paare speichern').click();
    await announced(page, 'alert', 'Es wurde nichts gespeichert.');
    return page;
  },

  async locked() {
    vi.stubEnv('TSCSSCOMPILER_PAIRS', 'scss/main.scss:css/main.css');
    vi.stubEnv('TSCSSCOMPILER_AUTO_COMPILE', 'false');
    return openAdmin(await startSite({ options: { outputStyle: 'expanded' } }));
  },
};
