import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, startNode } from '../support/cli.ts';
import { createSite, page } from '../support/site.ts';
import { goTo, openAdmin, preview, style, variable } from './page.ts';
import { TOKEN } from './site.ts';

test('a static template has its scripts, the preview and live reload', async () => {
  const site = createSite({
    'scss/main.scss': '$brand: teal !default;\np { color: $brand }',
    'dist/index.html': page('<link rel="stylesheet" href="css/main.css">', '<p></p><script src="/app.js"></script>'),
    'dist/app.js': 'document.querySelector("p").append("From a script");',
  });
  const { output } = startNode([CLI, 'serve', 'theme', '--port', '0'], {
    cwd: site.dir,
    env: {
      TSCSSCOMPILER_PAIRS: 'scss/main.scss:dist/css/main.css',
      TSCSSCOMPILER_ADMIN_TOKEN: TOKEN,
      TSCSSCOMPILER_WATCH: 'true',
    },
  });
  await expect.poll(() => output.stdout, { timeout: 30_000 }).toContain('Site');
  const { origin } = new URL(/http\S+/.exec(output.stdout)?.[0] ?? '');
  const admin = await goTo(await openAdmin({ origin }), 'Design');
  await variable(admin, '$brand').fill('#8a2846');
  await expect.poll(() => style(preview(admin), 'p', 'color')).toBe('rgb(138, 40, 70)');

  const tab = await admin.context().newPage();
  await tab.goto(origin);
  await tab.getByText('From a script').waitFor();
  await writeFile(join(site.themeDir, 'scss/main.scss'), 'p { color: blue }');
  await expect.poll(() => style(tab, 'p', 'color')).toBe('rgb(0, 0, 255)');
});
