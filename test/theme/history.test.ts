import fs from 'node:fs';
import Sqlite from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { fileLoader } from '../../src/compiler/index.ts';
import { diffCss } from '../../src/studio/diff/diff.ts';
import { countRuns, createSite, MAIN } from '../support/site.ts';

/** A site that has been red, and is now blue. */
async function repainted(options) {
  const site = createSite();
  const theme = await site.built(options);
  site.paint('blue');
  await theme.compile();
  const [blue, red] = await theme.history(MAIN.cssPath);
  return { site, theme, blue, red };
}

test('a build tells when, why and how large, and what had changed', async () => {
  const { blue } = await repainted();
  expect(blue).toMatchObject({
    version: '1.0.1',
    trigger: 'check',
    bytes: 14,
    gzipBytes: 34,
    changes: [{ kind: 'changed', file: 'scss/_part.scss' }],
  });
  expect(new Date(blue.createdAt).toISOString()).toBe(blue.createdAt);
});

test('a restore publishes under the next version with no Sass, and holds, also over a restart and a repair', async () => {
  const { site, theme, red } = await repainted();
  const runs = countRuns();
  expect(await theme.restore(MAIN.cssPath, red.id)).toMatchObject({
    outcome: 'changed',
    state: 'held',
    version: '1.0.2',
    build: { trigger: 'restore' },
  });
  site.remove(MAIN.cssPath);
  expect(await (await site.open()).compile()).toMatchObject([{ state: 'held', version: '1.0.2' }]);
  expect([site.read(), runs()]).toEqual(['a{color:red}\n', 0]);
});

test.each([
  ['an edit', ({ site, theme }) => site.write('scss/_part.scss', 'a { color: blue } // again') ?? theme.compile()],
  ['a setting', ({ theme }) => theme.updateSettings({ variables: { x: '1' } }).then(() => theme.compile())],
  ['Compile now', ({ theme }) => theme.compile({ force: true })],
])('%s ends the hold', async (_, act) => {
  const context = await repainted();
  await context.theme.restore(MAIN.cssPath, context.red.id);
  expect(await act(context)).toMatchObject([{ state: 'fresh', version: '1.0.3' }]);
  expect(context.site.read()).toBe('a{color:blue}\n');
});

test('a pair whose sources are broken can be restored, and keeps its error until it is fixed', async () => {
  const { site, theme, red } = await repainted();
  site.paint('$nope');
  await theme.compile();
  expect(await theme.restore(MAIN.cssPath, red.id)).toMatchObject({
    state: 'held',
    error: { file: 'scss/_part.scss' },
  });
  site.paint('teal');
  expect(await theme.compile()).toMatchObject([{ state: 'fresh', error: null }]);
});

test('a restore brings back the assets that the build needs', async () => {
  const site = createSite({ 'scss/main.scss': 'a { b: url(x.png) }', 'scss/x.png': 'old' });
  const theme = await site.built({ plugins: [fileLoader({ limit: 0 })] });
  site.write('scss/x.png', 'new');
  await theme.compile();
  site.remove('assets');
  await theme.restore(MAIN.cssPath, (await theme.history(MAIN.cssPath))[1].id);
  expect([site.read(`css/${/"(.*)"/.exec(site.read())[1]}`), site.read('scss/x.png')]).toEqual(['old', 'new']);
});

test("a build that is not kept, or is another pair's, is refused", async () => {
  const site = createSite();
  const theme = await site.built({}, [MAIN, { ...MAIN, cssPath: 'other.css' }]);
  const [other] = await theme.history('other.css');
  await expect(theme.restore(MAIN.cssPath, other.id)).rejects.toMatchObject({ code: 'UNKNOWN_BUILD' });
  await expect(theme.diff(MAIN.cssPath, 0, 0)).rejects.toMatchObject({ code: 'UNKNOWN_BUILD' });
});

test('twenty distinct builds are kept and served by their own URLs, and the database stays bounded', async () => {
  const site = createSite();
  const app = await site.host();
  const urls = [];
  for (let round = 0; round < 25; round++) {
    site.paint(`c${round}`);
    await app.themeScss.compile();
    urls.push((await app.themeScss.compile({ force: true }))[0].url);
  }
  expect(await app.themeScss.history(MAIN.cssPath)).toHaveLength(20);
  expect(await app.inject(urls[5])).toMatchObject({
    body: 'a{color:c5}\n',
    headers: { 'cache-control': expect.stringContaining('immutable') },
  });
  expect(await app.inject(urls[4])).toMatchObject({ body: 'a{color:c24}\n', headers: { 'cache-control': 'no-cache' } });
  const database = new Sqlite(`${site.dataDir}/theme-scss.db`, { readonly: true });
  const rows = ['builds', 'contents', 'recipes'].map((table) =>
    database.prepare(`SELECT count(*) FROM ${table}`).pluck().get(),
  );
  database.close();
  expect(rows).toEqual([20, 20, 20]);
});

