import { expect, test, vi } from 'vitest';
import { announced, button, description, openAdmin, openSettings, unfold } from './page.ts';
import { startSite } from './site.ts';

test('each switch saves its own setting at once', async () => {
  const site = await startSite();
  const page = await openSettings(site);
  const switches = [
    ['Compile automatically', 'autoCompile'],
    ['Link stylesheets automatically', 'autoEnqueue'],
    ['Raise versions', 'bumpVersion'],
  ] as const;
  for (const [name, setting] of switches) {
    await page.getByRole('switch', { name }).uncheck();
    await announced(page, 'status', `Saved: ${name}.`);
    const state = await page.request.get(`${site.origin}/admin/scss/api/state`);
    expect((await state.json()).settings[setting]).toBe(false);
  }
  await page.reload();
  await unfold(page);
  await expect.poll(() => page.getByRole('switch', { checked: false }).count()).toBe(5);
});

test('the output style shapes the next build', async () => {
  const site = await startSite();
  const page = await openSettings(site);
  await page.getByRole('radio', { name: 'Expanded' }).check();
  await announced(page, 'status', 'Saved: Output style.');
  await button(page, 'Compile now').click();
  await announced(page, 'status', 'Compiled:');
  expect(await site.read('css/main.css')).toContain('.menu {\n  color: teal;\n}');
});

test('a source map gets the SCSS only when that is asked for', async () => {
  const site = await startSite();
  const page = await openSettings(site);
  const embed = page.getByRole('switch', { name: 'Include the SCSS in source maps' });
  const sources = async () =>
    (await (await page.request.get(`${site.origin}/theme/css/main.css.map`)).json()).sourcesContent;
  await page.getByRole('radio', { name: 'File', exact: true }).waitFor();
  expect(await embed.count()).toBe(0);
  await page.getByRole('radio', { name: 'File', exact: true }).check();
  await announced(page, 'status', 'Saved: Source maps.');
  expect(await sources()).toBeUndefined();
  await embed.check();
  await expect.poll(sources).toContain(await site.read('scss/_menu.scss'));
  await embed.uncheck();
  await expect.poll(sources).toBeUndefined();
});

test('a locked setting says where it is set', async () => {
  vi.stubEnv('TSCSSCOMPILER_AUTO_COMPILE', 'false');
  const page = await openSettings(await startSite({ options: { outputStyle: 'expanded' } }));
  const autoCompile = page.getByRole('switch', { name: 'Compile automatically', checked: false });
  expect(await autoCompile.isDisabled()).toBe(true);
  expect(await description(autoCompile)).toContain('Set by TSCSSCOMPILER_AUTO_COMPILE.');
  expect(await page.getByRole('radio', { name: 'Compressed' }).isDisabled()).toBe(true);
  expect(await description(page.getByRole('radiogroup', { name: 'Output style' }))).toContain(
    'Set in the site’s code.',
  );
  expect(await page.getByRole('switch', { name: 'Raise versions' }).isDisabled()).toBe(false);
});

test('a switch goes back when its change does not reach the server', async () => {
  const page = await openSettings(await startSite());
  await page.context().setOffline(true);
  const bumpVersion = page.getByRole('switch', { name: 'Raise versions' });
  await bumpVersion.click();
  await announced(page, 'alert', 'The server does not answer.');
  await expect.poll(() => bumpVersion.isChecked()).toBe(true);
});

test('a source map can be chosen', async () => {
  const site = await startSite();
  const page = await openSettings(site);
  await page.getByRole('radio', { name: 'Inline' }).check();
  await announced(page, 'status', 'Saved: Source maps.');
  await site.theme.compile();
  expect(await site.read('css/main.css')).toContain('sourceMappingURL=data:');
});

test('browser targets are refused at their field, saved, and cleared', async () => {
  const site = await startSite();
  const page = await openSettings(site);
  const targets = page.getByLabel('Browser targets');
  const stored = async (): Promise<unknown> =>
    (await (await page.request.get(`${site.origin}/admin/scss/api/state`)).json()).settings.targets;
  const enter = (text: string): Promise<void> => targets.fill(text).then(() => targets.press('Enter'));

  await enter('the best ones');
  await expect.poll(() => description(targets)).toContain('This is not a browserslist query');
  expect(await targets.inputValue()).toBe('the best ones');
  await enter('safari 12');
  await expect.poll(stored).toBe('safari 12');
  await enter('');
  await expect.poll(stored).toBeNull();
});

test('a query that has aged is warned of at the top and at its field, which is unfolded', async () => {
  const page = await openAdmin(await startSite({ options: { targets: 'since 2999' } }));
  const warning = 'The browser targets "since 2999" match no known browser';
  await page.getByLabel('Browser targets').waitFor();
  expect(await description(page.getByLabel('Browser targets'))).toContain(warning);
  expect(await page.getByText(warning).count()).toBe(2);
});
