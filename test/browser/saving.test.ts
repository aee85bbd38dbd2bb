import { expect, test } from 'vitest';
import { request } from '../support/servers.ts';
import { createSite, hrefsIn, MAIN } from '../support/site.ts';
import { expectAccessible } from './checks.ts';
import { announced, button, description, newPage, openAdmin, openSettings, pair, style, values } from './page.ts';
import { TOKEN } from './site.ts';

async function start(files, options) {
  const site = createSite(files);
  const app = await site.host({ adminToken: TOKEN, ...options });
  return { site, theme: app.themeScss, origin: await app.listen({ host: '127.0.0.1', port: 0 }) };
}

test('from set-up through an edit to a renamed target, a visitor always has a stylesheet', async () => {
  const gulpfile = `gulp.task('css', () => gulp.src('src/scss/app.scss').pipe(sass()).pipe(gulp.dest('dist/css')));`;
  const host = await start({ 'src/scss/app.scss': 'p { color: red }', 'gulpfile.js': gulpfile }, { stored: null });
  const page = await openAdmin(host);
  await button(page, 'Set up and compile').click();
  await announced(page, 'status', 'set up and compiled');

  const seen = new Set();
  let isVisiting = true;
  const visits = (async () => {
    while (isVisiting) {
      const [href = '/none'] = hrefsIn((await request(host.origin)).text);
      seen.add(`${href.split('?')[0]} ${(await request(host.origin + href)).text.trim()}`);
    }
  })();
  await expect.poll(() => seen.size).toBe(1);
  host.site.write('src/scss/app.scss', 'p { color: blue }');
  await page.reload();
  await expect.poll(() => seen.size).toBe(2);
  await pair(page, 1).getByLabel('CSS target').fill('public/site.css');
  await page.keyboard.press('Enter');
  await announced(page, 'status', 'saved');
  await expect.poll(() => seen.size).toBe(3);
  isVisiting = false;
  await visits;
  expect([...seen]).toEqual([
    '/theme/dist/css/app.css p{color:red}',
    '/theme/dist/css/app.css p{color:blue}',
    '/theme/public/site.css p{color:blue}',
  ]);
  expect((await host.theme.history('public/site.css')).map(({ version }) => version)).toEqual(['1.0.1', '1.0.0']);
});

test('a guessed target is edited right in the proposal, and a file there is named first', async () => {
  const host = await start({ 'scss/main.scss': 'p { top: 0 }', 'web/own.css': 'b { top: 0 }' }, { stored: null });
  const page = await openAdmin(host);
  const field = page.getByLabel('Where the CSS of scss/main.scss goes');
  await field.fill('https://cdn.test/a.css');
  await button(page, 'Set up and compile').click();
  await expect.poll(() => description(field)).toContain('css/a.css');
  await field.fill('web/own.css');
  await button(page, 'Set up and compile').click();
  await announced(page, 'alert', 'there is a file at web/own.css');
  await button(page, 'Set up and compile').click();
  await announced(page, 'status', 'set up and compiled');
  expect(host.site.read('web/own.css')).toBe('p{top:0}\n');
});

test('hand-written CSS is replaced only after the form has said so', async () => {
  const host = await start({ 'scss/main.scss': 'p { top: 0 }', 'css/own.css': 'b { top: 0 }' });
  const page = await openAdmin(host);
  await pair(page, 1).getByLabel('CSS target').fill('css/own.css');
  await page.keyboard.press('Enter');
  await announced(page, 'alert', 'Not saved yet');
  expect(host.site.read('css/own.css')).toBe('b { top: 0 }');
  await button(page, 'Save pairs').click();
  await pair(page, 1).locator('.tscss-summary__changed').waitFor();
});

test('the form says which pages would lose a stylesheet, and offers a second pair for mirroring', async () => {
  const host = await start({ 'scss/main.scss': 'p { float: left }' });
  const page = await openAdmin(host);
  const losses = () => page.locator('.tscss-losses .tscss-notice').allTextContents();
  const edits = [
    [() => button(page, 'Remove pair 1').click(), 'no longer compiled'],
    [() => page.getByLabel('Context').selectOption('admin'), 'visitors no longer get css/main.css'],
    [() => page.getByLabel('Media query').fill('print'), 'only for “print”'],
  ] as const;
  for (const [edit, sentence] of edits) {
    await pair(page, 1).getByText('Options').click();
    await edit();
    await expect.poll(losses).toEqual([expect.stringContaining(sentence)]);
    await button(page, 'Discard').click();
  }
  await pair(page, 1).getByText('Options').click();
  await page.getByLabel('Direction').selectOption('rtl');
  await expect.poll(losses).toEqual([expect.stringContaining('only to right-to-left pages')]);
  await expectAccessible(page);
  await button(page, 'Add a second pair instead').click();
  await expect.poll(losses).toEqual([]);
  await page.keyboard.press('Enter');
  await announced(page, 'status', 'Pairs saved');
  expect([host.site.read(), host.site.read('css/main.rtl.css')]).toEqual(['p{float:left}\n', 'p{float:right}\n']);
  expect(hrefsIn((await request(host.origin)).text)).toEqual([expect.stringContaining('/css/main.css')]);
});

test('a double click removes one row', async () => {
  const stored = ['a', 'b', 'c'].map((name) => ({ ...MAIN, cssPath: `${name}.css` }));
  const page = await openAdmin(await start(undefined, { stored }));
  await button(page, 'Remove pair 1').dblclick();
  expect(await values(page, 'CSS target')).toEqual(['b.css', 'c.css']);
});

test('a text setting whose save was cut off can be sent again', async () => {
  const page = await openSettings(await start());
  await page.route('**/api/settings*', (route) => route.abort(), { times: 1 });
  await page.locator('#tscss-setting-targets').fill('safari 15');
  await page.keyboard.press('Enter');
  await button(page, 'Save again').click();
  await announced(page, 'status', 'saved');
  expect(await page.getByRole('alert').allTextContents()).toEqual(['']);
});

test('with fixed pairs, the switch for versions says that it does nothing', async () => {
  const page = await openAdmin(await start(undefined, { pairs: [MAIN], stored: null }));
  expect(await description(page.locator('#tscss-setting-bumpVersion'))).toContain('no effect here');
});

test("an outdated sign-in link says so, and the host's language is taken", async () => {
  const host = await start();
  const page = await newPage(host);
  await page.goto(`${host.origin}/admin/scss/sign-in?token=old`);
  await announced(page, 'alert', 'out of date');
  await page.goto(`${host.origin}/admin/scss?lang=de-CH`);
  await button(page, 'Anmelden').waitFor();
});

test('an open page follows watch being switched on, a first build that comes late, and a rename', async () => {
  const host = await start({ 'scss/main.scss': 'p { color: $nope }' });
  const page = await openAdmin(host);
  await page.goto(host.origin);
  await host.theme.updateSettings({ watch: true });
  await page.locator('theme-scss-overlay').waitFor({ state: 'attached' });
  host.site.write('scss/main.scss', 'p { color: blue }');
  await expect.poll(() => style(page, 'body > p', 'color')).toBe('rgb(0, 0, 255)');
  await host.theme.setPairs([{ ...MAIN, cssPath: 'new.css', previousCssPath: MAIN.cssPath }]);
  await host.theme.compile();
  const links = () => page.locator('link').evaluateAll((all) => all.map(({ href }) => new URL(href).pathname));
  await expect.poll(links).toEqual(['/theme/new.css']);
});
