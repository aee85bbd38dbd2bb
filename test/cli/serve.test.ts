import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { CLI, startNode } from '../support/cli.ts';
import { createSite, hrefsIn, page, SIMPLE } from '../support/site.ts';

const TOKEN = 'a-token-for-the-serve-tests';
const link = (href: string): string => `<link rel="stylesheet" href="${href}">`;

async function serve(files: Record<string, string>, cssPath = 'css/main.css', env = {}) {
  const site = createSite({ ...SIMPLE, ...files });
  const { output } = startNode([CLI, 'serve', 'theme', '--port', '0'], {
    cwd: site.dir,
    env: { TSCSSCOMPILER_PAIRS: `scss/main.scss:${cssPath}`, TSCSSCOMPILER_ADMIN_TOKEN: TOKEN, ...env },
  });
  await expect.poll(() => output.stdout, { timeout: 30_000 }).toContain('Admin page: ');
  const { origin } = new URL(/http\S+/.exec(output.stdout)?.[0] ?? '');
  const admin = (url: string) => fetch(origin + url, { headers: { authorization: `Bearer ${TOKEN}` } });
  const visitor = (url: string) => fetch(origin + url, { redirect: 'manual' });
  return { site, output, origin, admin, visitor };
}

test.each([
  ['index.html', 'css/main.css', 'css/main.css'],
  ['dist/index.html', 'dist/css/main.css', '/css/main.css?v=2'],
  ['demo/start.html', 'css/main.css', '../css/main.css'],
])('%s is the front page, with one fresh link to %s', async (front, cssPath, href) => {
  const { site, output, origin, admin } = await serve({ [front]: page(link(href)) }, cssPath);
  await expect.poll(() => output.stdout).toContain(`Site, once signed in: ${origin}/`);
  fs.writeFileSync(path.join(site.themeDir, 'scss/_part.scss'), 'a { color: blue }');
  const response = await admin('/');
  expect(response.headers.get('cache-control')).toBe('private, no-store');
  const hrefs = hrefsIn(await response.text());
  expect(hrefs).toEqual([expect.stringContaining(`/theme/${cssPath}?`)]);
  expect(await (await admin(hrefs[0])).text()).toContain('blue');
});

test('an admin gets what pages load, also from the parent, and a visitor gets none of it', async () => {
  const shown = ['dist/js/app.js', 'dist/a b.html', 'vendor/kit.js'];
  const hidden = ['.hidden/a.js', 'data/a.json', 'index.php', 'package.json', 'server.js'];
  const { site, admin, visitor } = await serve(
    {
      ...Object.fromEntries([...shown, ...hidden, '../outside.js'].map((file) => [file, 'text'])),
      '../parent/dist/index.html': page(),
      'index.html': page('{% include "head" %}'),
    },
    'css/main.css',
    { TSCSSCOMPILER_PARENT_THEME_DIR: 'parent', TSCSSCOMPILER_DATA_DIR: 'theme/data' },
  );
  fs.symlinkSync('../outside.js', path.join(site.themeDir, 'link.js'));
  expect((await admin('/')).url).toMatch(/\/dist\/index\.html$/);
  for (const file of [...shown, 'js/app.js', 'dist', 'dist/']) {
    const { status, headers } = await admin(`/${file}`);
    expect([file, status, headers.get('cache-control')]).toEqual([file, 200, 'private, no-store']);
    expect((await visitor(`/${file}`)).status).toBe(404);
  }
  for (const file of [...hidden, 'link.js', '..%2Foutside.js', 'scss/main.scss']) {
    expect([file, (await admin(`/${file}`)).status]).toEqual([file, 404]);
  }
  expect((await visitor('/')).headers.get('location')).toBe('/admin/scss');
});

test('a theme without pages has no site', async () => {
  const { output, admin } = await serve({ 'js/app.js': 'text', 'parts/index.html': '<p>A fragment</p>' });
  expect((await admin('/')).url).toMatch(/\/admin\/scss$/);
  expect((await admin('/js/app.js')).status).toBe(404);
  expect(output.stdout).not.toContain('Site');
});
