import { existsSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { type Example, editExample, examplePath, runInExample, startExample, styleOf } from './example.ts';

const PASSWORD = 'two-steps-from-the-ferry';
const TOKEN = 'a-token-for-scripts';
const GREEN = 'rgb(23, 99, 90)';
const RED = 'rgb(170, 34, 51)';

let browser: Browser;
let site: Example;
/** The site's address, with its prefix. */
let home: string;

beforeAll(async () => {
  for (const made of ['data', '.theme-scss', 'theme/css'])
    await rm(examplePath(made), { recursive: true, force: true });
  // Apostrophe loads a package only if package.json lists it, as it does after a plain `npm install`.
  await runInExample(['npm', 'pkg', 'set', 'dependencies.theme-scss=*']);
  for (const role of ['admin', 'editor']) {
    await runInExample(['sh', '-c', `echo ${PASSWORD} | node app @apostrophecms/user:add ${role} ${role}`]);
  }
  browser = await launchBrowser();
});

afterAll(() => browser?.close());

/** Runs the site for the tests of a `describe`. */
function serve(prefix: string): void {
  beforeAll(async () => {
    site = await startExample({ SITE_PREFIX: prefix, TSCSSCOMPILER_ADMIN_TOKEN: TOKEN });
    home = site.url + prefix;
  });
  afterAll(() => site?.stop());
}

async function newPage(): Promise<Page> {
  const context = await browser.newContext();
  onTestFinished(() => context.close());
  return context.newPage();
}

/** Asks for our page, is sent to Apostrophe's login, and ends on the home page. */
async function logIn(role: 'admin' | 'editor'): Promise<Page> {
  const page = await newPage();
  await page.goto(`${home}/admin/scss`);
  expect(page.url()).toBe(`${home}/login`);
  await page.locator('input[type=text]').fill(role);
  await page.locator('input[type=password]').fill(PASSWORD);
  await page.locator('button[type=submit]').click();
  await page.getByRole('button', { name: 'Pages', exact: true }).waitFor();
  return page;
}

async function makeBrandRed(): Promise<void> {
  const undo = await editExample('theme/scss/_variables.scss', '#17635a', '#aa2233');
  onTestFinished(async () => {
    await undo();
    await compileByScript({ 'x-theme-scss-token': TOKEN });
  });
}

function compileByScript(headers: Record<string, string>): Promise<Response> {
  return fetch(`${home}/admin/scss/api/compile`, { method: 'POST', headers });
}

const publishedCss = (): Promise<string> => readFile(examplePath('theme/css/main.css'), 'utf8');

test('a command-line task compiles nothing and opens no database of ours', async () => {
  expect(await runInExample(['node', 'app', '@apostrophecms/migration:migrate'])).not.toContain('theme-scss');
  expect(['theme/css', '.theme-scss'].filter((made) => existsSync(examplePath(made)))).toEqual([]);
});

describe.each(['', '/shop'])('with the prefix "%s"', (prefix) => {
  serve(prefix);

  test('the health route needs no sign-in', async () => {
    const response = await fetch(`${home}/admin/scss/health`);
    expect([await response.json(), response.headers.get('cache-control')]).toEqual([{ status: 'ok' }, 'no-store']);
  });

  test('an admin’s load of a public page shows an edited partial, and a visitor’s compiles nothing', async () => {
    const admin = await logIn('admin');
    expect(await styleOf(admin, '.page-title')).toBe(GREEN);
    // An open page of Apostrophe polls for notifications, which would start a check too.
    await admin.goto('about:blank');
    const visitor = await newPage();
    await makeBrandRed();

    await visitor.goto(`${home}/`);
    expect(await styleOf(visitor, '.page-title')).toBe(GREEN);
    await admin.goto(`${home}/`);
    expect(await styleOf(admin, '.page-title')).toBe(RED);
    await visitor.goto(`${home}/de/`);
    expect(await styleOf(visitor, '.page-title')).toBe(RED);
    expect(site.output()).toContain('theme-scss: published css/main.css');
  });

  test('the admin bar opens our page, and what is published there shows when it closes', async () => {
    const page = await logIn('admin');
    const ours = page.frameLocator('iframe[title="Theme styles"]');
    const brand = ours.getByRole('textbox', { name: 'Brand $brand' });
    const close = page.getByRole('button', { name: 'Close', exact: true });
    const publish = async (): Promise<void> => {
      const compiled = page.waitForResponse('**/api/design?*');
      await ours.getByRole('button', { name: 'Save and publish' }).click();
      expect((await compiled).status()).toBe(200);
      await ours.getByRole('button', { name: 'Discard', disabled: true }).waitFor();
    };
    const open = async (): Promise<void> => {
      await page.getByRole('button', { name: 'Theme styles' }).click();
      await ours.getByRole('link', { name: 'Design' }).click();
    };

    await open();
    expect(await ours.getByRole('banner').count()).toBe(0);
    expect(await ours.getByRole('link', { name: 'Back to the site' }).getAttribute('href')).toBe(`${prefix}/`);
    await brand.fill('#aa2233');
    await ours.getByRole('button', { name: 'Discard', disabled: false }).waitFor();
    await close.click();
    const resume = page.getByRole('button', { name: 'Resume Editing' });
    await resume.click();
    // While the question fades out, its backdrop takes the clicks.
    await expect.poll(() => page.locator('.apos-modal').count(), { timeout: 20_000 }).toBe(1);
    await publish();
    await Promise.all([page.waitForEvent('load'), close.click()]);
    expect(await styleOf(page, '.page-title')).toBe(RED);

    await open();
    await brand.clear();
    await publish();
    expect(await publishedCss()).toContain('#17635a');
    await ours.getByRole('link', { name: 'History' }).click();
    await ours.getByText('by admin').first().waitFor();
  });

  test('a script gets past the CSRF check with our token, and only on our routes', async () => {
    expect((await compileByScript({ 'x-theme-scss-token': TOKEN })).status).toBe(200);
    expect(await (await compileByScript({ 'x-theme-scss-token': 'wrong' })).text()).toContain('FORBIDDEN');
    expect(await (await compileByScript({})).text()).toContain('CSRF exception');
    const hosts = await fetch(`${home}/api/v1/@apostrophecms/login/logout`, {
      method: 'POST',
      headers: { 'x-theme-scss-token': TOKEN },
    });
    expect(await hosts.text()).toContain('CSRF exception');
  });
});

describe('among Apostrophe’s users', () => {
  serve('');

  test('editing in place starts a check', async () => {
    const page = await logIn('admin');
    // Of the page's calls, only the refresh may look like a client-side navigation.
    await page.route('**/api/v1/**', async (route) => {
      const headers = { ...(await route.request().allHeaders()), 'sec-fetch-dest': 'image' };
      await route.fulfill({ response: await route.fetch({ headers }) });
    });
    await makeBrandRed();
    // There is one such check a second at most, so the first refresh may not get one.
    await expect
      .poll(async () => {
        const refreshed = page.waitForResponse(/aposRefresh=1/);
        await page.getByRole('button', { name: /^(Edit|Preview)$/ }).click();
        await refreshed;
        return publishedCss();
      })
      .toMatch(/#a23|#aa2233/);
    await page.unrouteAll({ behavior: 'ignoreErrors' });
  });

  test('an editor gets the styles, but no item, no access and no compile', async () => {
    const page = await logIn('editor');
    await makeBrandRed();
    await page.reload();
    await page.getByRole('button', { name: 'Pages', exact: true }).waitFor();
    expect(await styleOf(page, '.page-title')).toBe(GREEN);
    expect(await page.getByRole('button', { name: 'Theme styles' }).count()).toBe(0);
    const refusal = await page.request.post(`${home}/admin/scss/api/compile`);
    expect([refusal.status(), await refusal.text()]).toEqual([403, expect.stringContaining('FORBIDDEN')]);
  });

  test('the CSS carries no cookie, although the pages do', async () => {
    for (const page of [await newPage(), await logIn('admin')]) {
      const response = await page.goto(`${home}/`);
      expect(await response?.headerValue('set-cookie')).toContain('harbour.csrf');
      const href = await page.locator('link[href^="/theme/"]').getAttribute('href');
      const headers = (await page.request.get(site.url + href)).headers();
      expect(headers['cache-control']).toContain('immutable');
      expect(headers).not.toHaveProperty('set-cookie');
    }
  });
});

test('the permission option lets editors in', async () => {
  const permission = "permission: { action: 'publish', type: '@apostrophecms/global' },";
  onTestFinished(await editExample('app.js', "themeDir: 'theme',", `themeDir: 'theme', ${permission}`));
  site = await startExample();
  home = site.url;
  onTestFinished(site.stop);
  const page = await logIn('editor');
  await page.getByRole('button', { name: 'Theme styles' }).waitFor();
  expect((await page.request.post(`${home}/admin/scss/api/compile`)).status()).toBe(200);
});

test('apos.destroy() closes the service', async () => {
  const script = `require('./app.js').then(async (apos) => {
    const { themeScss } = apos.modules['theme-scss'];
    await themeScss.compile({ force: true });
    await apos.destroy();
    await themeScss.status().catch((error) => console.log('Refused:', error.code));
  })`;
  expect(await runInExample(['node', '--eval', script], { PORT: '0' })).toContain('Refused: CLOSED');
});
