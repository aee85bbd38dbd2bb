import fs from 'node:fs';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { describe, expect, test, vi } from 'vitest';
import { hosted } from '../support/design.ts';
import { createSite, MAIN } from '../support/site.ts';

const TAILWIND = {
  'scss/main.scss': '@use "part";\n@tailwind utilities;\n',
  'scss/_part.scss': '$brand: #123456 !default;\n.btn {\n  @apply font-bold;\n  color: $brand;\n}\n',
  'postcss.config.js': 'module.exports = { plugins: { tailwindcss: {} } };',
  'tailwind.config.js': 'module.exports = { content: ["./**/*.{html,css}"] };',
  'views/home.html': '<p class="underline">',
};
const WORKING = '.btn{font-weight:700}\n';

function siteWith(files) {
  const site = createSite(files);
  site.linkPackages();
  return site;
}

/** A config with one plugin, whose body has `root` and `result`. */
const configWith = (body) =>
  `module.exports = { plugins: [{ postcssPlugin: 'mine', async Once(root, { result }) { ${body} } }] };`;
const statusOf = async (theme) => (await theme.status())[0];

/** Writes a file, and expects that to make the pair stale, and one check to make it fresh. */
async function edit(site, theme, file, content) {
  site.write(file, content);
  expect((await statusOf(theme)).state).toBe('stale');
  await theme.compile();
  expect(await statusOf(theme)).toMatchObject({ state: 'fresh' });
  return site.read();
}

test('Tailwind follows its templates and its config, in a theme that is not the working folder', async () => {
  const site = siteWith(TAILWIND);
  const theme = await site.built({ postcss: true });
  expect(site.read()).toBe('.btn{font-weight:700;color:#123456}.underline{text-decoration-line:underline}\n');
  expect(await statusOf(theme)).toMatchObject({ state: 'fresh', warnings: [] });

  // The glob covers our own output, which must not keep the old class alive.
  expect(await edit(site, theme, 'views/home.html', '<p class="italic">')).not.toContain('underline');
  expect(await edit(site, theme, 'views/new/post.html', '<p class="text-ink flex">')).toContain('.flex{');
  const config = 'export default { content: ["./views/**/*.html"], theme: { colors: { ink: "navy" } } };';
  expect(await edit(site, theme, 'tailwind.config.js', config)).toContain('.text-ink{');
  site.write('views/notes.txt', 'hidden');
  expect((await statusOf(theme)).state).toBe('fresh');
});

test('PurgeCSS, which reports nothing, follows its templates too', async () => {
  const site = siteWith({
    'scss/main.scss': '.a { top: 0 } .b { top: 1px } .c { top: 2px }\n/* purgecss ignore */\n.kept { top: 3px }',
    'postcss.config.mjs': `import purge from '@fullhuman/postcss-purgecss'; import content from './globs.mjs';
      export default { plugins: [purge({ content })] };`,
    'globs.mjs': 'export default ["./**/*.html"];',
    'home.html': '<p class="a">',
  });
  const theme = await site.built({ postcss: true });
  expect(site.read()).toBe('.a{top:0}.kept{top:3px}\n');
  expect((await statusOf(theme)).state).toBe('fresh');
  expect(await edit(site, theme, 'home.html', '<p class="b">')).toBe('.b{top:1px}.kept{top:3px}\n');
  expect(await edit(site, theme, 'new/post.html', '<p class="c">')).toContain('.c{');
  expect(await edit(site, theme, 'globs.mjs', 'export default ["home.html"];')).not.toContain('.c{');
});

test('tokens, previews, saves and looks go through PostCSS', async () => {
  const { site, app, theme, call, idOf, set } = await hosted('', TAILWIND, { postcss: true });
  site.linkPackages();
  await theme.compile();
  const id = await idOf('$brand');
  const preview = await call('POST', 'design/preview', { changes: { overrides: { [id]: 'teal' } } });
  expect(preview.json().previews[0].css).toContain('font-weight:700;color:teal}.underline{');
  expect(await set('$brand', 'teal')).toContain('font-weight:700;color:teal}.underline{');

  await theme.saveLook('sale', { changes: { overrides: { [id]: 'red' } } });
  site.write('views/home.html', '<p class="italic">');
  await theme.compile();
  const lookCss = async () => (await app.inject(theme.styleUrl(MAIN.cssPath, { look: 'sale' }))).body;
  await expect.poll(lookCss).toBe('.btn{font-weight:700;color:red}.italic{font-style:italic}\n');
});

test('Watch notices a new template in a reported folder', async () => {
  const site = siteWith({
    'scss/main.scss': 'a { top: 0 }',
    'views/a.html': '',
    'build/postcss.cjs': configWith(`
      result.messages.push({ type: 'dir-dependency', dir: 'views', glob: '*.html' });
      for (const name of require('fs').readdirSync('views')) root.append(name + '{top:0}');`),
  });
  vi.stubEnv('TSCSSCOMPILER_POSTCSS', 'build/postcss.cjs');
  await site.built({ watch: true });
  site.write('views/b.html', 'new');
  await expect.poll(() => site.read()).toContain('b.html{');
});

