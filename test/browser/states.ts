import type { Page } from 'playwright-core';
import { vi } from 'vitest';
import { en } from '../support/texts.ts';
import { DESIGN_STATES } from './design/states.ts';
import { announced, button, goTo, newPage, openAdmin, openSettings, pair, unfold, variable } from './page.ts';
import { fillStorage, openPage, returnSignedOut, startHost } from './session-host.ts';
import { addVariables, override, publishColour, startNewSite, startSite } from './site.ts';

/** Every state that the admin page can be in, each with the way to get there. */
export const STATES: Record<string, () => Promise<Page>> = {
  ...DESIGN_STATES,

  async 'sign-in'() {
    const site = await startSite();
    const page = await newPage(site);
    await page.goto(`${site.origin}/admin/scss`);
    await page.getByLabel('Admin token').fill('not-the-token');
    await button(page, 'Sign in').click();
    await page.getByText(en.server.WRONG_TOKEN).waitFor();
    return page;
  },

  async 'signed out of the host, with a draft in memory, in German'() {
    const page = await openPage(await startHost({ loginUrl: '/login', backUrl: '/admin' }), { locale: 'de-DE' });
    await pair(page, 1).getByLabel('Version').fill('beta');
    await fillStorage(page);
    await returnSignedOut(page);
    await page.getByRole('link', { name: 'Anmelden' }).waitFor();
    return page;
  },

  async 'sign-in with a kept draft'() {
    const page = await openAdmin(await startSite());
    await pair(page, 1).getByLabel('Version').fill('beta');
    await returnSignedOut(page);
    await page.getByText(en.page['signedOut.kept']).waitFor();
    return page;
  },

  async 'a way back beside Sign out, in German'() {
    return unfold(
      await openSettings(await startSite({ options: { backUrl: '/admin' } }), { locale: 'de-DE' }),
      'transfer',
    );
  },

  async 'in the host’s frame, in German'() {
    const host = await startHost({ backUrl: '/admin' });
    const page = await openPage(host, { locale: 'de-DE' });
    await page.goto(`${host.origin}/admin/framed`);
    await page.frameLocator('iframe').getByRole('heading', { name: 'Stylesheets' }).waitFor();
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
    const headers = { 'x-theme-scss-refusal': json.code };
    await page.route('**/api/state', (route) => route.fulfill({ status: 503, headers, json }));
    await page.reload();
    await button(page, 'Try again').waitFor();
    return page;
  },

  async 'first screen'() {
    const page = await openAdmin(await startNewSite());
    await button(page, 'Set up and compile').waitFor();
    return page;
  },

  async 'first screen, searching'() {
    const page = await openAdmin(await startNewSite());
    await page.route('**/api/suggest', () => {});
    await page.route('**/api/suggest/progress', (route) => route.fulfill({ json: { done: 2, total: 5 } }));
    await page.reload();
    await page.getByRole('progressbar', { name: 'Tried 2 of 5 files…' }).waitFor();
    return page;
  },

  async 'first screen, nothing found'() {
    const site = await startSite();
    await site.theme.setPairs([]);
    for (const name of ['main', 'admin']) await site.write(`scss/${name}.scss`, '@use "nowhere";');
    const page = await openAdmin(site);
    await page.getByText(en.page['setup.none.problems']).waitFor();
    return page;
  },

  async 'first screen, failed'() {
    const page = await openAdmin(await startNewSite());
    await page.route('**/api/suggest', (route) => route.abort());
    await page.reload();
    await announced(page, 'alert', en.page['setup.failed']);
    return page;
  },

  async 'first screen, locked'() {
    // The example site does not start with a locked empty list, because it stores its own pairs then.
    const site = await startSite();
    const page = await openAdmin(site);
    const state = await (await page.request.get(`${site.origin}/admin/scss/api/state`)).json();
    const json = { ...state, pairs: [], locked: { pairs: 'TSCSSCOMPILER_PAIRS' } };
    await page.route('**/api/state', (route) => route.fulfill({ json }));
    await page.reload();
    await page.getByText(en.page['setup.locked.hint']).waitFor();
    return page;
  },

  async 'proposals, options and a remedy in German'() {
    const site = await startNewSite();
    await site.theme.setPairs([{ scssPath: 'scss/main.scss', cssPath: 'css/main.css', media: 'screen' }]);
    await site.theme.compile();
    const page = await openAdmin(site, { locale: 'de-DE' });
    await pair(page, 1).getByText('Optionen').click();
    await button(page, 'Aus dem Theme hinzufügen').click();
    await button(page, 'css/print.css hinzufügen').waitFor();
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
    await site.write(
      'scss/_menu.scss',
      '@warn "The old menu goes soon.";\n.menu { color: darken(red, 10%); --a: $a; b: url(gone.png) }',
    );
    await button(page, 'Compile now').click();
    await page.getByText('Compiler notes').click();
    return page;
  },

  async 'warnings about the site'() {
    const page = await openAdmin(await startSite({ options: { targets: 'safari 12, netscape 4' } }));
    await page.getByText('Part of the browser targets').first().waitFor();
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
    return unfold(await openSettings(await startSite({ options: { outputStyle: 'expanded' } })), 'transfer');
  },

  async 'out of date, with its files'() {
    const site = await startSite({ options: { autoCompile: false } });
    await addVariables(site);
    await site.write('scss/_menu.scss', '.menu { color: red; }');
    const page = await openAdmin(site);
    await pair(page, 1).getByText('Files used').click();
    await page.getByText('From libraries').click();
    return page;
  },

  async 'variables with a draft and a refused value'() {
    const site = await startSite();
    await addVariables(site);
    const page = await goTo(await openAdmin(site), 'Design');
    await variable(page, '$brand').fill('#8a2846');
    await page.getByRole('radio', { name: 'CSS changes' }).check();
    await page.getByText('1 rule differs.').waitFor();
    await variable(page, '$gap').fill('1em');
    await page.getByText(en.page['preview.refused']).waitFor();
    return page;
  },

  async 'locked variables in German'() {
    const site = await startSite({ options: { variables: { brand: 'navy', 'left-over': '1px' } } });
    await addVariables(site);
    const page = await goTo(await openAdmin(site, { locale: 'de-DE' }), 'Design');
    await page.getByText('$left-over: 1px').waitFor();
    return page;
  },

  async 'design with a conflict, a dark variant and an orphan'() {
    const site = await startSite();
    await addVariables(site);
    const page = await goTo(await openAdmin(site), 'Design');
    await variable(page, '$brand').fill('#8a2846');
    await override(site, { $brand: 'navy', $gap: '2px' });
    await site.write(
      'scss/_menu.scss',
      `$brand: teal !default;
:root { --text: #222; @media (prefers-color-scheme: dark) { --text: #333; } }
h1 { color: $brand; caret-color: var(--text); }`,
    );
    await button(page, 'Save and publish').click();
    await page.getByText('Another admin has saved navy').waitFor();
    await page.getByRole('heading', { name: 'No longer applying' }).waitFor();
    return page;
  },

  async 'history with changed values and an offer in German'() {
    const site = await startSite();
    await addVariables(site);
    await override(site, { $brand: '#e91e63', $gap: '2px' });
    const page = await goTo(await openAdmin(site, { locale: 'de-DE' }), 'Verlauf');
    await button(page, '1.0.1 wiederherstellen').click();
    await page.locator('.tscss-effects').waitFor();
    return page;
  },

  async 'no variable found, and no frame'() {
    const site = await startSite({ headers: { 'x-frame-options': 'DENY' } });
    const page = await goTo(await openAdmin(site), 'Design');
    await page.getByRole('searchbox').fill('nothing');
    await page.getByText('Nothing matches').waitFor();
    await page.getByText(en.page['preview.forbidden']).waitFor();
    return page;
  },

  async 'history with a diff and a held pair in German'() {
    const site = await startSite();
    await publishColour(site, 'red');
    const page = await goTo(await openAdmin(site, { locale: 'de-DE' }), 'Verlauf');
    await button(page, '1.0.0 wiederherstellen').click();
    await button(page, '1.0.2 vergleichen').click();
    await page.getByText('2 Regeln unterscheiden sich.').waitFor();
    return page;
  },

  async 'empty history'() {
    const site = await startSite();
    await site.theme.setPairs([]);
    return goTo(await openAdmin(site), 'History');
  },

  async 'error overlay'() {
    const site = await startSite({ options: { watch: true } });
    const page = await openAdmin(site);
    await page.goto(`${site.origin}/admin`);
    await site.write('scss/_menu.scss', `.menu {\n  color: $brand; // ${'a long remark '.repeat(8)}\n}\n`);
    await announced(page, 'alert', 'Undefined variable.');
    return page;
  },
};
