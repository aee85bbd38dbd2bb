import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileAsync, Logger, NodePackageImporter } from 'sass-embedded';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { countRuns, createSite, MAIN } from '../support/site.ts';

const ENTRY = MAIN.scssPath;
const never = () => new Promise(() => undefined);
const scss = (contents) => ({ contents, syntax: 'scss' });

/** An importer of `texts`, by their canonical URLs. `names` are other ways to ask for them. */
function serving(texts, names = {}, more = {}) {
  return {
    canonicalize: (url) => ((names[url] ?? url) in texts ? new URL(names[url] ?? url) : null),
    load: (url) => scss(texts[url.href]),
    ...more,
  };
}

/** An importer of one text that has a `file:` URL outside the theme, and that loads a neighbour. */
function virtualFiles(site, neighbour = () => 'a{b:1}') {
  const [kit, near] = ['kit', 'near'].map((name) => pathToFileURL(site.at(`../virtual/${name}`)).href);
  const load = (url) => scss(url.href === kit ? '@use "near";' : neighbour());
  return serving({ [kit]: '', [near]: '' }, { kit }, { load });
}

const kit = (folder, value) => ({
  [`${folder}/node_modules/kit/package.json`]: '{ "exports": { ".": { "sass": "./main.scss" } } }',
  [`${folder}/node_modules/kit/main.scss`]: '@use "part";',
  [`${folder}/node_modules/kit/_part.scss`]: `a{b:${value}}`,
});

function setSassPath(...folders) {
  vi.stubEnv('SASS_PATH', folders.join(path.delimiter));
  onTestFinished(() => vi.unstubAllEnvs());
}

