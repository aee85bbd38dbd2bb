import { expect, test } from 'vitest';
import { announced, button, description, goTo, hasFocus, openAdmin, variable } from './page.ts';
import { addVariables, startSite } from './site.ts';

test('variables are listed by file, each with its comment and a fitting control', async () => {
  const site = await startSite();
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Variables');
  expect(await variable(page, '$brand').inputValue()).toBe('teal');
  expect(await description(variable(page, '$brand'))).toBe('The <b>brand</b> colour.');
  expect(await page.getByLabel('Pick a colour for $brand').inputValue()).toBe('#008080');
  expect(await page.getByLabel('Pick a colour for $gap').count()).toBe(0);
  expect(await page.getByRole('switch', { name: '$shadows' }).isChecked()).toBe(true);
  expect(await page.getByRole('heading', { name: /\.scss/ }).allTextContents()).toEqual(
    expect.arrayContaining(['scss/_menu.scss', 'scss/admin.scss']),
  );
  expect(await variable(page, '$kit-radius').count()).toBe(0);
});

test('a picker, a switch and a field are saved together, and each can be reset', async () => {
  const site = await startSite();
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Variables');
  await page.getByLabel('Pick a colour for $brand').fill('#8a2846');
  await variable(page, '$shadows').uncheck();
  await variable(page, '$gap').fill('2px');
  await goTo(await goTo(page, 'Overview'), 'Variables');
  await button(page, 'Save and publish').click();
  await announced(page, 'status', 'Variables saved and published.');
  expect(await site.read('css/main.css')).toContain('h1{color:#8a2846;margin:3px}');
  expect(await description(variable(page, '$gap'))).toBe('Default: 8px');

  await button(page, 'Reset $gap').click();
  expect(await variable(page, '$gap').inputValue()).toBe('8px');
  expect(await hasFocus(variable(page, '$gap'))).toBe(true);
  await button(page, 'Save and publish').click();
  await expect.poll(() => site.read('css/main.css')).toContain('h1{color:#8a2846;margin:9px}');
});

test('a value that breaks the theme is refused at its field, and nothing changes', async () => {
  const site = await startSite();
  await addVariables(site);
  const before = await site.theme.status();
  const page = await goTo(await openAdmin(site), 'Variables');
  await variable(page, '$brand').fill('navy');
  await variable(page, '$gap').fill('1em');
  await button(page, 'Save and publish').click();
  await announced(page, 'alert', 'Nothing was saved.');
  await expect.poll(() => hasFocus(variable(page, '$gap'))).toBe(true);
  expect(await description(variable(page, '$gap'))).toContain('incompatible units');
  expect(await variable(page, '$brand').getAttribute('aria-invalid')).toBeNull();
  expect(await site.theme.status()).toEqual(before);

  await button(page, 'Discard').click();
  expect(await variable(page, '$gap').inputValue()).toBe('8px');
  expect(await page.locator('[aria-invalid]').count()).toBe(0);
});

test('search finds Bootstrap’s variables, and one that is edited stays in the list', async () => {
  const page = await goTo(await openAdmin(await startSite({ bootstrap: true })), 'Variables');
  await page.getByRole('searchbox').fill('$danger');
  await page.getByRole('heading', { name: /bootstrap\/scss\/_variables\.scss\s*Library/ }).waitFor();
  expect(await variable(page, '$danger').inputValue()).toBe('$red');
  expect(await page.getByLabel('Pick a colour for $danger', { exact: true }).inputValue()).toBe('#dc3545');

  await variable(page, '$danger').fill('crimson');
  await page.getByRole('searchbox').clear();
  await variable(page, '$accent').waitFor();
  expect(await variable(page, '$danger').inputValue()).toBe('crimson');
});

test('presets from elsewhere arrive under unsaved edits, and one that no file declares can be reset', async () => {
  const site = await startSite();
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Variables');
  await variable(page, '$gap').fill('2px');
  await site.theme.updateSettings({ variables: { kit_radius: '9px', 'left-over': '1px' } });
  await page.getByRole('heading', { name: 'Set, but declared in no file' }).waitFor();
  expect(await variable(page, '$kit-radius').inputValue()).toBe('9px');
  expect(await hasFocus(variable(page, '$gap'))).toBe(true);

  await button(page, 'Reset $left-over').click();
  const saving = page.waitForRequest('**/api/settings');
  await button(page, 'Save and publish').click();
  expect((await saving).postDataJSON()).toEqual({ variables: { kit_radius: '9px', gap: '2px' } });
  await announced(page, 'status', 'Variables saved and published.');
});

test('variables that are set in code are read-only', async () => {
  const site = await startSite({ options: { variables: { brand: 'navy' } } });
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Variables');
  await page.getByText('Set in the site’s code.').waitFor();
  expect(await variable(page, '$brand').inputValue()).toBe('navy');
  expect(await variable(page, '$brand').isEditable()).toBe(false);
  expect(await page.getByRole('button', { name: /Save|Reset/ }).count()).toBe(0);
});

test('a list that cannot be loaded says why, and can be tried again', async () => {
  const page = await openAdmin(await startSite());
  await page.route('**/api/variables*', (route) => route.fulfill({ status: 502, body: 'Bad Gateway' }));
  await goTo(page, 'Variables');
  await announced(page, 'alert', '(status 502)');
  await page.unrouteAll();
  await button(page, 'Try again').click();
  await variable(page, '$desk-color').waitFor();
});
