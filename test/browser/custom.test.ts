import { AxeBuilder } from '@axe-core/playwright';
import type { Locator, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { announced, button, description, goTo, hasFocus, openAdmin, preview, style } from './page.ts';
import { type Site, startSite } from './site.ts';

const MAIN = 'css/main.css';
const CHUNK = '**/assets/editor-*.js';
const SAMPLE = `// Headings
@use "sass:math";
h1.title, #top > a:hover {
  color: $brand !important;
  margin: math.div(8px, 2) auto;
  font-family: "Open Sans";
  @include kit.stack($gap: 1rem);
}`;

async function startTheme(customScss: Record<string, string> = {}): Promise<Site> {
  const site = await startSite();
  await site.write(
    'scss/_kit.scss',
    '$gutter: 4px;\n@mixin stack($gap: 0) { gap: $gap; }\n@function double($x) { @return $x * 2; }',
  );
  await site.write('scss/main.scss', '@use "kit";\n$brand: teal;\nh1 { color: black; }\n');
  await site.theme.updateSettings({ customScss });
  await site.theme.compile();
  return site;
}

function field(page: Page, cssPath = MAIN): Locator {
  return page.getByRole('textbox', { name: new RegExp(`SCSS (for|für) ${cssPath}`) });
}

async function openEditor(page: Page): Promise<Locator> {
  await goTo(page, 'Design');
  await page.getByRole('radio', { name: /^(Custom|Eigenes) SCSS/ }).check();
  await field(page).waitFor();
  return field(page);
}

function textIn(editor: Locator): Promise<string> {
  return editor
    .locator('.cm-line')
    .allTextContents()
    .then((lines) => lines.join('\n'));
}

/** What axe finds in light and dark, and whether the page is too wide for a phone. */
async function faults(page: Page): Promise<string[]> {
  await page.setViewportSize({ width: 360, height: 740 });
  const found: string[] = [];
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    const axe = new AxeBuilder({ page })
      .include('.tscss-custom')
      .withTags(['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa']);
    const { violations } = await axe.analyze();
    found.push(...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`)));
  }
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  return width > 360 ? [...found, `${width} px wide`] : found;
}

test('custom SCSS is previewed, saved and published, and the editor is loaded only when it is shown', async () => {
  const site = await startTheme();
  const page = await openAdmin(site);
  const loaded = (): Promise<boolean> =>
    page.evaluate(() => performance.getEntriesByType('resource').some(({ name }) => name.includes('/editor-')));
  await goTo(page, 'Design');
  expect(await loaded()).toBe(false);
  const editor = await openEditor(page);
  expect(await loaded()).toBe(true);

  await editor.pressSequentially('h1 { color: $brand; }');
  expect(await textIn(editor)).toBe('h1 { color: $brand; }');
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe('rgb(0, 128, 128)');
  await button(page, 'Save and publish').click();
  await announced(page, 'status', 'saved and published');
  expect(await site.read(MAIN)).toContain('teal');
});

test('the theme’s members and CSS’s own words are completed where they fit', async () => {
  const page = await openAdmin(await startTheme());
  const answered = page.waitForResponse('**/api/members?*');
  const editor = await openEditor(page);
  await (await answered).finished();
  for (const [before, typed, completed] of [
    ['a { color: ', '$br', '$brand'],
    ['a { gap: ', 'kit.$g', 'kit.$gutter'],
    ['a { gap: ', '$gut', 'kit.$gutter'],
    ['a { gap: ', 'kit.dou', 'kit.double'],
    ['a { @include ', 'sta', 'kit.stack'],
    ['$own: 1; a { top: #{', '$ow', '$own'],
    ['a { ', '@incl', '@include'],
    ['a { ', 'z-ind', 'z-index'],
    ['a { position: ', 'absol', 'absolute'],
  ] as const) {
    await editor.press('ControlOrMeta+a');
    await page.keyboard.insertText(before);
    await editor.pressSequentially(typed);
    await page
      .getByRole('listbox', { name: 'Suggestions' })
      .getByRole('option')
      .filter({ hasText: completed })
      .first()
      .click();
    expect(await textIn(editor)).toContain(before + completed);
  }
});

test('an error is marked at its line, is told as text, and goes when it is mended', async () => {
  const page = await openAdmin(await startTheme());
  const editor = await openEditor(page);
  await editor.fill('h1 {\n  color: $missing;\n}');
  await expect.poll(() => page.locator('.cm-lintRange-error').allTextContents()).toEqual(['$missing']);
  expect(await description(editor)).toMatch(/^Line 2: .*Undefined variable/);
  expect(await editor.getAttribute('aria-invalid')).toBe('true');
  expect(await faults(page)).toEqual([]);

  await editor.press('F8');
  await page.keyboard.insertText('red');
  expect(await textIn(editor)).toBe('h1 {\n  color: red;\n}');
  await expect.poll(() => editor.getAttribute('aria-invalid')).toBe('false');
  expect(await page.locator('.cm-lintRange-error').count()).toBe(0);
});

test('saved SCSS that a theme update breaks is marked too', async () => {
  const site = await startTheme({ [MAIN]: '\nh1 { color: $brand; }' });
  await site.write('scss/main.scss', 'h1 { color: black; }');
  await site.theme.compile();
  const page = await openAdmin(site);
  expect(await description(await openEditor(page))).toMatch(/^Line 2: /);
  expect(await page.locator('.cm-lintRange-error').allTextContents()).toEqual(['$brand']);
});

test('each pair has its own draft, an error in another is pointed to, and Discard restores the saved text', async () => {
  const page = await openAdmin(await startTheme({ [MAIN]: 'a { top: 0; }' }));
  const editor = await openEditor(page);
  await editor.fill('a { top: $missing; }');
  await page.getByLabel('Stylesheet', { exact: true }).selectOption('css/admin.css');
  await field(page, 'css/admin.css').waitFor();
  expect(await textIn(field(page, 'css/admin.css'))).not.toContain('top');
  await button(page, `Show ${MAIN}`).click();
  await expect.poll(() => textIn(editor)).toBe('a { top: $missing; }');
  await page.getByRole('button', { name: /^Discard/ }).click();
  await expect.poll(() => textIn(editor)).toBe('a { top: 0; }');
});

test('text that is typed right after selecting replaces the selection, and the browser does not edit it', async () => {
  const page = await openAdmin(await startTheme({ [MAIN]: 'a { top: 0; }' }));
  const editor = await openEditor(page);
  await editor.focus();
  const isLeftToBrowser = await editor.evaluate((element) => {
    getSelection().selectAllChildren(element);
    const typed = { inputType: 'insertText', data: 'b', bubbles: true, cancelable: true };
    return element.dispatchEvent(new InputEvent('beforeinput', typed));
  });
  expect([isLeftToBrowser, await textIn(editor)]).toEqual([false, 'b']);
});

test('in German, highlighting and suggestions pass axe, and Tab leaves the editor', async () => {
  const site = await startTheme({ [MAIN]: SAMPLE });
  const page = await openAdmin(site, { locale: 'de-DE' });
  const editor = await openEditor(page);
  const colours = () => editor.locator('span').evaluateAll((spans) => spans.map((one) => getComputedStyle(one).color));
  // CodeMirror stops parsing after a few milliseconds, and goes on when the browser is idle.
  await expect.poll(async () => new Set(await colours()).size).toBeGreaterThanOrEqual(5);

  await editor.press('ControlOrMeta+End');
  await page.keyboard.insertText('\na { ');
  await editor.press('b');
  const suggestions = page.getByRole('listbox', { name: 'Vorschläge' });
  await suggestions.waitFor();
  expect(await faults(page)).toEqual([]);
  for (const key of ['Tab', 'Shift+Tab']) {
    await editor.press(key);
    expect(await page.locator('.cm-editor:focus-within').count()).toBe(0);
  }
});

test('too much text is refused at the field, counted in bytes', async () => {
  const page = await openAdmin(await startTheme());
  const editor = await openEditor(page);
  await editor.evaluate(
    (element, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', text);
      element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
    },
    `// ${'ä'.repeat(48)}\n`.repeat(2700),
  );
  await expect.poll(() => description(editor)).toMatch(/^This is 263\.7\skB, and the limit is 256\skB/);
});

