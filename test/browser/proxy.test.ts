import { expect, test } from 'vitest';
import { CLI, startNode } from '../support/cli.ts';
import { startUpstream } from '../support/proxy.ts';
import { createSite, page } from '../support/site.ts';
import { en } from '../support/texts.ts';
import { violations } from './checks.ts';
import { announced, button, goTo, newPage, openAdmin, preview, style, variable } from './page.ts';
import { TOKEN } from './site.ts';

const [TEAL, NAVY] = ['rgb(0, 128, 128)', 'rgb(0, 0, 128)'];

test('behind the proxy a site with a CSP has the preview, Pick, a look, its share link and live reload', async () => {
  const upstream = await startUpstream((_, response) => {
    response.writeHead(200, {
      'content-type': 'text/html',
      'content-security-policy': "default-src 'self'",
      'x-frame-options': 'SAMEORIGIN',
    });
    response.end(page('<link rel="stylesheet" href="/themes/theme/css/main.css?v=1">', '<h1>A site</h1>'));
  });
  const site = createSite({
    'scss/main.scss': '$brand: teal !default;\nh1 { color: $brand }',
    '../theme-scss.config.mjs': `export default { proxy: '${upstream.origin}', watch: true };`,
  });
  const { output } = startNode([CLI, 'serve', 'theme', '--port', '0'], {
    cwd: site.dir,
    env: { TSCSSCOMPILER_PAIRS: 'scss/main.scss:css/main.css', TSCSSCOMPILER_ADMIN_TOKEN: TOKEN },
  });
  await expect.poll(() => output.stdout, { timeout: 30_000 }).toContain('Site');
  const { origin } = new URL(/http\S+/.exec(output.stdout)?.[0] ?? '');
  const admin = await goTo(
    await openAdmin({ origin }, { permissions: ['clipboard-read', 'clipboard-write'] }),
    'Design',
  );
  await expect.poll(() => style(preview(admin), 'h1', 'color')).toBe(TEAL);

  await button(admin, 'Pick').and(admin.locator(':not([aria-disabled])')).press('Enter');
  await admin.getByText(en.page['pick.help']).waitFor();
  for (const key of ['ArrowDown', 'Enter']) await admin.keyboard.press(key);
  await expect.poll(() => admin.locator('#tscss-picked label code').allTextContents()).toEqual(['$brand']);
  await variable(admin, '$brand').first().fill('navy');
  await expect.poll(() => style(preview(admin), 'h1', 'color')).toBe(NAVY);

  await button(admin, 'Save as a look').press('Enter');
  await admin.keyboard.type('Winter\n');
  await announced(admin, 'status', 'Saved the look');
  await admin.getByRole('radio', { name: 'Looks' }).check();
  await admin.getByRole('region', { name: 'Winter' }).getByRole('button', { name: 'Share' }).press('Enter');
  await button(admin, 'Create a link').click();
  await button(admin, 'Copy the link').click();
  await announced(admin, 'status', 'The link is copied.');
  const client = await newPage({ origin });
  await client.goto(origin);
  expect(await style(client, 'h1', 'color')).toBe(TEAL);
  await client.goto(await admin.evaluate(() => navigator.clipboard.readText()));
  expect(await style(client, 'h1', 'color')).toBe(NAVY);

  const tab = await admin.context().newPage();
  await tab.goto(origin);
  site.write('scss/main.scss', '$brand: blue !default;\nh1 { color: $brand }');
  await expect.poll(() => style(tab, 'h1', 'color')).toBe('rgb(0, 0, 255)');
  expect(upstream.seen.flatMap(({ headers }) => headers.cookie ?? [])).toEqual([]);
});

test('with --auth-path, someone of a lower role is told why they cannot get in', async () => {
  const upstream = await startUpstream(({ headers }, response) => response.writeHead(headers.cookie ? 403 : 401).end());
  const flags = ['--port', '0', '--proxy', upstream.origin, '--auth-path', '/admin/settings'];
  const { output } = startNode([CLI, 'serve', 'theme', ...flags], { cwd: createSite().dir });
  await expect.poll(() => output.stdout, { timeout: 30_000 }).toContain('Site');
  const { origin } = new URL(/http\S+/.exec(output.stdout)?.[0] ?? '');
  const editor = await newPage({ origin }, { viewport: { width: 360, height: 640 } });
  await editor.context().addCookies([{ name: 'session', value: 'editor', url: origin }]);
  await editor.goto(`${origin}/admin/scss`);
  await editor.getByRole('heading', { name: en.page['signedOut.roleTitle'] }).waitFor();
  expect(await editor.getByRole('link', { name: en.page['signIn.submit'] }).getAttribute('href')).toBe('/admin/');
  expect(await violations(editor)).toEqual([]);
});
