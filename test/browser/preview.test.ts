import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { en } from '../support/texts.ts';
import { announced, button, description, goTo, newPage, openAdmin, pair, preview, style, variable } from './page.ts';
import { addVariables, nonceOnly, type Site, startSite } from './site.ts';

const [GREEN, WINE, TEAL] = ['rgb(23, 99, 90)', 'rgb(138, 40, 70)', 'rgb(0, 128, 128)'];

async function openDesign(site: Site, scss: string): Promise<Page> {
  await site.write('scss/main.scss', scss);
  await site.theme.compile();
  return goTo(await openAdmin(site), 'Design');
}

function settled(page: Page): Promise<void> {
  return page.getByText(en.page['preview.draft']).waitFor();
}

test('$primary is previewed for the admin alone, then published, then taken back', async () => {
  const site = await startSite({ bootstrap: true });
  const visitor = await newPage(site);
  const seenByVisitor = async (): Promise<string | undefined> => {
    await visitor.goto(site.origin);
    return style(visitor, '.btn-primary', 'background-color');
  };
  const published = await site.read('css/main.css');
  const admin = await goTo(await openAdmin(site), 'Design');

  await variable(admin, '$primary').fill('#8a2846');
  await expect.poll(() => style(preview(admin), '.btn-primary', 'background-color')).toBe(WINE);
  expect(await seenByVisitor()).toBe(GREEN);
  expect(await site.read('css/main.css')).toBe(published);
  expect(await site.theme.styleUrl('css/main.css')).toContain('ver=1.0.0');

  await button(admin, 'Save and publish').click();
  await announced(admin, 'status', 'Design saved and published.');
  expect(await seenByVisitor()).toBe(WINE);

  await goTo(admin, 'History');
  await button(admin, 'Compare 1.0.1').click();
  await admin.getByText('--bs-primary: #8a2846').waitFor();
  await button(admin, 'Restore 1.0.0').click();
  await button(admin, 'Restore only the CSS').click();
  await announced(admin, 'status', 'Restored 1.0.0 and published it as 1.0.2.');
  expect(await seenByVisitor()).toBe(GREEN);
  await goTo(admin, 'Overview');
  expect(await pair(admin, 1).textContent()).toContain('Held');
});

test('under a strict CSP the draft keeps its images, follows links, and goes with Discard', async () => {
  const site = await startSite({ headers: { 'content-security-policy': "default-src 'self'" } });
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Design');
  const frame = preview(page);
  await variable(page, '$brand').fill('#8a2846');
  await variable(page, '$desk-color').fill('#8a2846');
  await settled(page);
  await expect.poll(() => style(frame, 'h1', 'color')).toBe(WINE);
  expect(await style(frame, '.brand', 'background-image')).toBe(`url("${site.origin}/theme/images/mark.svg")`);

  await frame.getByRole('link', { name: 'Admin' }).click();
  await expect.poll(() => style(frame, '.desk-bar', 'background-color')).toBe(WINE);
  await button(page, 'Back to the front page').click();
  await expect.poll(() => style(frame, '.hero h1', 'color')).toBe(WINE);

  await button(page, 'Discard').click();
  await expect.poll(() => style(frame, 'h1', 'color')).toBe(TEAL);
});

test('under a nonce-only CSP the frame shows the draft', async () => {
  const site = await startSite({ policy: nonceOnly });
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Design');
  await variable(page, '$brand').fill('#8a2846');
  await settled(page);
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe(WINE);
});

test.each([
  { host: 'forbids framing', setup: { headers: { 'x-frame-options': 'DENY' } }, says: en.page['preview.forbidden'] },
  { host: 'links no pair', setup: { options: { autoEnqueue: false } }, says: en.page['preview.unlinked'] },
])('if the host $host, the page says so and shows the CSS diff', async ({ setup, says }) => {
  const site = await startSite(setup);
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Design');
  await page.getByText(says).waitFor();
  await variable(page, '$brand').fill('#8a2846');
  await page.getByText('color: #8a2846').waitFor();
  expect(await page.locator('iframe').isVisible()).toBe(false);
});