test.each([
  ['left alone', 'a{color:black}\n', () => undefined],
  ['restored', 'a{color:black}\n', ({ theme, id }) => theme.restore(MAIN.cssPath, id)],
  ['built again', 'a{color:black}\n', ({ site, theme }) => site.paint('black') ?? theme.compile()],
  ['the same as the first build', 'a{color:red}\n', () => undefined],
])('CSS that was found at the target outlasts twenty builds if it was %s', async (_, css, act) => {
  const site = createSite();
  site.write(MAIN.cssPath, css);
  const theme = await site.built();
  const { id } = (await theme.history(MAIN.cssPath)).at(-1);
  await act({ site, theme, id });
  for (let round = 0; round < 22; round++) {
    site.paint(`c${round}`);
    await theme.compile();
  }
  expect(await theme.history(MAIN.cssPath)).toHaveLength(21);
  await theme.restore(MAIN.cssPath, id);
  expect(site.read()).toBe(css);
});

describe('a diff', () => {
  test('shows compressed builds by rule and declaration', async () => {
    const { theme, red, blue } = await repainted();
    const lines = [
      { kind: 'removed', text: 'color: red' },
      { kind: 'added', text: 'color: blue' },
    ];
    expect(await theme.diff(MAIN.cssPath, red.id, blue.id)).toEqual({
      rules: [{ kind: 'changed', path: ['a'], lines }],
      total: 1,
      reordered: false,
    });
  });

  test.each([
    ['a>b,c{d:.5px;--e:1}', 'a > b,\nc {\n  d: 0.5px;\n  --e: 1;\n}', [], false],
    ['a{b:c}', 'a{b:c}@media print{d{e:f}}', ['added @media print d'], false],
    ['a{b:c}d{e:f}', 'd{e:f}', ['removed a'], false],
    ['a{b:c}d{e:f}', 'd{e:f}a{b:c}', [], true],
    ['a{b:1;b:2}', 'a{b:2;b:1}', [], true],
    ['a{b:"x, y"}', 'a{b:"x,y"}', ['changed a'], false],
    ['a :hover{b:c}', 'a:hover{b:c}', ['added a:hover', 'removed a :hover'], false],
    ['@media a{b{c:d}e{f:g}}h{i:j}@media a{k{l:m}}', '@media a{b{c:d}}h{i:j}@media a{e{f:g}k{l:m}}', [], true],
    ['a{b:c}a{b:c}d{e:"}"}', 'a{b:c}d{e:"}"}', ['removed a'], false],
    ['a{b:url(})}c{d:e}', 'a{b:url(})}c{d:f}', ['changed c'], false],
    ['li:not(.a).b{c:d}', 'li:not(.a) .b{c:d}', ['added li:not(.a) .b', 'removed li:not(.a).b'], false],
    ['a * .b{c:d}', 'a *.b{c:d}', ['added a *.b', 'removed a * .b'], false],
    ['#fff{c:d}', '#ffffff{c:d}', ['added #ffffff', 'removed #fff'], false],
    ['@keyframes a{.5%{b:c}}', '@keyframes a { 0.5% { b: c } }', [], false],
    ['a{b:c', 'a{b:c}', ['added a', 'removed '], false],
  ])('from %j to %j is %j', (before, after, rules, reordered) => {
    const diff = diffCss({ before, after });
    expect([diff.rules.map(({ kind, path }) => `${kind} ${path.join(' ')}`), diff.reordered]).toEqual([
      rules,
      reordered,
    ]);
  });

  test('of all of Bootstrap is cut short, and counts the rest', () => {
    const bootstrap = fs.readFileSync('node_modules/bootstrap/dist/css/bootstrap.min.css', 'utf8');
    const { rules, total } = diffCss({ before: '', after: bootstrap });
    expect([rules.length, total > 2000]).toEqual([300, true]);
  });
});

test('inputs that were built before come from the history with their warnings, but Compile now runs Sass', async () => {
  const site = createSite({ 'scss/main.scss': '@use "part"; @warn "old";', 'scss/_part.scss': 'a { color: red }\n' });
  const theme = await site.built();
  site.paint('blue');
  await theme.compile();
  const runs = countRuns();
  site.paint('red');
  expect(await theme.compile()).toMatchObject([
    { outcome: 'changed', state: 'fresh', version: '1.0.2', warnings: [{ message: 'old' }] },
  ]);
  expect([site.read(), runs()]).toEqual(['a{color:red}\n', 0]);
  await theme.compile({ force: true });
  expect(runs()).toBe(1);
});
