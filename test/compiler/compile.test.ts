import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { createCompiler } from '../../src/compiler/index.ts';
import { modulesLoadedBy } from '../support/cli.ts';
import { countRuns, createSite, PROJECT } from '../support/site.ts';

const COMPRESSED = { outputStyle: 'compressed' };

test('a file gives CSS, map, warnings and the files read with their mtimes', async () => {
  const site = createSite();
  fs.utimesSync(site.at('scss/_part.scss'), 1000, 2000);
  expect(await site.compiler().compileFile(site.at('scss/main.scss'))).toEqual({
    css: 'a {\n  color: red;\n}',
    sourceMap: null,
    warnings: [],
    assets: [],
    files: [
      { path: 'scss/main.scss', mtime: fs.statSync(site.at('scss/main.scss')).mtimeMs },
      { path: 'scss/_part.scss', mtime: 2_000_000 },
    ],
  });
});

test('a string stands in the root, or at the path given, whose extension is its syntax', async () => {
  const compiler = createSite().compiler(COMPRESSED);
  expect((await compiler.compileString('@use "scss/part"')).css).toBe('a{color:red}');
  expect((await compiler.compileString('@use "part"\nb\n  c: d', { path: 'scss/x.sass' })).css).toBe(
    'a{color:red}b{c:d}',
  );
});

test('an error is a diagnostic with no path of the server', async () => {
  const site = createSite({ 'main.scss': '@use "a/part";', 'a/_part.scss': '\na { b: $nope }' });
  const error = await site
    .compiler()
    .compileFile('main.scss')
    .catch((error) => error);
  expect(error).toMatchObject({
    code: 'SASS_ERROR',
    message: 'Undefined variable.',
    file: 'a/_part.scss',
    line: 2,
    column: 8,
  });
  expect(JSON.stringify(error)).not.toContain(site.dir);
});

test('the logger hears @warn and @debug once, with their place', async () => {
  const heard = [];
  const hear =
    (kind) =>
    (message, { file, line }) =>
      heard.push(`${kind} ${file}:${line} ${message}`);
  const compiler = createSite({}).compiler({ logger: { warn: hear('warn'), debug: hear('debug') } });
  const { warnings } = await compiler.compileString('@debug 1 + 1;\n@warn "careful";');
  expect(heard).toEqual(['debug stdin.scss:1 2', 'warn stdin.scss:2 careful']);
  expect(warnings).toMatchObject([{ code: 'SASS_WARNING', message: 'careful' }]);
});

test.each([
  [{ outputStyle: 'nested' }, 'outputStyle: Use one of: compressed, expanded.'],
  [{ plugins: [() => ({})] }, 'plugins.0: Expected a value of the type { name, …hooks }.'],
  [{ importPaths: [] }, 'importPaths: This name is not known.'],
])('the options %j are refused', (options, message) => {
  expect(() => createCompiler(options)).toThrow(message);
});

test('the library loads no database and no server', async () => {
  const entry = pathToFileURL(`${PROJECT}/dist/compiler/index.js`);
  const loaded = await modulesLoadedBy([
    '--input-type=module',
    '-e',
    `await (await import('${entry}')).createCompiler().compileString('')`,
  ]);
  expect(loaded).toContain('sass-embedded');
  expect(loaded.filter((name) => /sqlite|fastify|^pg$/.test(name))).toEqual([]);
});

describe('imports', () => {
  const files = { '../one/_x.scss': 'a{from:one}', '../two/_x.scss': 'a{from:two}', 'plain.css': 'p { q: r }' };

  test.each([
    ['the first load path wins', { loadPaths: ['../two', '../one'] }, '@use "x";', 'a{from:two}'],
    ['~ can be an alias', { aliases: { '~': '../one' } }, '@use "~x" as x;', 'a{from:one}'],
    ['# can be an alias', { aliases: { '#': '../two' } }, '@use "#x" as x;', 'a{from:two}'],
    ['# can be imported', { aliases: { '#': '..' } }, '@import "#one/x";', 'a{from:one}'],
    ['a word can be an alias', { aliases: { '@kit': '../one' } }, '@use "@kit/x";', 'a{from:one}'],
    ['@use inlines plain CSS', {}, '@use "plain.css";', 'p{q:r}'],
    ['@import inlines it without the extension', {}, '@import "plain";', 'p{q:r}'],
    ['@import keeps it with the extension', {}, '@import "plain.css";', '@import"plain.css"'],
  ])('%s', async (_, options, source, css) => {
    const compiler = createSite(files).compiler({ ...COMPRESSED, ...options });
    expect((await compiler.compileString(source)).css).toBe(css);
  });

  test('an importer may point at a file', async () => {
    const site = createSite();
    const importers = [{ findFileUrl: (url) => (url === 'mine' ? pathToFileURL(site.at('scss/part')) : null) }];
    expect((await site.compiler({ ...COMPRESSED, importers }).compileString('@use "mine";')).css).toBe('a{color:red}');
  });

  test.each([true, false])(
    'a change behind an async importer makes a pair stale (version(): %s)',
    async (versioned) => {
      const site = createSite({ 'scss/main.scss': '@use "db:brand";' });
      const row = { text: 'a{b:1}', updatedAt: new Date(1) };
      let loads = 0;
      const importer = {
        canonicalize: async (url) => (url.startsWith('db:') ? new URL(url) : null),
        load: async () => ++loads && { contents: row.text, syntax: 'scss' },
        version: versioned ? async () => row.updatedAt : undefined,
      };
      const theme = await site.built({ importers: [importer] });
      const [runs, before] = [countRuns(), loads];
      await theme.compile();
      expect([runs(), loads - before]).toEqual([0, versioned ? 0 : 1]);
      Object.assign(row, { text: 'a{b:2}', updatedAt: new Date(2) });
      expect(await theme.status()).toMatchObject([
        { state: 'stale', changes: [{ kind: 'changed', file: 'db:brand' }] },
      ]);
      await theme.compile();
      expect(site.read()).toBe('a{b:2}\n');
    },
  );

  test('an importer that throws fails at the rule, and is asked again', async () => {
    const site = createSite({ 'scss/main.scss': '\n@use "db:brand";' });
    let down = true;
    const load = () => (down ? Promise.reject(new Error('no connection')) : { contents: 'a{b:1}', syntax: 'scss' });
    const theme = await site.built({ importers: [{ canonicalize: (url) => new URL(url), load }] });
    expect(await theme.status()).toMatchObject([{ state: 'failed', error: { message: 'no connection', line: 2 } }]);
    down = false;
    expect(await theme.compile()).toMatchObject([{ state: 'fresh' }]);
  });
});
