import type { BrowserContextOptions, Locator, Page } from 'playwright-core';
import type { PluginOptions } from 'theme-scss';
import { expect } from 'vitest';
import { en } from '../../support/texts.ts';
import { button, newPage, openAdmin, preview, style } from '../page.ts';
import { type Site, startSite } from '../site.ts';

export const [BLUE, WINE, NAVY] = ['rgb(58, 110, 165)', 'rgb(138, 40, 70)', 'rgb(0, 0, 128)'];

/** Its brand colour is also written out in two rules, and is a colour of its palette. */
export const BRANDED = `$brand: #3a6ea5;
$blue: #3a6ea5;
$link: $brand;
$gap: 8px;
$font: Georgia, serif;
body { font-family: $font; }
h1 { color: $brand; margin: $gap; }
a { color: $link; }
.lead { color: #3a6ea5; }
.eyebrow { border-color: rgba(58, 110, 165, 0.4); }
.card { border: 1px solid $blue; }
.hero { background-image: url("../images/mark.svg"); }`;

/** A picture to upload. */
export function image(name: string, fill = 'pink'): { name: string; mimeType: string; buffer: Buffer } {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><path d="M0 0h1v1H0z" fill="${fill}"/></svg>`;
  return { name, mimeType: 'image/svg+xml', buffer: Buffer.from(svg) };
}

/** The example site with one stylesheet, which is published. */
export async function startTheme(scss = BRANDED, options?: Partial<PluginOptions>): Promise<Site> {
  const site = await startSite({ options });
  await site.theme.setPairs([{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }]);
  await site.write('scss/main.scss', scss);
  await site.theme.compile();
  return site;
}

/** The Design view of an admin, or of whoever the site lets in without the token. */
export async function openDesign(site: Site, options?: BrowserContextOptions, signIn = true): Promise<Page> {
  const page = await (signIn ? openAdmin : newPage)(site, options);
  await page.goto(`${site.origin}/admin/scss#/design`);
  await page.locator('#tscss-uploads').waitFor();
  return page;
}

/** The id of the token with this name. */
export async function idOf(site: Site, name: string): Promise<string> {
  return (await site.theme.tokens()).find((token) => token.name === name)?.id ?? '';
}

/** Waits until the preview shows Sass's result for the draft. */
export function settled(page: Page): Promise<void> {
  return page.getByText(en.page['preview.draft']).waitFor();
}

/** Waits until an element in the preview has this text colour. */
export function shows(page: Page, selector: string, colour: string): Promise<void> {
  return expect.poll(() => style(preview(page), selector, 'color')).toBe(colour);
}

/** Picks an element near the top of the preview. */
export async function pick(page: Page, selector: string): Promise<void> {
  await button(page, 'Pick').click();
  await page.getByText(en.page['pick.help']).waitFor();
  // The layer that takes the click lies over the element.
  const { x = 0, y = 0 } = (await preview(page).locator(selector).boundingBox()) ?? {};
  await page.mouse.click(x + 10, y + 4);
}

/** Presses an upload button, and chooses these files. */
export async function upload(control: Locator, ...files: ReturnType<typeof image>[]): Promise<void> {
  const [chooser] = await Promise.all([control.page().waitForEvent('filechooser'), control.press('Enter')]);
  await chooser.setFiles(files);
}

/** The server carries out the next such request, but its answer never arrives. */
export async function loseAnswer(page: Page, method: string, url: RegExp): Promise<void> {
  let isLost = false;
  await page.route(url, async (route) => {
    if (isLost || route.request().method() !== method) return route.fallback();
    isLost = true;
    await route.fetch();
    await route.abort();
  });
}
