import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { en } from '../support/texts.ts';
import { violations } from './checks.ts';
import { button, goTo, hasFocus, openAdmin, preview, publish, style, variable } from './page.ts';
import { nonceOnly, type Site, startSite } from './site.ts';

// The heading and the button have the same colour from two tokens, which only the trace can tell apart.
const THEME = `$title: #205080;
$action: #205080;
$fill: $action;
$label: #fffff0;
$edge: #402000;
$face: "Iowan Old Style", serif;
h1 { color: $title; font-family: $face; }
.btn-outline-light { color: $label; background: $fill; border: 2px solid $edge; transition: all 60s; }
.btn-outline-light:hover { background: black; }
main { min-height: 300vh; }`;

async function openDesign(site: Site, scss = THEME): Promise<Page> {
  await site.write('scss/main.scss', scss);
  await site.theme.compile();
  const page = await goTo(await openAdmin(site), 'Design');
  await preview(page).locator('h1').waitFor();
  return page;
}

async function startPicking(page: Page): Promise<void> {
  await button(page, 'Pick').and(page.locator(':not([aria-disabled])')).press('Enter');
  await page.getByText(en.page['pick.help']).waitFor();
}

async function pointAt(page: Page, selector: string): Promise<void> {
  const position = await preview(page)
    .locator(selector)
    .first()
    .evaluate((element) => {
      element.scrollIntoView({ block: 'center', behavior: 'instant' });
      const { x, y, width, height } = element.getBoundingClientRect();
      const scale = Number(frameElement?.getBoundingClientRect().width) / innerWidth;
      return { x: (x + width / 2) * scale, y: (y + height / 2) * scale };
    });
  await page.getByRole('application').click({ position });
}

function picked(page: Page): Promise<string[]> {
  // Playwright's search for a region by its name crashes Firefox ESR 153 here.
  return page.locator('#tscss-picked label code').allTextContents();
}

test.each([
  { csp: 'no CSP', setup: {} },
  { csp: 'a nonce-only CSP', setup: { policy: nonceOnly } },
])('under $csp, a click finds an element’s tokens and follows no link', async ({ setup }) => {
  const page = await openDesign(await startSite(setup));
  await startPicking(page);
  await pointAt(page, 'a[href="/admin"]');
  await expect.poll(() => picked(page)).toEqual(['$label', '$fill', '$action', '$edge']);
  expect(
    await preview(page)
      .locator('html')
      .evaluate(() => location.pathname),
  ).toBe('/');

  await startPicking(page);
  await pointAt(page, 'h1');
  await expect.poll(() => picked(page)).toEqual(['$title', '$face']);
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe('rgb(32, 80, 128)');
});

test('a Bootstrap button leads to the $primary that the theme has set', async () => {
  const page = await openDesign(await startSite(), '$primary: #5533ff;\n@import "bootstrap/scss/bootstrap";');
  await startPicking(page);
  await pointAt(page, '.btn-primary');
  await expect.poll(() => picked(page)).toEqual(expect.arrayContaining(['$primary', '$font-family-sans-serif']));
});

test('a library’s token that was picked shows its new value, in a draft and after a save', async () => {
  const site = await startSite();
  await site.write(
    'node_modules/kit/_index.scss',
    '$tone: #205080 !default; $title: $tone !default; h1 { color: $title }',
  );
  const page = await openDesign(site, '$tone: #5533ff;\n@import "../node_modules/kit";');
  await startPicking(page);
  await pointAt(page, 'h1');
  const title = () => variable(page, '$title').inputValue();
  await expect.poll(title).toBe('#5533ff');
  await variable(page, '$tone').fill('#8a2846');
  await publish(page);
  await expect.poll(title).toBe('#8a2846');
  await variable(page, '$tone').fill('#000080');
  await expect.poll(title).toBe('#000080');
  await variable(page, '$title').fill('#402000');
  await publish(page);
  await variable(page, '$title').fill('');
  await publish(page);
  await expect.poll(title).toBe('#000080');
});

test('the arrow keys and Enter pick, and Escape ends it and brings the draft back', async () => {
  const page = await openDesign(await startSite());
  await variable(page, '$title').fill('#8a2846');
  await page.getByText(en.page['preview.draft']).waitFor();
  await startPicking(page);
  expect(await hasFocus(page.getByRole('application'))).toBe(true);
  await page.keyboard.press('Escape');
  await page.getByRole('application').waitFor({ state: 'detached' });
  expect(await hasFocus(button(page, 'Pick'))).toBe(true);
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe('rgb(138, 40, 70)');

  await startPicking(page);
  for (const key of [...Array(6).fill('ArrowDown'), 'ArrowUp']) await page.keyboard.press(key);
  await page.getByRole('application').getByText('h1.display-3 Take the long way up').waitFor();
  await page.keyboard.press('Enter');
  await expect.poll(() => picked(page)).toEqual(['$title', '$face']);
});

