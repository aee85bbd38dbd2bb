import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { de, en } from '../support/texts.ts';
import {
  announced,
  button,
  cutEvents,
  description,
  goTo,
  hasFocus,
  newPage,
  openAdmin,
  preview,
  publish,
  savedSettings,
  style,
  unfold,
  values,
  variable,
} from './page.ts';
import {
  endSessionAtNextWrite,
  fillStorage,
  GUARDS,
  logIn,
  openPage,
  returnSignedOut,
  type SessionHost,
  startHost,
} from './session-host.ts';
import { startSite, TOKEN } from './site.ts';

const CUSTOM = 'p { margin: 0; }';

const editor = (page: Page) => page.getByRole('textbox', { name: 'SCSS for css/main.css' });
const signedOut = (page: Page) => page.getByRole('heading', { name: en.page['signedOut.title'] });

/** Without the server's events, only what the test does can find that the session has ended. */
async function openQuietPage(host: SessionHost): Promise<Page> {
  const page = await openPage(host);
  await cutEvents(page);
  return page;
}

async function comeBackThroughLogin(page: Page): Promise<void> {
  await page.waitForURL('**/login');
  await button(page, 'Log in').click();
  await page.getByRole('link', { name: 'Styles' }).click();
}

async function typeCustomScss(page: Page): Promise<void> {
  await page.getByRole('radio', { name: 'Custom SCSS' }).check();
  await editor(page).fill(CUSTOM);
}

test('someone who is signed out is sent to loginUrl', async () => {
  const host = await startHost({ loginUrl: '/login' });
  const page = await newPage(host);
  await page.goto(host.pageUrl);
  expect(page.url()).toBe(`${host.origin}/login`);
});

test('without loginUrl they get a page in their language, which the keyboard can leave and try again', async () => {
  const host = await startHost({ backUrl: '/', requestHeaders: () => ({ 'x-secret': 'for-admins' }) });
  const page = await newPage(host, { locale: 'de-DE' });
  const response = await page.goto(host.pageUrl);
  expect(response?.status()).toBe(403);
  expect(await response?.text()).not.toContain('for-admins');
  await expect.poll(() => hasFocus(page.getByRole('heading', { name: de.page['signedOut.title'] }))).toBe(true);
  expect(await page.getByRole('link').allTextContents()).toEqual([de.page.back]);

  await logIn(page, host);
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Stylesheets' }).waitFor();
});

test.each(Object.keys(GUARDS) as (keyof typeof GUARDS)[])(
  'when the session ends and the host has %s, drafts outlast the trip to loginUrl',
  async (guard) => {
    const host = await startHost({ guard, loginUrl: '/login' });
    const page = await openQuietPage(host);
    await page.getByLabel('Version', { exact: true }).fill('beta');
    await goTo(page, 'Design');
    await variable(page, '$brand').fill('#8a2846');
    await typeCustomScss(page);
    await page.getByText(en.page['preview.draft']).waitFor();
    await returnSignedOut(page);

    await comeBackThroughLogin(page);
    await announced(page, 'status', en.page['signedOut.restored']);
    expect(await variable(page, '$brand').inputValue()).toBe('#8a2846');
    await expect.poll(() => style(preview(page), 'h1', 'color')).toBe('rgb(138, 40, 70)');
    await publish(page);
    expect((await savedSettings(page)).customScss).toEqual({ 'css/main.css': CUSTOM });
    await goTo(page, 'Overview');
    expect(await values(page, 'Version')).toEqual(['beta']);
  },
);

test('a save that finds the session ended can be repeated, and its draft comes back only once', async () => {
  const host = await startHost({ guard: 'a redirect to its login page', loginUrl: '/login' });
  const page = await openQuietPage(host);
  await button(page, 'Add pair').click();
  await page.getByLabel('SCSS source').last().fill('scss/main.scss');
  await page.getByLabel('CSS target').last().fill('css/copy.css');
  await endSessionAtNextWrite(page);
  await button(page, 'Save pairs').click();

  await comeBackThroughLogin(page);
  await expect.poll(() => values(page, 'CSS target')).toEqual(['css/main.css', 'css/copy.css']);
  await button(page, 'Discard').click();
  await page.reload();
  await expect.poll(() => values(page, 'CSS target')).toEqual(['css/main.css']);
});

