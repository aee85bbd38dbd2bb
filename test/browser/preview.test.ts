import { expect, test } from 'vitest';
import en from '../../locales/en.json' with { type: 'json' };
import { announced, button, goTo, newPage, openAdmin, pair, preview, style, variable } from './page.ts';
import { addVariables, nonceOnly, startSite } from './site.ts';

const [GREEN, WINE, TEAL] = ['rgb(23, 99, 90)', 'rgb(138, 40, 70)', 'rgb(0, 128, 128)'];

test('$primary is previewed for the admin alone, then published, then taken back', async () => {
  const site = await startSite({ bootstrap: true });
  const visitor = await newPage(site);
  const seenByVisitor = async (): Promise<string | undefined> => {
    await visitor.goto(site.origin);
    return style(visitor, '.btn-primary', 'background-color');
  };
  const published = await site.read('css/main.css');
  const admin = await goTo(await openAdmin(site), 'Variables');

  await variable(admin, '$primary').fill('#8a2846');
  await expect.poll(() => style(preview(admin), '.btn-primary', 'background-color')).toBe(WINE);
  expect(await seenByVisitor()).toBe(GREEN);
  expect(await site.read('css/main.css')).toBe(published);
  expect(await site.theme.styleUrl('css/main.css')).toContain('ver=1.0.0');

  await button(admin, 'Save and publish').click();
  await announced(admin, 'status', 'Variables saved and published.');
  expect(await seenByVisitor()).toBe(WINE);

  await goTo(admin, 'History');
  await button(admin, 'Compare 1.0.1').click();
  await admin.getByText('--bs-primary: #8a2846').waitFor();
  await button(admin, 'Restore 1.0.0').click();
  await announced(admin, 'status', 'Restored 1.0.0 and published it as 1.0.2.');
  expect(await seenByVisitor()).toBe(GREEN);
  await goTo(admin, 'Overview');
  expect(await pair(admin, 1).textContent()).toContain('Held');
});

test('under a strict CSP the draft keeps its images, follows links, and goes with Discard', async () => {
  const site = await startSite({ headers: { 'content-security-policy': "default-src 'self'" } });
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Variables');
  const frame = preview(page);
  await variable(page, '$brand').fill('#8a2846');
  await variable(page, '$desk-color').fill('#8a2846');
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
  const page = await goTo(await openAdmin(site), 'Variables');
  await variable(page, '$brand').fill('#8a2846');
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe(WINE);
});

test.each([
  { host: 'forbids framing', setup: { headers: { 'x-frame-options': 'DENY' } }, says: en.page['preview.forbidden'] },
  { host: 'links no pair', setup: { options: { autoEnqueue: false } }, says: en.page['preview.unlinked'] },
])('if the host $host, the page says so and shows the CSS diff', async ({ setup, says }) => {
  const site = await startSite(setup);
  await addVariables(site);
  const page = await goTo(await openAdmin(site), 'Variables');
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
  await goTo(page, 'Variables');
  await variable(page, '$brand').fill('#8a2846');
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe(WINE);
  expect(await preview(page).locator('style').count()).toBe(1);
  expect(await style(preview(page), '.brand', 'background-image')).toBe(`url("${site.origin}/theme/images/mark.svg")`);
});
