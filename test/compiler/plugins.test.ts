import { describe, expect, test } from 'vitest';
import { fileLoader, jsonManifest } from '../../src/compiler/index.ts';
import { createSite, MAIN } from '../support/site.ts';

const FILES = { 'scss/main.scss': '@use "virtual"; a { b: url(x.png) }', 'scss/x.png': 'x' };
const HOOKS = `beforeBuild beforeFile importNotFound beforeExtractAssets extractAsset beforeAddAsset afterAddAsset
  afterExtractAssets beforeOptimize optimize afterOptimize afterFile beforeWriteMaps beforeWriteAssets afterWriteMaps
  afterWriteAssets afterBuild beforeWriteManifest afterWriteManifest`.split(/\s+/);

const RUNNERS = {
  'a build': (site, options) => site.compiler(options).build({ [MAIN.scssPath]: MAIN.cssPath }),
  'a pair': (site, options) => site.built(options),
};

describe.each(Object.entries(RUNNERS))('for %s', (_, run) => {
  test('every hook runs in order, each plugin after the one before it', async () => {
    const calls = [];
    const spy = (name, wait) => ({
      name,
      ...Object.fromEntries(
        HOOKS.map((hook) => [hook, () => new Promise(wait).then(() => void calls.push(`${hook} ${name}`))]),
      ),
    });
    const virtual = { name: 'virtual', importNotFound: () => ({ contents: '' }) };
    const plugins = [
      spy('slow', (done) => setImmediate(done)),
      spy('quick', (done) => done()),
      virtual,
      fileLoader({ limit: 0 }),
      jsonManifest(),
    ];
    await run(createSite(FILES), { plugins, outputStyle: 'expanded' });
    const expected = HOOKS.flatMap((hook) => [`${hook} slow`, `${hook} quick`]);
    expect(calls.slice(0, expected.length)).toEqual(expected);
  });

  test('hooks can change the CSS, an asset and the manifest', async () => {
    const site = createSite({ ...FILES, 'scss/_virtual.scss': '' });
    const editor = {
      name: 'editor',
      beforeAddAsset: (asset) => Object.assign(asset, { path: 'i/y.png', content: 'smaller' }),
      afterFile: (sheet) => sheet.update(`${sheet.css}/* ${sheet.source} */`),
      beforeWriteManifest: (manifest) => Object.assign(manifest, { more: 'yes' }),
    };
    await run(site, {
      plugins: [editor, fileLoader({ limit: 0 }), jsonManifest({ name: 'assets' })],
      outputStyle: 'compressed',
    });
    expect([site.read(), site.read('i/y.png')]).toEqual(['a{b:url("../i/y.png")}/* scss/main.scss */\n', 'smaller']);
    expect(JSON.parse(site.read('assets.json'))).toEqual({
      'css/main.css': 'css/main.css',
      'scss/x.png': 'i/y.png',
      more: 'yes',
    });
  });

  test('a hook of the whole build that throws is named', async () => {
    const plugins = [{ name: 'late', afterBuild: () => Promise.reject(new Error('no')) }];
    await expect(run(createSite(), { plugins })).rejects.toMatchObject({
      code: 'PLUGIN_FAILED',
      message: 'The plugin late failed in afterBuild: no',
    });
  });
});

test('the first answer wins', async () => {
  const answering = (name) => ({
    name,
    importNotFound: (url, from) => ({ contents: `${name} { b: "${url} ${from}" }` }),
    extractAsset: ({ file }) => `/${name}/${file}`,
  });
  const compiler = createSite(FILES).compiler({
    outputStyle: 'compressed',
    plugins: [answering('one'), answering('two')],
  });
  expect((await compiler.compileFile('scss/main.scss')).css).toBe(
    'one{b:"virtual scss/main.scss"}a{b:url("/one/scss/x.png")}',
  );
});

test('what importNotFound answers counts for freshness, and a file must be inside the boundary', async () => {
  const site = createSite({ 'scss/main.scss': '@use "virtual";', 'b/_c.scss': 'a{b:2}', '../_out.scss': '' });
  let answer = { contents: 'a{b:1}' };
  const theme = await site.built({ plugins: [{ name: 'virtual', importNotFound: () => answer }] });
  expect(await theme.status()).toMatchObject([{ state: 'fresh' }]);
  answer = { file: 'b/c' };
  await theme.compile();
  expect(site.read()).toBe('a{b:2}\n');
  answer = { file: '../out' };
  expect(await theme.compile()).toMatchObject([{ error: { code: 'OUTSIDE_BOUNDARY' } }]);
});

test.each([
  ['throws', () => JSON.parse(''), /failed in optimize: Unexpected end/],
  ['never ends', () => new Promise(() => undefined), /failed in optimize: no answer within 3000 ms/],
  [
    'adds an asset outside the folder',
    (sheet) => sheet.addAsset({ name: 'a', path: '../a', content: '' }),
    /outside the public folder/,
  ],
])("a file's hook that %s keeps the last good CSS", async (_, optimize, message) => {
  const site = createSite();
  await site.built();
  site.paint('blue');
  const theme = await site.open({ plugins: [{ name: 'bad', optimize }], timeoutMs: 3000 });
  expect(await theme.compile()).toMatchObject([
    { outcome: 'failed', error: { message: expect.stringMatching(message) } },
  ]);
  expect(site.read()).toBe('a{color:red}\n');
});