describe('as with bare Sass', () => {
  test.each([
    ['a relative load from a file: URL', { [ENTRY]: '@use "kit";' }, (site) => [virtualFiles(site)], 'a{b:1}'],
    [
      "an importer's neighbour wins over the disk's",
      { [ENTRY]: '@use "kit";', '../virtual/_near.scss': 'a{b:disk}' },
      (site) => [virtualFiles(site)],
      'a{b:1}',
    ],
    [
      'a relative load goes first to the importer of the text that asks',
      { [ENTRY]: '@use "db:dir/a";' },
      () => [
        serving({ 'x:b': 'a{b:first}' }, { 'db:dir/b': 'x:b' }),
        serving({ 'db:dir/a': '@use "b";', 'db:dir/b': 'a{b:own}' }),
      ],
      'a{b:own}',
    ],
    [
      'a file beside the entry wins',
      { [ENTRY]: '@use "b";', 'scss/_b.scss': 'a{b:disk}' },
      () => [serving({ 'db:b': 'a{b:db}' }, { b: 'db:b' })],
      'a{b:disk}',
    ],
    [
      'a canonical URL keeps its query',
      { [ENTRY]: '@use "kit";' },
      (site) => [
        {
          canonicalize: () => new URL(`${pathToFileURL(site.at('kit'))}?dark`),
          load: (url) => scss(`a{b:${url.search.slice(1)}}`),
        },
      ],
      'a{b:dark}',
    ],
    [
      'a non-canonical scheme cannot be canonical',
      { [ENTRY]: '@use "db:a";' },
      () => [serving({ 'db:a': 'a{b:1}' }, {}, { nonCanonicalScheme: 'db' })],
      'fails',
    ],
    ['pkg: can be canonical', { [ENTRY]: '@use "pkg:a";' }, () => [serving({ 'pkg:a': 'a{b:1}' })], 'a{b:1}'],
    [
      'a text that is gone',
      { [ENTRY]: '@use "db:a";' },
      () => [serving({ 'db:a': '' }, {}, { load: () => null })],
      'fails',
    ],
    [
      'a file importer answers one URL by who asks',
      {
        [ENTRY]: '@use "a/x"; @use "b/y";',
        'scss/a/_x.scss': '@use "near:v";',
        'scss/b/_y.scss': '@use "near:v";',
        'scss/a/_v.scss': 'a{b:1}',
        'scss/b/_v.scss': 'a{c:2}',
      },
      () => [{ findFileUrl: (url, { containingUrl }) => new URL(url.slice(5), containingUrl) }],
      'a{b:1}a{c:2}',
    ],
    [
      'a package importer before another importer',
      { [ENTRY]: '@use "pkg:kit";', ...kit('.', 'theme'), ...kit('../app', 'app') },
      (site) => [new NodePackageImporter(site.at('../app')), serving({ 'pkg:kit': 'a{b:other}' })],
      'a{b:theme}',
    ],
    [
      'a package beside the file that asks',
      { [ENTRY]: '@use "pkg:kit";', ...kit('.', 'theme'), ...kit('scss', 'near') },
      () => [new NodePackageImporter()],
      'a{b:near}',
    ],
    [
      "the entry-point folder, for an importer's text",
      { [ENTRY]: '@use "db:a";', ...kit('.', 'theme'), ...kit('../app', 'app') },
      (site) => [serving({ 'db:a': '@use "pkg:kit";' }), new NodePackageImporter(site.at('../app/src'))],
      'a{b:app}',
    ],
  ])('%s', async (_, files, importersFor, expected) => {
    const site = createSite(files);
    const importers = importersFor(site);
    const outcome = (compiling) =>
      compiling.then(
        ({ css }) => css,
        () => 'fails',
      );
    expect({
      bare: await outcome(compileAsync(site.at(ENTRY), { importers, style: 'compressed' })),
      ours: await outcome(site.compiler({ importers, outputStyle: 'compressed' }).compileFile(ENTRY)),
    }).toEqual({ bare: expected, ours: expected });
  });

  test.each([
    ['a text importer', (spy) => ({ canonicalize: spy, load: () => null })],
    ['one with a non-canonical scheme', (spy) => ({ canonicalize: spy, load: () => null, nonCanonicalScheme: ['db'] })],
    ['a file importer', (spy) => ({ findFileUrl: spy })],
  ])('%s is asked the same, with the same context', async (_, create) => {
    const site = createSite({ [ENTRY]: '@use "db:a"; @use "pkg:b"; @import "c";' });
    const last = serving({ 'db:a': '@use "./d";', 'pkg:b': '', 'x:c': '', 'x:d': '' }, { c: 'x:c', d: 'x:d' });
    const askedBy = async (compile) => {
      const asked = new Set();
      const spy = (url, { fromImport, containingUrl }) => asked.add(`${url} ${fromImport} ${containingUrl}`) && null;
      await compile([create(spy), last]);
      return [...asked].sort();
    };
    const bare = await askedBy((importers) => compileAsync(site.at(ENTRY), { importers, logger: Logger.silent }));
    expect(bare).toHaveLength(4);
    expect(await askedBy((importers) => site.compiler({ importers }).compileFile(ENTRY))).toEqual(bare);
  });

  test('sourceMapUrl names the source', async () => {
    const site = createSite({ [ENTRY]: '@use "db:a"; @use "db:b";' });
    const urls = { 'db:a': new URL('https://cms.example/a.scss'), 'db:b': pathToFileURL(site.at('scss/b.scss')) };
    const importers = [serving(urls, {}, { load: (url) => ({ ...scss('a{b:1}'), sourceMapUrl: urls[url.href] }) })];
    const bare = (await compileAsync(site.at(ENTRY), { importers, sourceMap: true })).sourceMap;
    const ours = (await site.compiler({ importers, sourceMap: 'file' }).compileFile(ENTRY)).sourceMap;
    expect(ours.sources).toEqual(['https://cms.example/a.scss', 'b.scss']);
    expect(ours.sources.map((source) => new URL(source, urls['db:b']).href)).toEqual(bare.sources);
    expect(ours.mappings).toBe(bare.mappings);
  });
});

describe('freshness', () => {
  test("an importer's file: URLs hold after a move, and follow a change", async () => {
    const site = createSite({ [ENTRY]: '@use "kit";' });
    await site.built({ importers: [virtualFiles(site)] });
    const moved = createSite({});
    fs.cpSync(site.themeDir, moved.themeDir, { recursive: true });
    let text = 'a{b:1}';
    const theme = await moved.open({ dataDir: site.dataDir, importers: [virtualFiles(moved, () => text)] });
    expect(await theme.status()).toMatchObject([{ state: 'fresh' }]);
    text = 'a{b:2}';
    await theme.compile();
    expect(moved.read()).toBe('a{b:2}\n');
  });

  test("a package importer's files, a nearer package and the entry-point folder all count", async () => {
    const site = createSite({ [ENTRY]: '@use "pkg:kit";', ...kit('../one', 1), ...kit('../two', 2) });
    const from = (folder) => site.built({ importers: [new NodePackageImporter(site.at(folder))] });
    await from('../one');
    expect(site.read()).toBe('a{b:1}\n');
    const theme = await from('../two');
    expect([site.read(), await theme.status()]).toMatchObject(['a{b:2}\n', [{ state: 'fresh' }]]);
    for (const [folder, value] of [
      ['../two', 3],
      ['scss', 4],
    ]) {
      for (const [file, text] of Object.entries(kit(folder, value))) site.write(file, text);
      await theme.compile();
      expect(site.read()).toBe(`a{b:${value}}\n`);
    }
  });

  test("a child theme's file wins over the parent's and over an importer's", async () => {
    const site = createSite({
      '../parent/scss/main.scss': '@use "b";',
      '../parent/scss/_b.scss': '',
      'scss/_b.scss': 'a{b:child}',
    });
    await site.built({ parentThemeDir: site.at('../parent'), importers: [serving({ 'db:b': '' }, { b: 'db:b' })] });
    expect(site.read()).toBe('a{b:child}\n');
  });
});

