import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { fileLoader, jsonManifest } from '../../src/compiler/index.ts';
import { countRuns, createSite, SIMPLE } from '../support/site.ts';

const FILES = { ...SIMPLE, 'scss/other.scss': 'b { c: url(x.png) }', 'scss/x.png': 'x' };
const ENTRIES = { 'scss/main.scss': 'css/main.css', 'scss/other.scss': 'other.css' };
const HASHED = { publicDir: '../public', fileName: '[name].[hash]' };

test('files are named by their content, and the manifest lists them', async () => {
  const site = createSite(FILES);
  const compiler = site.compiler({ sourceMap: 'file', plugins: [fileLoader({ limit: 0 }), jsonManifest()] });
  const [main, other] = await compiler.build(ENTRIES, { ...HASHED, hashMethod: 'md5' });
  const md5 = (text) => createHash('md5').update(text).digest('hex').slice(0, 12);
  const [css, image] = [`css/main.${md5('a {\n  color: red;\n}\n')}.css`, `assets/x.${md5('x')}.png`];
  expect(main).toEqual({ source: 'scss/main.scss', target: 'css/main.css', path: css, skipped: false, warnings: [] });
  expect(site.list('../public')).toEqual([image, css, `${css}.map`, 'manifest.json', other.path, `${other.path}.map`]);
  expect(JSON.parse(site.read('../public/manifest.json'))).toEqual({
    'css/main.css': css,
    'other.css': other.path,
    'scss/x.png': image,
  });
  expect(site.read(`../public/${css}`)).toContain(`sourceMappingURL=${css.slice(4)}.map`);
  expect(JSON.parse(site.read(`../public/${css}.map`)).sources).toEqual(['../../theme/scss/_part.scss']);
});

test('unchanged entries are skipped across runs, unless the cache is off', async () => {
  const site = createSite(FILES);
  const skipped = async (options, compiler) =>
    (await site.compiler(compiler).build(ENTRIES, options)).map((file) => file.skipped);
  await skipped();
  const runs = countRuns();
  expect([await skipped(), runs()]).toEqual([[true, true], 0]);
  site.paint('blue');
  expect(await skipped()).toEqual([false, true]);
  site.remove('other.css');
  expect(await skipped()).toEqual([true, false]);
  expect(await skipped({ cache: false })).toEqual([false, false]);
  expect(await skipped({}, { outputStyle: 'compressed' })).toEqual([false, false]);
});

test('clean removes only what an earlier build wrote, and only after success', async () => {
  const site = createSite({ ...FILES, '../public/mine.css': 'mine' });
  const compiler = site.compiler();
  const [first, edited] = await compiler.build(ENTRIES, HASHED);
  site.write(`../public/${edited.path}`, 'edited by hand');
  site.write('scss/other.scss', 'c { d: e }');
  site.paint('$nope');
  const before = site.list('../public');
  await expect(compiler.build(ENTRIES, { ...HASHED, clean: true })).rejects.toMatchObject({ file: 'scss/_part.scss' });
  expect(site.list('../public')).toEqual(before);

  site.paint('blue');
  await compiler.build(ENTRIES, HASHED);
  expect(site.list('../public')).toContain(first.path);
  const now = await compiler.build(ENTRIES, { ...HASHED, clean: true });
  expect(site.list('../public')).toEqual([...now.map(({ path }) => path), edited.path, 'mine.css'].sort());
});

test.each([
  [{ 'scss/main.scss': '../main.css' }, {}, /below publicDir/],
  [ENTRIES, { hashMethod: 'nope' }, /hashMethod: Use one of: md5/],
  [
    { 'scss/main.scss': 'a.css', 'scss/other.scss': 'b.css' },
    { fileName: 'same' },
    /Two different files would be written as same.css/,
  ],
  [{ 'plain.css': 'plain.css' }, {}, /also a source/],
])('the build of %j with %j is refused', async (entries, options, message) => {
  const site = createSite({ ...FILES, 'plain.css': 'a{b:c}' });
  const before = site.list('..');
  await expect(site.compiler().build(entries, options)).rejects.toThrow(message);
  expect(site.list('..')).toEqual(before);
});

test('a damaged cache is built anew, and one from a newer release is refused', async () => {
  const site = createSite(FILES);
  const compiler = site.compiler();
  await compiler.build(ENTRIES);
  const ledger = `.theme-scss/builds/${site.list('.theme-scss/builds')[0]}`;
  site.write(ledger, '{"format": 1, "ent');
  expect(await compiler.build(ENTRIES)).toMatchObject([{ skipped: false }, { skipped: false }]);
  site.write(ledger, '{"format": 2}');
  await expect(compiler.build(ENTRIES)).rejects.toThrow(/newer release/);
});