test('the source map leads through PostCSS to the partial', async () => {
  const site = siteWith({ ...TAILWIND, 'scss/main.scss': '@tailwind base;\n@import "part";\n' });
  const { css, sourceMap } = await site.compiler({ postcss: true, sourceMap: 'file' }).compileFile('scss/main.scss');
  const before = css.slice(0, css.indexOf('color: #123456')).split('\n');
  const origin = originalPositionFor(new TraceMap(sourceMap), { line: before.length, column: before.at(-1).length });
  expect(before.length).toBeGreaterThan(100);
  expect(origin).toMatchObject({ source: expect.stringContaining('_part.scss'), line: 4, column: 2 });
  expect(JSON.stringify(sourceMap)).not.toContain(site.dir);
});

test('a failing plugin keeps the last good CSS, and says what happened', async () => {
  const site = siteWith({ ...TAILWIND, 'scss/main.scss': 'a {\n  top: 0;\n}', 'postcss.config.js': configWith('') });
  const theme = await site.built({ postcss: true, timeoutMs: 4000 });
  for (const [config, error] of [
    [configWith('throw root.first.first.error("no")'), { code: 'POSTCSS_FAILED', message: /mine: no$/ }],
    [configWith('for (;;);'), { code: 'POSTCSS_TIMEOUT', message: /4000 ms/ }],
    [configWith('process.exit(3)'), { code: 'POSTCSS_CRASHED', message: /exit 3/ }],
    ['module.exports = { plugins: { absent: {} } };', { code: 'POSTCSS_CONFIG_FAILED', message: /'absent'\)/ }],
    [null, { code: 'POSTCSS_NOT_FOUND', message: /postcss.config.js/ }],
  ]) {
    if (config) site.write('postcss.config.js', config);
    else site.remove('postcss.config.js');
    await theme.compile();
    expect(await statusOf(theme)).toMatchObject({
      state: 'failed',
      error: { code: error.code, message: expect.stringMatching(error.message) },
    });
    expect(site.read()).toBe('a{top:0}\n');
  }
  site.write('.postcssrc.cjs', configWith('root.append("b{top:0}")'));
  await theme.compile();
  expect(site.read()).toBe('a{top:0}b{top:0}\n');
});

test('closing does not wait for a plugin that hangs', async () => {
  const site = siteWith({
    ...TAILWIND,
    'postcss.config.js': configWith('require("fs").writeFileSync("hangs", ""); for (;;);'),
  });
  const compiler = site.compiler({ postcss: true, timeoutMs: 600_000 });
  const refusal = compiler.compileFile(MAIN.scssPath).catch((error) => error);
  await expect.poll(() => site.exists('hangs')).toBe(true);
  await compiler.close();
  expect(await refusal).toMatchObject({ code: 'CLOSED' });
});

describe('without the option', () => {
  test.each([
    ['@tailwind base;', '@tailwind'],
    ['a { @apply flex; }', '@apply'],
    ['@screen md { a { top: 0 } }', '@screen'],
    ['a { color: theme("colors.red") }', 'theme()'],
    ['@import url("x.css"); @media screen and (color) { a { top: 0 } }', undefined],
    [
      'a { content: "@apply theme(x)"; top: my-theme(1); @apply --mixin; } /* @tailwind */ .a\\@screen { top: 0 }',
      undefined,
    ],
  ])('%s needs PostCSS for %s', async (scss, directive) => {
    const { warnings } = await createSite().compiler().compileString(scss);
    expect(warnings.find(({ code }) => code === 'NEEDS_POSTCSS')?.params.directive).toBe(directive);
  });

  test('set-up says how to turn it on, and no compile replaces the working CSS', async () => {
    const site = siteWith({
      ...TAILWIND,
      [MAIN.scssPath]: '@tailwind utilities;',
      'scss/_part.scss': '',
      [MAIN.cssPath]: WORKING,
    });
    const theme = await site.open();
    const { pairs, problems } = await theme.suggest();
    expect(pairs).toMatchObject([{ ...MAIN, recommended: false }]);
    expect(problems).toMatchObject([
      { code: 'NEEDS_POSTCSS', file: MAIN.scssPath, advice: { message: expect.stringContaining('postcss: true') } },
    ]);
    await theme.setPairs([MAIN]);
    await theme.compile({ force: true });
    expect(await statusOf(theme)).toMatchObject({
      state: 'failed',
      error: { code: 'WORKING_CSS_KEPT' },
      warnings: [{ code: 'NEEDS_POSTCSS' }],
    });
    expect(site.read()).toBe(WORKING);

    const turnedOn = await site.open({ postcss: true });
    expect(await turnedOn.suggest()).toMatchObject({ pairs: [{ recommended: true }], problems: [] });
    await turnedOn.compile();
    fs.rmSync(site.at(MAIN.cssPath));
    await theme.compile();
    expect(site.read()).toContain('.underline{');
  });

  test('with no CSS to lose, it is a warning', async () => {
    const theme = await siteWith(TAILWIND).built();
    expect(await statusOf(theme)).toMatchObject({ state: 'fresh', warnings: [{ code: 'NEEDS_POSTCSS' }] });
  });
});
