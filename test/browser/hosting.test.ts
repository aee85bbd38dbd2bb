import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { en } from '../support/texts.ts';
import { announced, button, goTo, openAdmin, preview, style } from './page.ts';
import { publishColour, startSite } from './site.ts';

async function startProxy(target: string, prefix: string): Promise<{ origin: string }> {
  const proxy = createServer((incoming, outgoing) => {
    const { url = '', method, headers } = incoming;
    if (!url.startsWith(`${prefix}/`)) return outgoing.writeHead(404).end();
    const forwarded = request(target + url.slice(prefix.length), { method, headers }, (answer) => {
      answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers));
    });
    incoming.pipe(forwarded).on('error', () => outgoing.destroy());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}` };
}

function looks(page: Page): Promise<string[]> {
  return page.locator('header, header *, main, main *').evaluateAll((elements) =>
    elements.map((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      const { color, backgroundColor, font } = getComputedStyle(element);
      return [element.tagName, x, y, width, height, color, backgroundColor, font].join(' ');
    }),
  );
}

test('sign-in, page, preview and live reload work behind a proxy on a sub-path', async () => {
  const site = await startSite({ options: { basePath: '/cms', watch: true } });
  await publishColour(site, 'blue');
  const proxy = await startProxy(site.origin, '/cms');
  const page = await openAdmin({ origin: proxy.origin, basePath: '/cms' });
  await button(page, 'Compile now').click();
  await announced(page, 'status', 'Compiled: 0 changed, 2 unchanged.');
  await goTo(page, 'Design');
  await expect.poll(() => style(preview(page), 'h1', 'color')).toBe('rgb(0, 0, 255)');
  expect(await page.getByLabel(en.page['preview.address']).inputValue()).toBe('/cms/');

  await page.getByRole('radio', { name: 'Custom SCSS' }).check();
  await page.locator('.cm-editor').waitFor();
  await page.goto(`${proxy.origin}/cms/`);
  await site.write('scss/_menu.scss', 'h1 { color: red; }');
  await expect.poll(() => style(page, 'h1', 'color')).toBe('rgb(255, 0, 0)');
});

test('Bootstrap as the theme’s admin stylesheet does not change the page’s looks', async () => {
  const site = await startSite();
  await site.write('scss/admin.scss', '@use "bootstrap/scss/bootstrap";');
  await site.theme.compile();
  const page = await openAdmin(site, { colorScheme: 'dark' });
  const hasBootstrap = (): Promise<boolean> =>
    page.evaluate(() => getComputedStyle(document.body).getPropertyValue('--bs-blue') !== '');
  expect(await hasBootstrap()).toBe(true);
  const withBootstrap = await looks(page);

  await page.locator('link[href*="admin.css"]').evaluate((link) => link.remove());
  expect(await hasBootstrap()).toBe(false);
  expect(withBootstrap).toEqual(await looks(page));
});

test('the page starts with one script, under 60 kB gzipped and without the server’s texts', async () => {
  const assets = new URL('../../dist/admin/assets/', import.meta.url);
  const names = (await readFile(new URL('../index.html', assets), 'utf8')).match(/[\w-]+\.js\b/g) ?? [];
  expect(names).toHaveLength(1);
  const script = await readFile(new URL(String(names[0]), assets), 'utf8');
  expect(gzipSync(script).length).toBeLessThan(60_000);
  expect(script).not.toContain(en.server.DATABASE_BUSY);
});

test('the live script is a few kB, and stands alone', async () => {
  const script = await readFile(new URL('../../dist/admin/live.js', import.meta.url), 'utf8');
  expect(gzipSync(script).length).toBeLessThan(4000);
  expect(script).not.toMatch(/\bimport\s*[{("'`*]/);
  expect(script).not.toContain(en.page['pairs.hint']);
});
