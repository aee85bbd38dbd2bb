// A rebuild lets Sass read a copy of the sources. That must never show in the result.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { resolveConfig } from '../../src/compiler/config/index.ts';
import { Pool } from '../../src/compiler/engine/index.ts';
import { DependencyTracker } from '../../src/compiler/load/index.ts';
import { compileStylesheet } from '../../src/compiler/pipeline/index.ts';
import { countFastRuns, countRuns, createGate, createSite, MAIN, SIMPLE } from '../support/site.ts';

const JOB = { source: MAIN.scssPath, target: MAIN.cssPath };
const copiesIn = (folder) => fs.readdirSync(folder).filter((name) => name.startsWith('.theme-scss-copy-'));

function createPool(scratchDir) {
  const pool = new Pool(scratchDir);
  onTestFinished(() => pool.close());
  return pool;
}

/** With no folder to copy to, a pool hands Sass every text. */
const createExactPool = () => createPool(path.join(createSite({}).dir, 'absent'));

async function resultOf(pool, config) {
  const { sheet, error } = await compileStylesheet(pool, config, JOB);
  return (
    error?.diagnostic ?? {
      css: sheet.css,
      map: sheet.map,
      warnings: sheet.warnings,
      files: sheet.files.map((one) => one.path).sort(),
    }
  );
}

test('in any layout, CSS, map, warnings and errors are those of the exact way, and no change is missed', async () => {
  const folders = ['scss', 'scss/sub', '../base/parent/scss', '../base/parent/scss/sub', '../lib', 'node_modules'];
  const names = [
    '_a.scss',
    'a.scss',
    '__a.scss',
    '_a.import.scss',
    'a/_index.scss',
    '_a/index.scss',
    'b.css',
    '_b.scss',
  ];
  const urls = ['a', '_a', 'a.scss', 'a/index', 'b', 'sub/a', '../a', 'sub/*', '~a', '../../base/parent/scss/a'];
  const load = fc.tuple(fc.constantFrom('@import "%";', '@include meta.load-css("%");'), fc.constantFrom(...urls));
  const file = fc.tuple(fc.constantFrom(...folders), fc.constantFrom(...names)).map((parts) => parts.join('/'));
  const entry = fc.constantFrom(MAIN.scssPath, `../base/parent/${MAIN.scssPath}`);
  const write = fc.record({
    file,
    loads: fc.oneof({ weight: 4, arbitrary: fc.constant([]) }, fc.array(load, { maxLength: 1 })),
  });
  const writeEntry = fc.record({ file: entry, loads: fc.array(load, { minLength: 1, maxLength: 3 }) });
  const step = fc.oneof({ weight: 3, arbitrary: write }, { weight: 2, arbitrary: writeEntry }, fc.record({ file }));
  const [fast, exact, fastRuns] = [createPool(), createExactPool(), countFastRuns()];

  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 12 }), async (steps) => {
      const site = createSite({});
      const perform = ({ file, loads }) => {
        if (!loads) return fs.rmSync(site.at(file), { force: true });
        const rule = `x { from: "${file}" }`;
        const lines = ['@use "sass:meta";', '$n: 1 !default;', ...loads.map(([form, url]) => form.replace('%', url))];
        site.write(file, file.endsWith('.css') ? rule : [...lines, '@warn "n is #{$n}";', rule].join('\n'));
      };
      for (const name of [
        '_a.scss',
        'a/_index.scss',
        '_b.scss',
        'sub/_a.scss',
        '../_a.scss',
        '../../../node_modules/_a.scss',
      ])
        perform({ file: `../base/parent/scss/${name}`, loads: [] });
      perform({
        file: `../base/parent/${MAIN.scssPath}`,
        loads: ['a', 'a/index', 'b', 'sub/a'].map((url) => ['@import "%";', url]),
      });
      const options = { root: site.themeDir, loadPaths: ['../lib'], sourceMap: 'file', variables: { n: '2' } };
      const config = { ...resolveConfig(options), parentRoot: site.at('../base/parent'), customScss: 'y { z: $n }' };

      let before = await resultOf(exact, config);
      for (const one of steps) {
        const { inputs } = await compileStylesheet(fast, config, JOB);
        perform(one);
        const result = await resultOf(fast, config);
        expect(result).toEqual(await resultOf(exact, config));
        if (await new DependencyTracker(config).confirms(inputs)) expect(result).toEqual(before);
        before = result;
      }
    }),
    { seed: 20_261_222, numRuns: 30 },
  );
  expect(fastRuns()).toBeGreaterThan(300);
});

test('a rebuild is one run, with presets, overrides, custom SCSS and a package, and also after a restart', async () => {
  const site = createSite({
    'scss/main.scss': '@use "theme:variables"; @use "kit"; @use "part"; $edge: 1px; c { top: $edge }',
    'scss/_part.scss': 'a { color: red }',
    'node_modules/kit/_index.scss': '$gap: 1px !default; b { gap: $gap }',
  });
  const first = await site.built();
  const { id } = (await first.tokens()).find(({ name }) => name === '$edge');
  const design = {
    variables: { gap: '2px' },
    overrides: { [id]: '3px' },
    customScss: { [MAIN.cssPath]: 'd { e: $edge }' },
  };
  await first.updateSettings(design);
  await first.compile();
  await first.close();
  // The same sources in another folder are new to this process, as all are after a restart.
  fs.renameSync(site.themeDir, site.at('../moved'));
  site.write('../moved/scss/_part.scss', 'a { color: blue }');
  const [runs, fastRuns] = [countRuns(), countFastRuns()];
  await (await site.open({ themeDir: site.at('../moved') })).compile();
  expect(site.read('../moved/css/main.css')).toBe('b{gap:2px}a{color:blue}c{top:3px}d{e:3px}\n');
  expect([runs(), fastRuns()]).toEqual([1, 1]);
});