test('locked SCSS can be read and not changed', async () => {
  const page = await openAdmin(await startSite({ options: { customScss: { [MAIN]: '/* fixed */ a { top: 0; }' } } }));
  const editor = await openEditor(page);
  await editor.pressSequentially('x');
  expect(await textIn(editor)).toBe('/* fixed */ a { top: 0; }');
  expect(await page.locator('.tscss-custom .tscss-lock').count()).toBe(1);
  expect(await faults(page)).toEqual([]);
});

test('the SCSS of a removed pair stays in view until it is removed', async () => {
  const site = await startTheme({ 'css/admin.css': 'a { top: 0; }' });
  await site.theme.setPairs([{ scssPath: 'scss/main.scss', cssPath: MAIN }]);
  const page = await openAdmin(site);
  await openEditor(page);
  expect(await field(page, 'css/admin.css').inputValue()).toBe('a { top: 0; }');
  expect(await faults(page)).toEqual([]);
  await button(page, 'Remove this SCSS').press('Enter');
  expect(await hasFocus(button(page, 'Keep this SCSS'))).toBe(true);
  await button(page, 'Save and publish').click();
  await page.getByRole('region', { name: 'Custom SCSS for css/admin.css' }).waitFor({ state: 'detached' });
});

test('a plain field stands in when the editor cannot be loaded', async () => {
  const page = await openAdmin(await startTheme());
  await page.route(CHUNK, (route) => route.abort());
  const editor = await openEditor(page);
  await page.getByText('The editor could not be loaded').waitFor();
  await editor.fill('\nh1 { color: $missing; }');
  await expect.poll(() => description(editor)).toMatch(/^Line 2: /);
  expect(await faults(page)).toEqual([]);
});

test('the page’s policy allows inline styles only with a nonce that is new in each response', async () => {
  const { origin } = await startSite();
  const [first, second] = await Promise.all([1, 2].map(() => fetch(`${origin}/admin/scss`)));
  const nonceOf = (answer?: Response): string | undefined =>
    /style-src 'self' 'nonce-([^']+)'$/.exec(answer?.headers.get('content-security-policy') ?? '')?.[1];
  expect(await first?.text()).toContain(`nonce="${nonceOf(first)}"`);
  expect(nonceOf(second)).not.toBe(nonceOf(first));
});
