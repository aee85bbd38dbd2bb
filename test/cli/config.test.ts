import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLI, cli, startNode } from '../support/cli.ts';
import { createSite, hrefsIn, MAIN, PROJECT, SIMPLE } from '../support/site.ts';

const FILE = 'theme-scss.config.js';
const ESM = { '../package.json': '{ "type": "module" }' };
const OPTIONS = `themeDir: 'theme', pairs: [${JSON.stringify(MAIN)}]`;
const RED = 'a{color:red}\n';

const run = (site, args, env) => cli(args.split(' '), { cwd: site.dir, env });

describe('the config file', () => {
  test('gives commands its functions, yields to the environment, and may hold what only a host needs', async () => {
    const site = createSite({
      ...ESM,
      'scss/main.scss': 'a { z-index: layer() }',
      [`../${FILE}`]: `export default { ${OPTIONS}, functions: { 'layer()': () => 7 }, outputStyle: 'expanded',
        authorize: () => false, publicPath: '/assets', log: console, dataDir: undefined }`,
    });
    expect(await run(site, 'compile', { TSCSSCOMPILER_OUTPUT_STYLE: 'compressed' })).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(site.read()).toBe('a{z-index:7}\n');
    expect((await run(site, 'css theme/scss/main.scss')).stdout).toBe('a {\n  z-index: 7;\n}\n');

    const { output } = startNode([CLI, 'serve', '--port', '0'], { cwd: site.dir });
    await expect.poll(() => output.stdout).toContain('Sign in: ');
    const link = /http\S+/.exec(output.stdout)[0];
    expect((await fetch(link, { redirect: 'manual' })).headers.has('set-cookie')).toBe(true);
  });

  test('may be elsewhere, and its folders still start from the working folder, as for a host', async () => {
    const site = createSite({ ...SIMPLE, '../etc/site.mjs': `export default { ${OPTIONS} }` });
    expect((await run(site, 'compile --config etc/site.mjs')).status).toBe(0);
    expect(site.read()).toBe(RED);
  });

  test('is taken as it is by the service, which still refuses an unknown option', async () => {
    const site = createSite();
    const theme = await site.open({ pairs: [MAIN], authorize: () => true, publicPath: '/assets' });
    expect(await theme.compile()).toMatchObject([{ state: 'fresh' }]);
    await expect(site.open({ publicPaht: '/assets' })).rejects.toThrow('publicPaht');
  });

  test.each([
    [{ ...ESM, [`../${FILE}`]: 'export default {' }, /config\.js cannot be loaded \(Unexpected end/],
    [{ ...ESM, [`../${FILE}`]: 'export const options = {}' }, /config\.js has no options object/],
    [{ '../package.json': '{}', [`../${FILE}`]: 'const options = {}' }, /config\.js has no options object/],
    [
      { ...ESM, [`../${FILE}`]: 'export default { themedir: "theme" }' },
      /config\.js is not valid\. themedir: This name/,
    ],
    [{ ...ESM, [`../${FILE}`]: 'export default { checkOn: 1 }' }, /config\.js is not valid\. checkOn: Use one of/],
    [{ '../package.json': '{ "type": "commonjs" }', [`../${FILE}`]: 'export default {}' }, /config\.js uses .*\.mjs/],
    [{ [`../${FILE}`]: '', '../theme-scss.config.mjs': '' }, /several config files/],
  ])('%j is refused with its name and the cause', async (files, message) => {
    const site = createSite(files);
    expect(await run(site, 'status')).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(site.exists('../.theme-scss')).toBe(false);
  });

  test('in TypeScript works where Node runs it, and says so where it does not', async () => {
    const site = createSite({
      ...SIMPLE,
      ...ESM,
      '../theme-scss.config.ts': `export default { ${OPTIONS} } as object`,
    });
    expect(await run(site, 'compile')).toMatchObject(
      process.features.typescript ? { status: 0 } : { status: 2, stderr: expect.stringContaining('.ts is TypeScript') },
    );
  });
});

describe('init --write-config', () => {
  test.each([
    ['a package of modules', ESM],
    ['a CommonJS package', { '../package.json': '{}' }],
  ])('writes a file that is all that a fresh clone of %s needs', async (_, files) => {
    const site = createSite({ ...SIMPLE, ...files, 'scss/print.scss': '@use "util";', 'lib/_util.scss': 'b { c: d }' });
    expect(await run(site, 'init theme --write-config --yes')).toMatchObject({ status: 0, stderr: '' });
    const withoutFile = await site.open({ dataDir: site.at('../.theme-scss') });
    expect(await withoutFile.status()).toEqual([]);
    await withoutFile.close();
    site.remove('css');
    site.remove('../.theme-scss');
    expect(await run(site, 'compile')).toMatchObject({ status: 0, stderr: '' });
    expect([site.read(), site.read('css/print.css')]).toEqual([RED, 'b{c:d}\n']);
  });

  test('replaces no CSS unless it is told to, and never a config file', async () => {
    const site = createSite({ ...SIMPLE, ...ESM, 'css/main.css': 'old' });
    expect((await run(site, 'init theme --write-config')).stdout).toContain('Nothing was compiled');
    expect(site.read()).toBe('old');
    expect(site.read(`../${FILE}`)).toContain("{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' },");
    site.write(`../${FILE}`, 'mine');
    expect(await run(site, 'init theme --write-config -y')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('exists'),
    });
    expect(site.read(`../${FILE}`)).toBe('mine');
  });

  test('turns PostCSS on for a theme that needs it', async () => {
    const site = createSite({
      ...ESM,
      'scss/main.scss': 'a { @apply underline }',
      'postcss.config.cjs': "module.exports = { plugins: { tailwindcss: { content: [{ raw: 'flex' }] } } }",
    });
    site.linkPackages();
    expect((await run(site, 'init theme --write-config --yes')).status).toBe(0);
    expect([site.read(`../${FILE}`), site.read()]).toEqual([
      expect.stringContaining('postcss: true'),
      expect.stringContaining('text-decoration-line:underline'),
    ]);
    expect((await run(site, 'css theme/scss/main.scss')).stdout).toContain('text-decoration-line: underline');
  });

  test('writes the pairs and settings of a site that has some', async () => {
    const site = createSite({ ...SIMPLE, ...ESM });
    const theme = await site.built({ dataDir: site.at('../.theme-scss') }, [{ ...MAIN, cssPath: "it's.css" }]);
    await theme.updateSettings({ outputStyle: 'expanded' });
    await run(site, 'init --write-config');
    await run(site, 'compile', { TSCSSCOMPILER_DATA_DIR: 'empty' });
    expect(site.read("it's.css")).toBe('a {\n  color: red;\n}\n');
  });

  test("gives the README's server a page that loads our CSS once", async () => {
    const site = createSite({
      ...SIMPLE,
      ...ESM,
      'index.html': '<head><link rel="stylesheet" href="css/main.css"></head>',
    });
    const [server] = /^\/\/ server\.js.*?(?=^```)/ms.exec(fs.readFileSync(`${PROJECT}/README.md`, 'utf8'));
    site.write('../server.js', server.replace('3000', '0'));
    site.link('../node_modules/theme-scss', PROJECT);
    for (const name of ['fastify', '@fastify']) site.link(`../node_modules/${name}`, `${PROJECT}/node_modules/${name}`);
    await run(site, 'init theme --write-config');
    const { output } = startNode(['server.js'], {
      cwd: site.dir,
      env: { TSCSSCOMPILER_ADMIN_TOKEN: 'a-long-enough-secret' },
    });
    await expect.poll(() => output.stdout).toContain('http://');
    const origin = output.stdout.trim();
    const hrefs = hrefsIn(await (await fetch(origin)).text());
    expect(hrefs).toEqual([expect.stringMatching(/^\/theme\/css\/main\.css\?ver=1\.0\.0&h=/)]);
    expect(await (await fetch(origin + hrefs[0])).text()).toBe(RED);
  });
});

describe("the theme's folder", () => {
  test('is remembered, also in a copy of the project, and may be named', async () => {
    const site = createSite();
    await run(site, 'init theme --yes');
    const copy = createSite({});
    fs.cpSync(site.dir, copy.dir, { recursive: true });
    copy.paint('blue');
    expect(await run(copy, 'compile')).toMatchObject({ status: 0, stderr: '' });
    expect([site.read(), copy.read(), copy.exists('../css')]).toEqual([RED, 'a{color:blue}\n', false]);
    for (const args of ['status', 'status theme', 'compile theme', 'patch theme', 'export --theme-dir theme'])
      expect((await run(copy, args)).status, args).toBe(0);
    const { output } = startNode([CLI, 'watch', 'theme'], { cwd: copy.dir });
    await expect.poll(() => output.stdout).toMatch(/^fresh.*Watching/s);
  });

  test("is a host's, with its output folder, and a command in a wrong folder does not change that", async () => {
    const site = createSite({ ...SIMPLE, '../other/file': '' });
    await (await site.host({ dataDir: site.at('../.theme-scss'), outputDir: site.at('../out') })).close();
    await run(site, 'status other');
    site.paint('blue');
    expect((await run(site, 'compile')).status).toBe(0);
    expect([site.read('../out/css/main.css'), site.exists('css')]).toEqual(['a{color:blue}\n', false]);
  });

  test('is asked for if it is not known, and nothing is written or stored', async () => {
    const site = createSite();
    await run(site, 'init theme --yes');
    site.remove('../.theme-scss/last-known.json');
    expect(await run(site, 'compile')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("Name the theme's"),
    });
    expect([site.exists('../css'), (await run(site, 'status theme')).status]).toEqual([false, 0]);
  });
});

test('status fails when there are no pairs', async () => {
  expect(await run(createSite(), 'status')).toMatchObject({ status: 1, stderr: expect.stringContaining('no pairs') });
});

test("a command with no config file leaves a host's build with functions alone, unless it is forced", async () => {
  const site = createSite({ 'scss/main.scss': 'a { z-index: layer() }' });
  const theme = await site.built({ dataDir: site.at('../.theme-scss'), functions: { 'layer()': () => 7 } });
  for (const args of ['compile', 'watch', 'serve --port 0', 'status'])
    expect(await run(site, args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/\(functions\).*--force/) });
  expect([site.read(), await theme.status()]).toMatchObject(['a{z-index:7}\n', [{ state: 'fresh' }]]);
  expect((await run(site, 'compile --force')).status).toBe(0);
  expect([site.read(), (await run(site, 'compile')).status]).toEqual(['a{z-index:layer()}\n', 0]);
});

test.each(['theme', 'volume'])('CSS from CI is served under its hash, with outputDir in the %s', async (folder) => {
  const site = createSite();
  const built = await site.built({ dataDir: site.at('../ci') });
  const app = await site.host({ outputDir: site.at(`../${folder}`), autoCompile: false });
  const hrefs = hrefsIn((await app.inject('/')).body);
  expect(hrefs).toEqual([built.styleUrl(MAIN.cssPath)]);
  expect(await app.inject(hrefs[0])).toMatchObject({
    body: RED,
    headers: { 'cache-control': expect.stringContaining('immutable') },
  });
  expect(await app.themeScss.status()).toMatchObject([{ state: 'stale', changes: [{ kind: 'unbuilt' }] }]);
});

test('import says that it has published nothing', async () => {
  const site = createSite({ ...SIMPLE, '../site.json': JSON.stringify({ pairs: [MAIN] }) });
  expect((await run(site, 'import site.json --theme-dir theme')).stdout).toMatch(
    /Nothing was published.*css\/main\.css/,
  );
  expect([site.exists('css'), (await run(site, 'compile')).status, site.read()]).toEqual([false, 0, RED]);
});
