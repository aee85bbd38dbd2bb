import { expect, test } from 'vitest';
import { announced, button, description, goTo, hasFocus, openAdmin, publish, savedSettings, variable } from './page.ts';
import { addVariables, startSite } from './site.ts';

test('tokens are listed under Brand and by file, each with its comment and a fitting control', async () => {
  const site = await startSite();
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Design');
  expect(await variable(page, '$brand').inputValue()).toBe('#008080');
  expect(await description(variable(page, '$brand'))).toBe('The <b>brand</b> colour.In the theme: teal');
  expect(await page.getByLabel('Pick a colour for $brand').inputValue()).toBe('#008080');
  expect(await page.getByLabel('Pick a colour for $gap').count()).toBe(0);
  expect(await page.getByRole('switch', { name: '$shadows' }).isChecked()).toBe(true);
  expect(
    await page
      .getByRole('heading', { name: /\.scss/ })
      .locator('code')
      .allTextContents(),
  ).toEqual(expect.arrayContaining(['scss/_menu.scss']));
  expect(await variable(page, '$desk-color').count()).toBe(1);
  expect(await variable(page, '$kit-gap').count()).toBe(0);
});

test('a picker, a switch and a field are saved together, and each can be reset', async () => {
  const site = await startSite();
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Design');
  await page.getByLabel('Pick a colour for $brand').fill('#8a2846');
  await variable(page, '$shadows').uncheck();
  await variable(page, '$gap').fill('2px');
  await goTo(await goTo(page, 'Overview'), 'Design');
  await button(page, 'Save and publish').click();
  await announced(page, 'status', 'Design saved and published.');
  expect(await site.read('css/main.css')).toContain('h1{color:#8a2846;margin:3px}');
  expect(await description(variable(page, '$gap'))).toBe('In the theme: 8px');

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
  const page = await goTo(await openAdmin(site), 'Design');
  await variable(page, '$brand').fill('navy');
  await variable(page, '$gap').fill('1em');
  await button(page, 'Save and publish').click();
  await announced(page, 'alert', 'Nothing was saved.');
  await expect.poll(() => hasFocus(variable(page, '$gap'))).toBe(true);
  expect(await description(variable(page, '$gap'))).toContain('incompatible units');
  expect(await variable(page, '$brand').getAttribute('aria-invalid')).toBeNull();
  expect(await site.theme.status()).toMatchObject(before);

  await button(page, 'Discard').click();
  expect(await variable(page, '$gap').inputValue()).toBe('8px');
  expect(await page.locator('[aria-invalid]').count()).toBe(0);
});

test('search finds Bootstrap’s variables, and one that is edited stays in the list', async () => {
  const page = await goTo(await openAdmin(await startSite({ bootstrap: true })), 'Design');
  await page.getByRole('searchbox').fill('$danger');
  await page.getByRole('heading', { name: /bootstrap\/scss\/_variables\.scss\s*Library/ }).waitFor();
  await expect.poll(() => description(variable(page, '$danger'))).toContain('In the theme: $red');
  expect(await page.getByLabel('Pick a colour for $danger', { exact: true }).inputValue()).toBe('#dc3545');

  await variable(page, '$danger').fill('crimson');
  await page.getByRole('searchbox').clear();
  await variable(page, '$primary').waitFor();
  expect(await variable(page, '$danger').inputValue()).toBe('crimson');
});

test('presets from elsewhere arrive under unsaved edits, and one that no file declares can be removed', async () => {
  const site = await startSite();
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Design');
  await variable(page, '$gap').fill('2px');
  await site.theme.updateSettings({ variables: { kit_radius: '9px', 'left-over': '1px' } });
  await page
    .getByRole('listitem')
    .filter({ hasText: '$left-over: 1px' })
    .getByText('No token takes its value')
    .waitFor();
  expect(await variable(page, '$kit-radius').inputValue()).toBe('9px');
  expect(await hasFocus(variable(page, '$gap'))).toBe(true);

  await button(page, 'Remove $left-over').click();
  await publish(page);
  const settings = await savedSettings(page);
  expect(settings.variables).toEqual({ kit_radius: '9px' });
  expect(Object.values(settings.overrides)).toEqual(['2px']);
});

test('variables that are set in code are read-only', async () => {
  const site = await startSite({ options: { variables: { brand: 'navy' } } });
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Design');
  await page.getByText('Set in the site’s code.').waitFor();
  expect(await variable(page, '$brand').inputValue()).toBe('#000080');
  expect(await variable(page, '$brand').isEditable()).toBe(false);
  expect(await page.getByRole('button', { name: /Remove|Reset/ }).count()).toBe(0);
  expect(await variable(page, '$gap').isEditable()).toBe(true);
});

test('where the whole design is set in code, nothing can be edited or saved', async () => {
  const site = await startSite({ options: { variables: {}, overrides: {}, customScss: {} } });
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Design');
  expect(await variable(page, '$gap').isEditable()).toBe(false);
  expect(await variable(page, '$shadows').isDisabled()).toBe(true);
  expect(await page.getByText('Set in the site’s code.').count()).toBe(1);
  expect(await page.getByRole('button', { name: /Save|Reset/ }).count()).toBe(0);
});

test('a list that cannot be loaded says why, and can be tried again', async () => {
  const page = await openAdmin(await startSite());
  await page.route('**/api/tokens*', (route) => route.fulfill({ status: 502, body: 'Bad Gateway' }));
  await goTo(page, 'Design');
  await announced(page, 'alert', '(status 502)');
  await page.unrouteAll();
  await button(page, 'Try again').click();
  await variable(page, '$desk-color').waitFor();
});
