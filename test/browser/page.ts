import type { Browser, BrowserContextOptions, FrameLocator, Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import type { Settings } from '../../src/shared/types/settings.ts';
import { launchBrowser } from '../support/browser.ts';
import { TOKEN } from './site.ts';

let browser: Browser;

beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

/** A page in a new profile. Its test fails on a script error, a CSP violation or a request to another origin. */
export async function newPage({ origin }: { origin: string }, options?: BrowserContextOptions): Promise<Page> {
  const context = await browser.newContext({ locale: 'en-GB', reducedMotion: 'reduce', ...options });
  const faults: string[] = [];
  context.setDefaultTimeout(30_000);
  context.on('weberror', (error) => faults.push(String(error.error())));
  context.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) faults.push(message.text());
  });
  context.on('request', (request) => {
    if (new URL(request.url()).origin !== origin) faults.push(`A request left the origin: ${request.url()}`);
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  return context.newPage();
}

/** The admin page, entered through the sign-in link and fully loaded. */
export async function openAdmin(
  site: { origin: string; basePath?: string },
  options?: BrowserContextOptions,
): Promise<Page> {
  const page = await newPage(site, options);
  await page.goto(`${site.origin}${site.basePath ?? ''}/admin/scss/sign-in?token=${TOKEN}`);
  await page.getByRole('heading', { name: 'Stylesheets' }).waitFor();
  return page;
}

/** The pair at `position`, counted from 1. */
export function pair(page: Page, position: number): Locator {
  return page.getByRole('group', { name: new RegExp(`^(Pair|Paar) ${position}$`) });
}

/** The button with exactly this name. */
export function button(page: Page, name: string): Locator {
  return page.getByRole('button', { name, exact: true });
}

/** What the fields with this label hold, from top to bottom. */
export function values(page: Page, label: string): Promise<string[]> {
  return page
    .getByLabel(label, { exact: true })
    .evaluateAll((fields: HTMLInputElement[]) => fields.map(({ value }) => value));
}

/** The text that a screen reader gives as a control's description. */
export function description(control: Locator): Promise<string | undefined> {
  return control.evaluate(
    (element) => document.getElementById(element.getAttribute('aria-describedby') ?? '')?.textContent,
  );
}

/** Whether the keyboard is on this element. */
export function hasFocus(control: Locator): Promise<boolean> {
  return control.evaluate((element) => element === document.activeElement);
}

/** Waits until a live region says `text`. */
export function announced(page: Page, role: 'status' | 'alert', text: string): Promise<void> {
  return page.getByRole(role).filter({ hasText: text }).waitFor();
}

/** Follows the navigation to a view. */
export async function goTo(page: Page, view: string): Promise<Page> {
  await page.getByRole('navigation').getByRole('link', { name: view }).click();
  await page.getByRole('link', { name: view, exact: true }).and(page.locator('[aria-current]')).waitFor();
  return page;
}

/** Opens one of the overview's folded parts. */
export async function unfold(page: Page, part: 'settings' | 'transfer' = 'settings'): Promise<Page> {
  const summary = page.locator(`#tscss-${part}`);
  if (await summary.evaluate((element) => !element.closest('details')?.open)) await summary.click();
  return page;
}

/** The admin page with its settings unfolded. */
export async function openSettings(...args: Parameters<typeof openAdmin>): Promise<Page> {
  return unfold(await openAdmin(...args));
}

/** The field or switch of the token with this name. Under Brand its label begins with plain words. */
export function variable(page: Page, name: string): Locator {
  const label = new RegExp(`(^| )${name.replace(/[$.()[\]]/g, '\\$&')}$`);
  return page.getByLabel(label).and(page.locator('[type="text"], [role="switch"]'));
}

/** Saves the design, and waits until it is published. */
export async function publish(page: Page): Promise<void> {
  const compiled = page.waitForResponse(/api\/design\?publish=true(?!&dryRun)/);
  await button(page, 'Save and publish').click();
  await compiled;
  await announced(page, 'status', 'Design saved and published.');
}

/** The site in the preview. */
export function preview(page: Page): FrameLocator {
  return page.frameLocator('iframe');
}

/** A computed style of the first element that matches. It is undefined while the page is being replaced. */
export function style(page: Page | FrameLocator, selector: string, property: string): Promise<string | undefined> {
  return page
    .locator(selector)
    .first()
    .evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property)
    .catch(() => undefined);
}

/** Keeps the server's events from the page, as a proxy that buffers them would. */
export async function cutEvents(page: Page, shownIn: Page | FrameLocator = page): Promise<void> {
  await page.route('**/api/events', () => {});
  await page.reload();
  await shownIn.getByRole('heading', { name: 'Stylesheets' }).waitFor();
}

/** The settings that the server has stored, asked for as the admin of this page. */
export async function savedSettings(page: Page): Promise<Settings> {
  const response = await page.request.get(new URL('/admin/scss/api/state', page.url()).href);
  return (await response.json()).settings;
}