describe('every wait and loop ends', () => {
  test.each(['canonicalize', 'load', 'version'])('a %s that never answers', async (method) => {
    const site = createSite({ [ENTRY]: '@use "db:a";' });
    const working = serving({ 'db:a': 'a{b:1}' }, {}, method === 'version' ? { version: () => 1 } : {});
    const importer = { ...working };
    const theme = await site.built({ importers: [importer], timeoutMs: 1500 });
    importer[method] = never;
    expect(await theme.compile()).toMatchObject([
      { state: 'failed', error: { code: 'TIMEOUT', advice: { code: 'IMPORTER_SILENT', params: { url: 'db:a' } } } },
    ]);
    expect(site.read()).toBe('a{b:1}\n');
    Object.assign(importer, working);
    expect(await theme.compile()).toMatchObject([{ state: 'fresh' }]);
  });

  test('a stylesheet that needs another run each time', async () => {
    const site = createSite({ '_empty.scss': '' });
    const importers = [{ findFileUrl: () => pathToFileURL(site.at('empty')) }];
    const source = Array.from({ length: 12 }, (_, n) => `@use "s${n}:x" as n${n};`).join('');
    await expect(site.compiler({ importers }).compileString(source)).rejects.toMatchObject({ code: 'TOO_MANY_RUNS' });
  });
});

describe('SASS_PATH', () => {
  const files = { [ENTRY]: '@use "x";', '../one/_x.scss': 'a{b:1}', '../two/_x.scss': 'a{b:2}' };

  test('is searched in one run, after loadPaths, and from the working folder', async () => {
    const site = createSite(files);
    setSassPath('', site.at('../none'), path.relative('.', site.at('../one')));
    const runs = countRuns();
    const css = async (loadPaths) =>
      (await site.compiler({ loadPaths, outputStyle: 'compressed' }).compileFile(ENTRY)).css;
    expect([await css([]), await css(['../two']), runs()]).toEqual(['a{b:1}', 'a{b:2}', 2]);
  });

  test('a change in it, or of it, makes a pair stale', async () => {
    const site = createSite(files);
    setSassPath(site.at('../one'));
    const theme = await site.built();
    site.write('../one/_x.scss', 'a{b:3}');
    await theme.compile();
    expect(site.read()).toBe('a{b:3}\n');
    setSassPath(site.at('../two'));
    await theme.compile();
    expect(site.read()).toBe('a{b:2}\n');
  });

  test('a link out of it is refused', async () => {
    const site = createSite(files);
    site.link('../links/_x.scss', '../one/_x.scss');
    setSassPath(site.at('../links'));
    await expect(site.compiler().compileFile(ENTRY)).rejects.toMatchObject({ code: 'OUTSIDE_BOUNDARY' });
  });

  test('the value that a running Sass process started with does not count', async () => {
    const site = createSite(files);
    setSassPath(site.at('../one'));
    const compiler = site.compiler();
    await compiler.compileFile(ENTRY);
    setSassPath();
    await expect(compiler.compileFile(ENTRY)).rejects.toMatchObject({
      message: "Can't find stylesheet to import.",
      line: 1,
    });
  });
});

test('a file: URL outside the theme is refused before Sass reads it', async () => {
  const site = createSite({ '../_out.scss': '$v: 1;' });
  const source = `@use "${pathToFileURL(site.at('../out'))}"; @error out.$v;`;
  await expect(site.compiler().compileString(source)).rejects.toMatchObject({ code: 'OUTSIDE_BOUNDARY' });
});