test('a stylesheet whose rules are closed to scripts, as a CDN’s are, gets a stand-in with the nonce', async () => {
  const site = await startSite({ policy: nonceOnly });
  await addVariables(site);
  const page = await openAdmin(site);
  await page.addInitScript(() =>
    Object.defineProperty(CSSStyleSheet.prototype, 'cssRules', {
      get() {
        throw new DOMException('Cannot access rules', 'SecurityError');
      },
    }),
  );
  await goTo(page, 'Design');
  await variable(page, '$brand').fill('#8a2846');
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe(WINE);
  expect(await preview(page).locator('style').count()).toBe(1);
  expect(await style(preview(page), '.brand', 'background-image')).toBe(`url("${site.origin}/theme/images/mark.svg")`);
});

test('only the pairs that matter are compiled, and the others only to tell whether anything changes', async () => {
  const site = await startSite();
  await site.write('scss/print.scss', '$ink: black;\np { color: $ink; }');
  const print = { scssPath: 'scss/print.scss', cssPath: 'css/print.css', context: 'none' } as const;
  await site.theme.setPairs([{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }, print]);
  const page = await openDesign(site, '$brand: teal;\nh1 { color: $brand; }');
  const asked: string[][] = [];
  page.on('request', (request) => {
    const { cssPaths, cssOnly } = request.url().endsWith('/preview') ? request.postDataJSON() : {};
    if (cssPaths) asked.push(cssOnly ? ['only the CSS of', ...cssPaths] : cssPaths);
  });
  const main = [['only the CSS of', 'css/main.css'], ['css/main.css']];

  await variable(page, '$brand').fill('#8a2846');
  await settled(page);
  expect(asked.splice(0)).toEqual(main);

  await button(page, 'Discard').click();
  await page.getByText(en.page['preview.published']).waitFor();
  await variable(page, '$ink').fill('navy');
  await settled(page);
  expect(asked).toEqual([...main, ['css/print.css']]);
  expect(await page.getByText('alter no CSS').count()).toBe(0);
});

test('of the colours that a picker passes during a request, only the newest is sent', async () => {
  const page = await openDesign(await startSite(), '$brand: teal;\nh1 { color: $brand; }');
  const picker = page.getByLabel('Pick a colour for $brand');
  const sent: unknown[] = [];
  const checked: unknown[] = [];
  let release = (): void => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route('**/api/design/preview', async (route) => {
    const { changes, cssOnly } = route.request().postDataJSON();
    (cssOnly ? sent : checked).push(...Object.values(changes.overrides));
    await released;
    await route.continue();
  });
  await picker.fill('#111111');
  await expect.poll(() => sent).toEqual(['#111111']);
  for (const colour of ['#222222', '#333333', '#8a2846']) await picker.fill(colour);
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  release();
  await settled(page);
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe(WINE);
  expect(sent).toEqual(['#111111', '#8a2846']);
  expect(checked).toEqual(['#8a2846']);
});

test('a draft is shown before its values are checked, and gives way to the last good one if they are refused', async () => {
  const page = await openDesign(await startSite(), '$brand: teal;\nbody { color: black }\nh1 { color: $brand; }');
  const colour = () => style(preview(page), 'h1', 'color');
  await variable(page, '$brand').fill('#8a2846');
  await settled(page);
  let release = (): void => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  let requests = 0;
  await page.route('**/api/design/preview', async (route) => {
    // The first request is for the CSS alone.
    if (++requests > 1) await released;
    await route.continue();
  });
  await variable(page, '$brand').fill('12px');
  await expect.poll(colour).toBe('rgb(0, 0, 0)');
  release();
  await page.getByText(en.page['preview.refused']).waitFor();
  await expect.poll(colour).toBe(WINE);
});

test('each device has its real width, shrunk to fit, and keeps the draft', async () => {
  const page = await openDesign(await startSite(), '$brand: teal;\nh1 { color: $brand; }');
  await variable(page, '$brand').fill('#8a2846');
  for (const [device, width] of Object.entries({ Phone: 375, Tablet: 768, Desktop: 1280 })) {
    await page.getByRole('radio', { name: device }).check();
    await expect
      .poll(() =>
        preview(page)
          .locator('html')
          .evaluate(() => innerWidth),
      )
      .toBe(width);
    const [frame, pane] = await Promise.all(
      ['iframe', '.tscss-preview'].map((part) => page.locator(part).boundingBox()),
    );
    expect(frame?.width).toBeLessThanOrEqual(Number(pane?.width));
    await expect.poll(() => style(preview(page), 'h1', 'color')).toBe(WINE);
  }
});

