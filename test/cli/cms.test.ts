import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.ts';
import { startProxy, TOKEN } from '../support/proxy.ts';
import { createSite, SIMPLE } from '../support/site.ts';

const GHOST = { 'index.hbs': 'a', 'post.hbs': 'b', 'package.json': '{}' };
const WORDPRESS = { 'style.css': '/* Theme Name: Pier */', 'index.php': '<?php' };

/** Runs the lines that `init` has printed in a shell, and returns the variables and arguments that `npx` gets. */
function paste(stdout) {
  const npx = `npx() { printf '%s\\n' "$TSCSSCOMPILER_ADMIN_PREFIX" "$TSCSSCOMPILER_DATA_DIR" "$@"; }`;
  const script = [npx, ...(stdout.match(/^ {2}(mkdir|TSCSS).*/gm) ?? [])].join('\n');
  const [adminPrefix, dataDir, ...args] = execFileSync('bash', ['-c', script], { encoding: 'utf8' }).trim().split('\n');
  return { adminPrefix, dataDir, args };
}

test.each([
  ['Ghost', GHOST, '.', '/ghost', '/ghost/api/admin/custom_theme_settings/'],
  ['WordPress', WORDPRESS, '../../..', '/wp-admin', '/wp-admin/options-media.php'],
])('init prints the command for a %s theme, with the data out of its reach', async (_, files, cwd, prefix, auth) => {
  const site = createSite({ ...SIMPLE, ...files }, `www/${cwd === '.' ? '' : 'wp-'}content/themes/it's mine`);
  const env = { XDG_DATA_HOME: path.join(site.dir, 'home') };
  const init = () => cli(['init', site.themeDir, '--yes'], { cwd: site.at(cwd), env });
  const { adminPrefix, dataDir, args } = paste((await init()).stdout);
  expect([adminPrefix, ...args]).toEqual([
    ...[prefix, 'theme-scss', 'serve', site.themeDir],
    ...['--proxy', expect.stringMatching(/^http:/), '--auth-path', auth],
  ]);
  expect([dataDir.startsWith(env.XDG_DATA_HOME), site.exists(`${cwd}/.theme-scss`)]).toEqual([true, false]);
  const status = await cli(['status', site.themeDir], { cwd: site.dir, env: { TSCSSCOMPILER_DATA_DIR: dataDir } });
  expect(status.status).toBe(0);

  // Data that is in reach already is moved by a line before the command.
  fs.renameSync(dataDir, site.at(`${cwd}/.theme-scss`));
  const again = (await init()).stdout;
  expect([again.includes('has pairs already'), paste(again).dataDir]).toEqual([true, dataDir]);
  expect([fs.existsSync(dataDir), site.exists(`${cwd}/.theme-scss`)]).toEqual([true, false]);
});

test('a data folder outside the theme stays, and another Handlebars theme gets no command', async () => {
  const [ghost, other] = [createSite({ ...SIMPLE, ...GHOST }), createSite({ ...SIMPLE, 'index.hbs': 'a' })];
  const init = async (site) => (await cli(['init', 'theme'], { cwd: site.dir })).stdout;
  expect(paste(await init(ghost)).dataDir).toBe(path.join(ghost.dir, '.theme-scss'));
  expect(await init(other)).toMatch(/^(?!.*--proxy)Recommended/s);
});

test('init turns added links off for a CMS’s theme, whose sign-in page must stay as it is', async () => {
  const stored = async (files) => {
    const { dir: cwd } = createSite({ ...SIMPLE, ...files });
    await cli(['init', 'theme', '--yes'], { cwd });
    return JSON.parse((await cli(['export', '--theme-dir', 'theme'], { cwd })).stdout).settings.autoEnqueue;
  };
  expect(await Promise.all([stored(WORDPRESS), stored({})])).toEqual([false, true]);
});

test('the page’s set-up proposes that behind the proxy, and not in a host that has pages of its own', async () => {
  const { app } = await startProxy(() => {}, { files: GHOST });
  const host = await createSite({ ...SIMPLE, ...GHOST }).host({ adminToken: TOKEN });
  const request = { url: '/admin/scss/api/suggest', headers: { authorization: `Bearer ${TOKEN}` } };
  expect((await app.inject(request)).json().settings).toEqual({ autoEnqueue: false });
  expect((await host.inject(request)).json().settings).toEqual({});
});