test.each([
  ['UTF-16', Buffer.from('\uFEFFa { content: "ä€" }', 'utf16le'), []],
  ['Windows-1252', Buffer.from('a { content: "\xe4\x80" }\r', 'latin1'), ['LEGACY_ENCODING']],
  ['a declared encoding', Buffer.from('@charset "ISO-8859-15"; a { content: "\xe4\xa4" }', 'latin1'), []],
])('a partial in %s is decoded', async (_, bytes, codes) => {
  const site = createSite();
  const [theme, fastRuns] = [await site.built(), countFastRuns()];
  site.write('scss/_part.scss', bytes);
  const [{ warnings }] = await theme.compile();
  expect([site.read(), warnings.map(({ code }) => code), fastRuns()]).toEqual(['\uFEFFa{content:"ä€"}\n', codes, 1]);
});

test.each([
  ['an absolute path', (secret) => `@import "${secret}";`],
  ['a file: URL', (secret) => `@import "file://${secret}";`],
  ['a long way up', (secret) => `@import "${'../'.repeat(40)}${secret.slice(1)}";`],
  ['a short way up', () => '@import "../../secret";'],
  ['load-css', (secret) => `@use "sass:meta"; @include meta.load-css("/" + "${secret.slice(1)}");`],
  ['a link in place of a partial', () => '@import "linked";'],
])('nothing from outside the boundary comes in by %s', async (_, load) => {
  for (const text of ['a { b: hunter2 } @warn hunter2; $a: note(hunter2);', '@error hunter2;', '@while true {}']) {
    const site = createSite({
      ...SIMPLE,
      'scss/_part.scss': '@import "linked";',
      'scss/_linked.scss': '',
      '../_secret.scss': text,
    });
    const logged = [];
    const functions = { 'note($text)': ([text], sheet) => sheet.warn(`${text}`) };
    const logger = { warn: (line) => logged.push(line) };
    const [theme, runs] = [await site.built({ sourceMap: 'inline', timeoutMs: 3000, functions, logger }), countRuns()];
    site.remove('scss/_linked.scss');
    site.link('scss/_linked.scss', '../_secret.scss');
    site.write('scss/_part.scss', load(site.at('../secret')));
    const start = runs();
    const [result] = await theme.compile();
    expect([result.error.code, runs() - start]).toEqual(['OUTSIDE_BOUNDARY', 2]);
    expect(JSON.stringify([result, logged, site.read()])).not.toContain('hunter2');
  }
});

test.each([
  ['a new file that wins', (site) => site.write('scss/kit/_part.import.scss', 'b { c: d }'), 'b{c:d}\n'],
  ['a link that now leads somewhere', (site) => site.write('target.scss', 'b { c: d }'), 'b{c:d}\n'],
  [
    'a link to the same text outside the boundary',
    (site) => {
      fs.renameSync(site.at('scss/kit/_part.scss'), site.at('../outside.scss'));
      site.link('scss/kit/_part.scss', '../outside.scss');
    },
    'OUTSIDE_BOUNDARY',
  ],
])('what is cached about the disk does not hide %s', async (name, change, expected) => {
  const site = createSite({ 'scss/main.scss': '@import "kit/part";', 'scss/kit/_part.scss': 'a { color: red }' });
  if (name.includes('somewhere')) site.link('scss/kit/_part.import.scss', 'target.scss');
  const theme = await site.built();
  // Only files that have stood still for a moment are cached.
  const settleAndCompile = () => delay(50).then(() => theme.compile({ force: true }));
  await settleAndCompile();
  await settleAndCompile();
  change(site);
  const [{ error }] = await settleAndCompile();
  expect(error?.code ?? site.read()).toBe(expected);
});

test('an edit while Sass reads the copy is not missed', async () => {
  const gate = createGate();
  const site = createSite({ ...SIMPLE, 'scss/main.scss': '@import "first", "part";', 'scss/_first.scss': '' });
  const [theme, fastRuns] = [await site.built({ functions: gate.functions }), countFastRuns()];
  site.write('scss/_first.scss', '$step: wait();');
  const compiling = theme.compile();
  await gate.reached;
  site.paint('blue');
  gate.open();
  expect(await compiling).toMatchObject([{ state: 'stale' }]);
  expect([site.read(), fastRuns()]).toEqual(['a{color:red}\n', 1]);
  await theme.compile();
  expect(site.read()).toBe('a{color:blue}\n');
});

test('the copy is in dataDir, is mended if somebody edits it, and goes when the theme closes', async () => {
  const site = createSite();
  site.write('../data/.theme-scss-copy-killed/a.scss', '');
  fs.utimesSync(site.at('../data/.theme-scss-copy-killed'), 1, 1);
  const [theme, fastRuns] = [await site.built(), countFastRuns()];
  await theme.compile({ force: true });
  await expect.poll(() => copiesIn(site.dataDir)).toEqual([expect.not.stringContaining('killed')]);
  const copy = site.list('../data').find((file) => file.endsWith('_part.scss'));
  site.write(`../data/${copy}`, 'a { color: pink }');
  await theme.compile({ force: true });
  expect([site.read(), fastRuns()]).toEqual(['a{color:red}\n', 2]);
  await theme.close();
  expect(copiesIn(site.dataDir)).toEqual([]);
});
