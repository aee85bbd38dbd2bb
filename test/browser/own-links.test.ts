// The main job on a theme that brings its own HTML, which the host serves as static files.
import fastifyStatic from '@fastify/static';
import { expect, test } from 'vitest';
import { createSite, page as html } from '../support/site.ts';
import { expectAccessible } from './checks.ts';
import { announced, button, openAdmin, pair } from './page.ts';
import { TOKEN } from './site.ts';

const KEPT = 'p { color: teal; background: url(../img/dot.svg) }\n';
const DELETED = 'h1 { display: none }\n';
const link = (href) => `<link rel="stylesheet" href="${href}">`;

/** Serves the theme's folder `root`, whose stylesheet is `css/main.css` below `assets`, with the pairs of set-up. */
async function start({ root = '.', assets = '.', index = false, head = link(`${assets}/css/main.css`), ...options }) {
  const site = createSite({
    'scss/main.scss': '@use "part";\n',
    'scss/_part.scss': KEPT + DELETED,
    [`${root}/${assets}/css/main.css`]: KEPT + DELETED,
    [`${root}/${assets}/img/dot.svg`]: '<svg xmlns="http://www.w3.org/2000/svg"/>',
    [`${root}/about.html`]: html(head, '<h1>Title</h1><p>Text</p>'),
  });
  const after = (host) => host.register(fastifyStatic, { root: site.at(root), index });
  const app = await site.host({ adminToken: TOKEN, stored: null, after, ...options });
  await app.themeScss.setPairs((await app.themeScss.suggest()).pairs.filter(({ recommended }) => recommended));
  await app.themeScss.compile();
  return { ...site, theme: app.themeScss, origin: await app.listen({ host: '127.0.0.1', port: 0 }) };
}

test.each([{ assets: 'assets' }, { root: 'dist' }])(
  'with %o, a deleted rule is gone after an admin page, and the stylesheet loads once',
  async (layout) => {
    const site = await start(layout);
    const page = await openAdmin(site);
    await pair(page, 1).getByText('Not seen on a page').waitFor();
    await page.goto(`${site.origin}/about.html`);
    expect(await page.locator('h1').isVisible()).toBe(false);

    site.write('scss/_part.scss', KEPT);
    await page.goto(`${site.origin}/admin/scss`);
    await pair(page, 1).getByText('Loads on /about.html').waitFor();
    await pair(page, 1).getByText('Up to date').waitFor();
    const image = page.waitForResponse(/dot\.svg/);
    await page.goto(`${site.origin}/about.html`);
    expect(await page.locator('h1').isVisible()).toBe(true);
    const [{ url }] = await site.theme.status();
    expect(await page.evaluate(() => [...document.styleSheets].map(({ href }) => href))).toEqual([site.origin + url]);
    expect((await image).status()).toBeLessThan(400);
  },
);

test('a stylesheet that was seen on / loads on the front page', async () => {
  const site = await start({ root: 'dist', index: 'about.html' });
  const page = await openAdmin(site);
  await fetch(`${site.origin}/`);
  await page.reload();
  await pair(page, 1).getByText('Loads on the front page').waitFor();
  expect(await site.theme.status()).toMatchObject([{ seenOn: '/' }]);
});

test('a link that may be doubled is settled with one click, either way', async () => {
  const site = await start({ head: link('/old/css/main.css') + link('/shop/css/main.css') });
  const page = await openAdmin(site);
  await fetch(`${site.origin}/about.html`);
  await page.reload();
  await pair(page, 1).getByText('links /old/css/main.css').waitFor();
  await expectAccessible(page);

  await button(page, 'It is this stylesheet').first().click();
  await announced(page, 'status', 'Pages that link /old/css/main.css now get this stylesheet in its place.');
  await button(page, 'It is another file').click();
  await announced(page, 'status', '/shop/css/main.css is left alone, with no more warnings.');
  expect(await site.theme.status()).toMatchObject([{ linkedAs: ['/old/css/main.css'], warnings: [] }]);

  await pair(page, 1).locator('summary', { hasText: '/old/css/main.css' }).click();
  await page.getByLabel('Also linked as').fill('/a.css, /b.css');
  await page.getByLabel('Also linked as').press('Enter');
  await expect.poll(async () => (await site.theme.status())[0].linkedAs).toEqual(['/a.css', '/b.css']);
});
