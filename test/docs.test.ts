import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { CLI } from './support/cli.ts';
import { createSite, MAIN, PROJECT } from './support/site.ts';

/** What the examples take for granted. */
const FILES = {
  'scss/main.scss': '@use "menu";',
  'scss/_menu.scss': '$primary: teal; .menu { color: $primary }',
  'tokens.json': '{ "layer": 10 }',
  '../package.json': '{ "type": "module" }',
};
const PAGES = ['README.md', ...fs.readdirSync(path.join(PROJECT, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md'),
);

const read = (page) => fs.readFileSync(path.join(PROJECT, page), 'utf8');

/** A block that starts with a file's name is that file, for the page's other blocks. Those that install or serve are left out. */
const examples = PAGES.flatMap((page) => {
  // Its blocks are the steps of one recipe, which servers/recipe.test.ts follows.
  if (page === 'docs/deployment.md') return [];
  const text = read(page);
  const blocks = Array.from(text.matchAll(/^```(js|sh|html)\n(.*?)^```/gms), ({ 1: language, 2: code, index }) => ({
    place: `${page}:${text.slice(0, index).split('\n').length}`,
    file: /^(?:\/\/|<!--) ([\w/.]+\.(?:js|html))\b/.exec(code)?.[1],
    language,
    code,
  }));
  const files = Object.fromEntries(blocks.flatMap(({ file, code }) => (file ? [[`../${file}`, code]] : [])));
  return blocks
    .filter(({ file, code }) => !file && !/^npm |theme-scss serve/m.test(code))
    .map((block) => ({ ...block, files }));
});

test.each(examples)('the example at $place runs, and prints what it says', async ({ language, code, files }) => {
  const site = createSite({ ...FILES, ...files });
  site.link('../node_modules/theme-scss', PROJECT);
  for (const name of ['fastify', 'express', 'koa', 'hono'])
    site.link(`../node_modules/${name}`, path.join(PROJECT, 'node_modules', name));
  await (await site.open({ dataDir: site.at('../.theme-scss') })).setPairs([MAIN]);
  const [command, ...args] =
    language === 'js'
      ? [process.execPath, '--input-type=module', '-e', code]
      : ['sh', '-ec', code.replaceAll('npx theme-scss', `"${process.execPath}" "${CLI}"`)];
  const env = { ...process.env, ...(language === 'sh' && { TSCSSCOMPILER_THEME_DIR: 'theme' }) };
  const { stdout, stderr } = await promisify(execFile)(command, args, { cwd: site.dir, env });
  const promised = Array.from(code.matchAll(/(?:\/\/|#) → (.*)/g), ([, line]) => `${line}\n`).join('');
  expect({ stdout: promised && stdout, stderr }).toEqual({ stdout: promised, stderr: '' });
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const links = Array.from(read(page).matchAll(/(?:\]\(|src=")([^)"#]*)(?:#([\w-]+))?[)"]/g));
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? path.join(path.dirname(page), file) : page;
    if (!anchor) return !fs.existsSync(path.join(PROJECT, target));
    const headings = Array.from(read(target).matchAll(/^#+ (.*)/gm), ([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
    return !headings.includes(anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