test('the address leads to any page of the site and no further, and follows the frame', async () => {
  const site = await startSite();
  const page = await openDesign(site, '$brand: teal;\nh1 { color: $brand; }');
  const address = page.getByLabel(en.page['preview.address']);
  const enter = (text: string): Promise<void> => address.fill(text).then(() => address.press('Enter'));
  await variable(page, '$brand').fill('#8a2846');
  await preview(page).getByRole('link', { name: 'Find a walk' }).click();
  await expect.poll(() => address.inputValue()).toBe('/#walks');
  await preview(page).getByRole('link', { name: 'Admin' }).click();
  await expect.poll(() => address.inputValue()).toBe('/admin');
  await preview(page)
    .locator('html')
    .evaluate(() => history.pushState(null, '', '/admin?tab=2'));
  await expect.poll(() => address.inputValue()).toBe('/admin?tab=2');

  await enter(`${site.origin}/template`);
  await preview(page).getByText('Hello').waitFor();
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe(WINE);
  expect(await address.inputValue()).toBe('/template');

  const sameServer = site.origin.replace('127.0.0.1', 'localhost');
  for (const text of [sameServer, sameServer.replace('http:', ''), 'about:blank', 'http://']) {
    await enter(text);
    await expect.poll(() => description(address)).toContain(`Only pages of ${site.origin}`);
    expect(await page.locator('iframe').getAttribute('src')).toBe(`${site.origin}/template`);
  }
});

test('a draft that alters no CSS says so, and so does an edit that adds nothing to earlier ones', async () => {
  const page = await openDesign(
    await startSite(),
    '$brand: teal;\n$limit: 2px;\n@if $limit < 9px { h1 { color: $brand; } }',
  );
  await variable(page, '$limit').fill('3px');
  await page.getByText(en.page['preview.noEffect']).waitFor();

  await variable(page, '$brand').fill('#8a2846');
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe(WINE);
  await settled(page);
  const answered = page.waitForResponse('**/api/design/preview');
  await variable(page, '$brand').fill('(#8a2846)');
  await answered;
  await settled(page);
  expect(await page.getByText(/alters? no CSS/).count()).toBe(0);

  await variable(page, '$limit').fill('4px');
  await page.getByText(en.page['preview.noEffect.edit']).waitFor();
});

test('text that the draft takes below WCAG AA gets a hint, and text that was faint before gets none', async () => {
  const page = await openDesign(
    await startSite(),
    `$ink: #222222;
    h1, .lead { color: $ink; transition: color 60s; }
    .eyebrow { color: #eeeeee; }
    .card { background: linear-gradient(black, navy); color: $ink; }`,
  );
  const hints = page.getByText('WCAG AA');
  // This grey is enough for the large heading.
  await variable(page, '$ink').fill('#888888');
  await expect
    .poll(() => hints.allTextContents())
    .toEqual([
      '“Quiet routes, honest timings, and the b…”: #888888 on #ffffff has a contrast of 3.5:1. WCAG AA asks for 4.5:1.',
    ]);
  expect(await style(preview(page), 'h1', 'color')).toBe('rgb(136, 136, 136)');

  await variable(page, '$ink').fill('rgba(0, 0, 0, 0.2)');
  await hints.filter({ hasText: '#cccccc on #ffffff has a contrast of 1.6:1' }).waitFor();
  await variable(page, '$ink').fill('#767676');
  await hints.waitFor({ state: 'detached' });
});

test('without a frame, the hint comes from the tokens for text, links and background', async () => {
  const page = await openDesign(
    await startSite({ headers: { 'x-frame-options': 'DENY' } }),
    `$primary: #0000aa;\n$link-color: $primary;\n$body-color: #222222;\n$body-bg: #ffffff;
    body { color: $body-color; background: $body-bg; }\na { color: $link-color; }`,
  );
  await page.getByText(en.page['preview.forbidden']).waitFor();
  await variable(page, '$body-bg').fill('#333333');
  await page.getByText('#222222 on #333333 has a contrast of 1.2:1').waitFor();
  await button(page, 'Discard').click();
  await variable(page, '$primary').fill('#cccccc');
  await page.getByText('#cccccc on #ffffff has a contrast of 1.6:1').waitFor();
  expect(await page.getByText('WCAG AA').count()).toBe(1);
});