test('a draft of custom SCSS alone comes back in its editor', async () => {
  const page = await goTo(await openQuietPage(await startHost({ loginUrl: '/login' })), 'Design');
  await typeCustomScss(page);
  await returnSignedOut(page);
  await comeBackThroughLogin(page);
  expect(await editor(page).textContent()).toBe(CUSTOM);
});

test.each([
  {
    name: 'switch',
    change: (page: Page) => page.getByRole('switch', { name: 'Raise versions' }).click(),
    saved: { bumpVersion: false },
  },
  {
    name: 'text',
    change: (page: Page) => page.getByLabel('Browser targets').pressSequentially('safari 12\n'),
    saved: { targets: 'safari 12' },
  },
])('$name: a setting that the ended session kept from being saved is saved on return', async ({ change, saved }) => {
  const page = await openQuietPage(await startHost({ guard: '401', loginUrl: '/login' }));
  await endSessionAtNextWrite(page);
  await change(await unfold(page));
  await comeBackThroughLogin(page);
  await announced(page, 'status', 'Saved:');
  expect(await savedSettings(page)).toMatchObject(saved);
});

test('a half-typed setting comes back, with what is wrong with it', async () => {
  const page = await openQuietPage(await startHost({ loginUrl: '/login' }));
  const targets = page.getByLabel('Browser targets');
  await unfold(page);
  await targets.pressSequentially('last 2 vers');
  await returnSignedOut(page);
  await comeBackThroughLogin(page);
  await expect.poll(() => description(targets)).toContain('This is not a browserslist query');
  expect([await targets.inputValue(), await targets.isVisible()]).toEqual(['last 2 vers', true]);
});

test('without loginUrl the page says that the session has ended, and keeps the draft', async () => {
  const host = await startHost({ guard: 'a redirect to its login page' });
  const page = await openQuietPage(host);
  await page.getByLabel('Version', { exact: true }).fill('beta');
  await endSessionAtNextWrite(page);
  await button(page, 'Save pairs').click();
  await page.getByText(en.page['signedOut.kept']).waitFor();
  await expect.poll(() => hasFocus(signedOut(page))).toBe(true);
  expect(await page.getByRole('alert').textContent()).toBe('');

  await button(page, 'Try again').click();
  await comeBackThroughLogin(page);
  await expect.poll(() => values(page, 'Version')).toEqual(['beta']);
});

test('without a draft, Compile now promises none', async () => {
  const page = await openQuietPage(await startHost({ guard: 'its login page with 200' }));
  await endSessionAtNextWrite(page);
  await button(page, 'Compile now').click();
  await signedOut(page).waitFor();
  expect(await page.getByText('unsaved').count()).toBe(0);
});

test('someone who may only read is told so, and is not sent to the login', async () => {
  const page = await openPage(await startHost({ loginUrl: '/login', authorize: ({ method }) => method === 'GET' }));
  await unfold(page);
  const bumpVersion = page.getByRole('switch', { name: 'Raise versions' });
  await bumpVersion.click();
  await announced(page, 'alert', en.server.FORBIDDEN);
  await expect.poll(() => bumpVersion.isChecked()).toBe(true);
});

test('where the draft cannot be stored, the page stays and the login opens in another tab', async () => {
  const host = await startHost({ loginUrl: '/login' });
  const page = await openQuietPage(host);
  await page.getByLabel('Version', { exact: true }).fill('beta');
  await fillStorage(page);
  await returnSignedOut(page);
  await page.getByText(en.page['signedOut.keepOpen']).waitFor();

  const [tab] = await Promise.all([page.context().waitForEvent('page'), page.getByRole('link').press('Enter')]);
  await button(tab, 'Log in').click();
  await tab.waitForURL('**/admin');
  await page.evaluate(() => window.dispatchEvent(new Event('focus')));
  await expect.poll(() => values(page, 'Version')).toEqual(['beta']);
});

test('a draft outlasts the built-in sign-in too', async () => {
  const page = await openAdmin(await startSite());
  await page.getByLabel('Version', { exact: true }).first().fill('beta');
  await returnSignedOut(page);
  await page.getByText(en.page['signedOut.kept']).waitFor();
  await page.getByLabel('Admin token').fill(TOKEN);
  await page.keyboard.press('Enter');
  await announced(page, 'status', en.page['signedOut.restored']);
  expect(await values(page, 'Version')).toEqual(['beta', '1.0.0']);
});