test('an element without tokens says so, and the wheel scrolls on to others', async () => {
  const page = await openDesign(await startSite());
  await startPicking(page);
  await pointAt(page, '.lead');
  await page.getByText(en.page['pick.why.browser']).first().waitFor();
  // The notice has moved the frame down, away from the pointer.
  await page.getByRole('application').hover({ position: { x: 100, y: 100 } });
  await page.mouse.wheel(0, 400);
  await expect
    .poll(() =>
      preview(page)
        .locator('html')
        .evaluate(() => scrollY),
    )
    .toBeCloseTo(400, 0);
});

test.each(['light', 'dark'] as const)(
  'with a hint and while picking, the pane meets WCAG 2.1 AA at 360 px: %s',
  async (colorScheme) => {
    const page = await openDesign(await startSite());
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width: 360, height: 740 });
    await variable(page, '$title').fill('#dddddd');
    await page.getByText(en.page['contrast.title']).waitFor();
    await page.getByLabel(en.page['preview.address']).fill('about:blank');
    await page.keyboard.press('Enter');
    await startPicking(page);
    await page.keyboard.press('ArrowDown');
    expect(await violations(page)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  },
);

/** Opens a page with this markup in the preview. The body starts at the first tag that a head cannot hold. */
async function openMarkup(scss: string, template: string): Promise<Page> {
  const site = await startSite({ template });
  const page = await openDesign(site, scss);
  await page.getByLabel(en.page['preview.address']).fill('/template');
  await page.keyboard.press('Enter');
  await preview(page).getByText('Hello').waitFor();
  return page;
}

test('Pick sees through invisible links and overlays, and lists the images behind an element', async () => {
  const page = await openMarkup(
    `$ink: #205080; $veil: #402000; $hidden: #008080;
    .tile { position: relative; padding: 40px; background: url("../images/back.png"); }
    .tile::before { content: ""; position: absolute; inset: 0; background: rgba($veil, 0.5) url("../images/dots.png"); }
    .tile h2 { position: relative; color: $ink; pointer-events: none; }
    .tile a, .tile p { position: absolute; inset: 0; color: $hidden; }
    .tile a { text-indent: -9999px; }
    .tile p { background: $hidden; opacity: 0; }`,
    '<div class="tile"><h2>Title</h2><a href="/">More</a><p>On hover</p></div><div style="background: url(/hero.jpg)"><img src="/logo.png" alt="" width="40" height="40"></div>',
  );
  await startPicking(page);
  await pointAt(page, 'h2');
  await expect
    .poll(() => picked(page))
    .toEqual(['$ink', 'url("../images/back.png")', 'url("../images/dots.png")', '$veil']);
  await page.locator('#tscss-picked').getByText(`Font: ${en.page['pick.why.browser']}`).waitFor();

  await startPicking(page);
  await pointAt(page, 'img');
  await expect.poll(() => picked(page)).toEqual(['/logo.png', '/hero.jpg']);
});

test('where no token reaches, Pick says why', async () => {
  const page = await openMarkup(
    '$ink: #205080; .inline, .element, .other { color: $ink; } .computed { color: darken($ink, 10%); }',
    `<style>main, div .element { color: var(--accent) }</style><link rel="stylesheet" href="data:text/css,div .other{color:red}">
    <div><p class="inline" style="color: teal"><b>A</b></p><p class="element">B</p><p class="other">C</p>
    <p class="computed">D</p><canvas></canvas><iframe title="Map"></iframe></div>`,
  );
  await startPicking(page);
  for (const [selector, reason] of [
    ['b', 'Text colour: “color: teal” is set in the style attribute of a <p> element'],
    ['.element', '“color: var(--accent)” is set for “main, div .element” in a <style> element'],
    ['.other', 'is set in the stylesheet data:text/css'],
    ['.computed', 'in the rule “.computed”'],
    ['canvas', en.page['pick.why.canvas']],
    ['iframe', en.page['pick.why.frame']],
  ] as const) {
    await pointAt(page, selector);
    await page.getByText(reason).waitFor();
  }
});

test('a change that the page does not show says so, and names what overrules it', async () => {
  const page = await openMarkup(
    `$accent: #205080; $elsewhere: #402000; $ink: #101010;
    :root { --accent: #{$accent}; } h2 { color: var(--accent); } table { color: $elsewhere; } h1 { color: $ink; }`,
    '<style>:root { --accent: var(--host) !important } html { --host: navy }</style><div><h2>Title</h2></div>',
  );
  await variable(page, '$elsewhere').fill('#8a2846');
  await page.getByText(en.page['preview.unseen']).waitFor();

  await variable(page, '$ink').fill('#003300');
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe('rgb(0, 51, 0)');
  await page.getByText('but nothing on this page').waitFor({ state: 'detached' });

  await variable(page, '$accent').fill('#8a2846');
  const notice = await page.getByText('overrules it').textContent();
  expect(notice).toContain('“--accent: var(--host) !important” overrules it, which is set for “:root” in a <style>');
  expect(notice).toContain('“--host: navy”, which is set for “html”');
});
