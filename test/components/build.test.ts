import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { component, createSources, cssIn, unmarked } from '../support/components.ts';
import { countRuns } from '../support/site.ts';

const FILES = {
  'A.ice.html': component('<p>A</p>', '<style>@use "part";</style>'),
  'B.ice.html': component('<p>B</p>', '<style>b { x: y }</style>'),
  '_part.scss': 'a { color: red }',
};

const inodes = (site) =>
  Object.fromEntries(site.list('../out').map((file) => [file, fs.statSync(site.at(`../out/${file}`)).ino]));

describe('in development', () => {
  test('a component is built when it is first rendered, once, and again when it or a partial changes', async () => {
    const site = createSources(FILES);
    const components = await site.open();
    const runs = countRuns();
    await Promise.all([1, 2, 3].map(() => components.render('A')));
    await (await site.open()).render('A');
    expect([runs(), site.list('../out')]).toEqual([1, ['.cache/A.json', 'A.ice.js']]);

    site.write('_part.scss', 'a { color: tan }');
    fs.utimesSync(site.at('_part.scss'), 1, 1);
    await components.render('A');
    expect(components.styles()).toContain('color:tan');
    site.write('A.ice.html', component('<p>New</p>'));
    expect([unmarked(await components.render('A')), components.styles()]).toEqual(['<p>New</p>', '']);
  });

  test('rendering one component renews the styles of the others, and drops a deleted one', async () => {
    const site = createSources({ ...FILES, 'C.ice.html': component() });
    const components = await site.open();
    await components.compile();
    site.write('_part.scss', 'a { color: tan }');
    site.remove('C.ice.html');
    await components.render('B');
    expect([components.styles(), site.exists('../out/C.ice.js')]).toEqual([
      expect.stringContaining('color:tan'),
      false,
    ]);
  });

  test("another process's build is taken as it is, also as the last good one", async () => {
    const site = createSources(FILES);
    const [first, second, third] = [await site.open(), await site.open(), await site.open()];
    await first.render('A');
    const runs = countRuns();
    await second.render('A');
    expect(runs()).toBe(0);
    site.write('A.ice.html', component('<p>New</p>'));
    await first.render('A');
    site.write('A.ice.html', 'broken');
    for (const other of [second, third]) expect(unmarked(await other.render('A'))).toBe('<p>New</p>');
  });

  test("Vite's entry has every component from the first render, and an inline script finds its neighbours", async () => {
    const script = '<script>import "./a.js"; import(`./l/${1}.js`); new URL(\'../b.png\', import.meta.url);</script>';
    const site = createSources({ ...FILES, 'deep/C.ice.html': component('<p></p>', script) });
    await (await site.open({ scripts: 'vite' })).render('A');
    expect(site.read('../out/icecube.js').match(/(?<=import\(")[^"]*/g)).toEqual([
      './A.ice.js',
      './B.ice.js',
      './deep/C.ice.js',
    ]);
    expect(site.read('../out/deep/C.ice.js')).toBe(
      'import "../../components/deep/a.js"; import(`../../components/deep/l/${1}.js`); new URL(\'../../components/b.png\', import.meta.url);\n',
    );
  });

  test('a setting, a new script beside it and a lost output each cause a build', async () => {
    const site = createSources(FILES);
    await (await site.open()).compile();
    const components = await site.open({ outputStyle: 'expanded' });
    const built = async () => (await components.compile()).filter(({ skipped }) => !skipped).map(({ name }) => name);
    expect([await built(), await built()]).toEqual([['A', 'B'], []]);
    site.write('B.js', 'export default () => "beside";');
    expect([await built(), site.read('../out/B.ice.js')]).toEqual([['B'], expect.stringContaining('"beside"')]);
    site.remove('../out/A.ice.js');
    site.write('../out/.cache/B.json', '{"format": 1, "cut off');
    expect(await built()).toEqual(['A', 'B']);
  });

  test('an error keeps the last good build, is told once, and is not compiled again until something changes', async () => {
    const site = createSources(FILES);
    const components = await site.open();
    await components.render('A');
    site.write('A.ice.html', component('<p>Broken</p>', '<style>a { b: $nope }</style>'));
    const [before, runs] = [inodes(site), countRuns()];
    for (const _ of [1, 2]) expect(unmarked(await components.render('A'))).toBe('<p>A</p>');
    // A rebuild that fails is run a second time, to find its cause.
    expect([runs(), inodes(site), site.errors]).toMatchObject([2, before, [{ file: 'A.ice.html', line: 5 }]]);
    expect(components.styles()).toContain('color:red');
    expect(unmarked(await (await site.open()).render('A'))).toBe('<p>A</p>');

    site.write('A.ice.html', component('<p>Mended</p>'));
    expect(unmarked(await components.render('A'))).toBe('<p>Mended</p>');
  });
});

test('only changed files are written, and those of a removed component go', async () => {
  const site = createSources({ ...FILES, '../out/mine.js': '' });
  const components = await site.open();
  await components.compile();
  const before = inodes(site);
  site.write('A.ice.html', FILES['A.ice.html'].replace('>A<', '>a<'));
  await components.compile();
  expect(Object.keys(before).filter((file) => inodes(site)[file] !== before[file])).toEqual(['.cache/A.json']);
  site.remove('A.ice.html');
  await components.compile();
  expect(site.list('../out')).toEqual(['.cache/B.json', 'B.ice.js', 'mine.js']);
});

test('compile builds the others, rejects with the first error, and tells the rest', async () => {
  const site = createSources({ ...FILES, '_part.scss': '\na {', 'C.ice.html': '' });
  const components = await site.open();
  await expect(components.compile()).rejects.toMatchObject({ code: 'SASS_ERROR', file: '_part.scss', line: 2 });
  expect([site.errors, cssIn(components.styles())]).toMatchObject([
    [{ file: 'C.ice.html' }],
    '[data-icecube="B"] b{x:y}',
  ]);
});

test('a build runs neither a server script nor what it imports', async () => {
  const site = createSources({
    'A.ice.html': component().replace('import {', 'import "./db.mjs"; import {'),
    'db.mjs': 'import fs from "node:fs"; fs.writeFileSync(new URL("ran", import.meta.url), "");',
  });
  const components = await site.open();
  await components.compile();
  expect(site.exists('ran')).toBe(false);
  await components.render('A');
  expect(site.exists('ran')).toBe(true);
});

test('precompiled, it never looks at a source, and says what is missing', async () => {
  const site = createSources(FILES);
  await (await site.open()).render('A');
  site.write('A.ice.html', component('<p>New</p>'));
  const components = await site.open({ precompiled: true });
  expect(unmarked(await components.render('A'))).toBe('<p>A</p>');
  await expect(components.render('B')).rejects.toThrow('run "theme-scss components"');
});

test('a cache from a newer release is refused, and a folder that cannot be written is named', async () => {
  await expect(createSources({ '../out/.cache/A.json': '{"format": 2}' }).open()).rejects.toThrow('newer release');
  const blocked = await createSources({ ...FILES, '../out': 'a file' }).open();
  await expect(blocked.render('A')).rejects.toMatchObject({ code: 'WRITE_FAILED' });
});

test('a file with a byte-order mark and CRLF is read as any other', async () => {
  const text = `\uFEFF${component('<p>é</p>', '<STYLE>\na { b: c }</STYLE>').replaceAll('\n', '\r\n')}`;
  const components = await createSources({ 'A.ice.html': Buffer.from(text, 'utf16le') }).open();
  expect([unmarked(await components.render('A')), cssIn(components.styles())]).toEqual([
    '<p>é</p>',
    '[data-icecube="A"] a{b:c}',
  ]);
});

const withRest = (rest) => component('<p></p>', rest);

test.each([
  ['a Sass error', withRest('<style>a { b: c }</style>\n<style>\n  a { b: $nope }</style>'), 'SASS_ERROR', 7, 10],
  ['one beside a bare declaration', withRest('<style>a: b; c: $nope;</style>'), 'SASS_ERROR', 5, 17],
  ['a brace that would end the scope', withRest('<style>} body { a: b }</style>'), 'SASS_ERROR', 5, 8],
  ['a syntax error on the server', '\n<script server>\n  let a b;\n</script>', 'SCRIPT_SYNTAX', 3, 9],
  ['a syntax error for the browser', withRest('<script>\n\nlet a b;</script>'), 'SCRIPT_SYNTAX', 7, 7],
  [
    'a missing import on the server',
    '<script server>\nimport a from "./a.js"; export default a;</script>',
    'IMPORT_FAILED',
    2,
    15,
  ],
  ['a missing import for the browser', withRest('<script>\n"é"; import "nope";</script>'), 'BUNDLE_FAILED', 6, 13],
  [
    'an imported component',
    '<script server>import B from "./B.ice.html"; export default B;</script>',
    'COMPONENT_IMPORTED',
    1,
    30,
  ],
  ['no default export', '<script server>\nexport const a = 1;</script>', 'COMPONENT_EXPORTS', 2, 1],
  [
    'a name that is not exported',
    '<script server>\nimport { nope } from "node:path"; export default nope;</script>',
    'IMPORT_FAILED',
    2,
    22,
  ],
  [
    'an import with a syntax error',
    '<script server>import "node:fs";\nimport "./bad.mjs"; export default 1;</script>',
    'IMPORT_FAILED',
    2,
    8,
  ],
  ...[
    'const privateProps = ["a"]',
    'export const privateprops = ["a"]',
    'export const privateProps = ["a.b"]',
    'export const privateProps = "a"',
  ].map((code) => [code, `<script server>export default () => 1;\n${code}</script>`, 'COMPONENT_EXPORTS', 2, 1]),
  ['a relative CSS import', withRest('<style>@import "near.css";</style>'), 'COMPONENT_CSS_IMPORT', 5, 17],
  ['no server script', '<style></style>', 'COMPONENT_NO_SERVER', 1, 1],
  ['a mistyped attribute', withRest('<script sever></script>'), 'COMPONENT_ATTRIBUTE', 5, 1],
  ['markup outside the blocks', withRest('<!-- fine -->\n<div></div>'), 'COMPONENT_STRAY', 6, 1],
  ['a </script> in a script', component('<p><script></script>x</p>'), 'COMPONENT_STRAY', 3, 61],
  ['a block with no end', withRest('<style>a { b: c }'), 'COMPONENT_UNCLOSED', 5, 1],
  ['a second script', withRest('<script>1</script>\n<script>2</script>'), 'COMPONENT_SECOND_SCRIPT', 6, 1],
])('%s is reported at its place in the file', async (_, text, code, line, column) => {
  const site = createSources({ 'A.ice.html': text, 'bad.mjs': 'let a b;' });
  const error = await (await site.open()).compile().catch((error) => error);
  expect(error).toMatchObject({ code, file: 'A.ice.html', line, column });
  expect(error.frame).toContain(`> ${line} | ${text.split('\n')[line - 1]}`);
  expect(JSON.stringify(error)).not.toContain(site.dir);
});

describe('a script for the browser', () => {
  test('is bundled with its packages and their CSS, and follows a change in them', async () => {
    const site = createSources({
      'A.ice.html': withRest('<style>a { x: y }</style>'),
      'A.ts': 'import kit from "kit"; import word from "./word"; export default (): string => kit + word;',
      'word.js': 'export default "-js";',
      'node_modules/kit/index.js': 'import "./kit.css"; export default "one";',
      'node_modules/kit/kit.css': '.kit { x: y }',
    });
    const components = await site.open();
    const run = async () => {
      await components.render('A');
      return (await import(`data:text/javascript,${encodeURIComponent(site.read('../out/A.ice.js'))}`)).default();
    };
    expect([await run(), cssIn(components.styles())]).toEqual(['one-js', '.kit{x:y}\n[data-icecube="A"] a{x:y}']);
    site.write('node_modules/kit/index.js', 'export default "two";');
    expect(await run()).toBe('two-js');
    site.write('word.ts', 'export default "-ts";');
    expect(await run()).toBe('two-ts');
    site.remove('word.ts');
    site.remove('word.js');
    site.write('word/index.ts', 'class A { b?: 1 }; export default Object.keys(new A()).join();');
    expect(await run()).toBe('twob');
    site.write('../tsconfig.json', '{ "compilerOptions": { "useDefineForClassFields": false } }');
    expect(await run()).toBe('two');
    site.write('word.js', 'export default "-file";');
    expect(await run()).toBe('two-file');
  });

  test('is inline or beside the file, and not both', async () => {
    const site = createSources({ 'A.ice.html': withRest('<script>1</script>'), 'A.ts': '' });
    await expect((await site.open()).compile()).rejects.toThrow(
      'more than one script for the browser: A.ice.html, A.ts',
    );
  });
});
