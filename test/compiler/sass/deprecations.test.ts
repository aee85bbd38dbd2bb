import { deprecations } from 'sass-embedded-2';
import { expect, test } from 'vitest';
import { REMOVED_IN_SASS_2 } from '../../../src/compiler/pipeline/diagnostics/versions.ts';
import { countRuns, createSite } from '../../support/site.ts';

const divisions = (count) => Array.from({ length: count }, (_, at) => `.a${at} { top: (${at + 1}px / 2) }\n`).join('');
const FILES = {
  'scss/main.scss': '@use "kit";\n@use "part";\na { top: 0 }',
  'scss/_part.scss': divisions(12),
  'node_modules/kit/_index.scss': `${divisions(40)}@mixin old { top: (1px / 4) }\n@warn "Old kit";`,
};
const summaryOf = ([{ warnings }]) =>
  warnings.map(
    ({ deprecation, message, count = 1, file, line }) => `${count} ${deprecation ?? message} ${file}:${line}`,
  );

test("deprecations are counted truly, the theme's first, and an edit takes one run of Sass", async () => {
  const site = createSite(FILES);
  const theme = await site.built();
  const library = (count) => [
    '1 Old kit node_modules/kit/_index.scss:42',
    `${count} slash-div node_modules/kit/_index.scss:1`,
  ];
  expect(summaryOf(await theme.status())).toEqual(['12 slash-div scss/_part.scss:1', ...library(40)]);

  const runs = countRuns();
  site.write('scss/_part.scss', `b { top: 0 }\n\n${divisions(12)}`);
  expect(summaryOf(await theme.compile())).toEqual(['12 slash-div scss/_part.scss:3', ...library(40)]);
  site.write('scss/_part.scss', `$gap: 1px;\nb { top: $gap / 3 }\n${divisions(12)}`);
  expect(summaryOf(await theme.compile())).toEqual(['13 slash-div scss/_part.scss:2', ...library(40)]);
  expect(runs()).toBe(2);

  // Nothing in this edit looks like a deprecation.
  site.write('scss/main.scss', '@use "kit";\n@use "part";\na { @include kit.old }');
  expect(summaryOf(await theme.compile())).toEqual(['13 slash-div scss/_part.scss:2', ...library(41)]);
});

test.each([
  [{ quietDeps: true }, ['12 slash-div scss/_part.scss:1', '1 Old kit node_modules/kit/_index.scss:42'], 'theme'],
  [{ silenceDeprecations: ['slash-div'] }, ['1 Old kit node_modules/kit/_index.scss:42'], null],
  [{ silenceDeprecations: [deprecations['slash-div']] }, ['1 Old kit node_modules/kit/_index.scss:42'], null],
])('with %j', async (options, warnings, sass2) => {
  const status = await (await createSite(FILES).built(options)).status();
  expect([summaryOf(status), status[0].sass2]).toEqual([warnings, sass2]);
});

const OLD = 'a { color: darken(red, 1%) }';
const noise = Array.from({ length: 30 }, (_, at) => `@warn "${at}";`).join('\n');

test.each([
  ['ready', { 'scss/_part.scss': '@import "sass-one"; a { top: map-get((a: 0), a) }', 'scss/_sass-one.scss': '' }],
  ['theme', { 'scss/_part.scss': OLD }],
  ['theme', { 'scss/_part.scss': `${noise}${OLD}` }],
  ['library', { 'node_modules/part/_index.scss': OLD }],
  ['library', { 'lib/_part.scss': OLD }],
  ['library', { 'scss/_part.scss': '@use "vendor/kit";', 'scss/vendor/_kit.scss': OLD }],
  ['both', { 'scss/_part.scss': `@use "kit"; ${OLD}`, 'node_modules/kit/_index.scss': OLD }],
  [null, { 'scss/_part.scss': 'a {' }],
])('readiness for Sass 2 is %s', async (sass2, files) => {
  const theme = await createSite({ 'scss/main.scss': '@use "part";', ...files }).built({ loadPaths: ['lib'] });
  expect(await theme.status()).toMatchObject([{ sass2 }]);
});

test('our list of what Sass 2 has removed is its own, less what only concerns its API', () => {
  const api = /api$|^(null-alpha|relative-canonical|fs-importer-cwd|compile-string-relative-url)$/;
  const removed = Object.values(deprecations).filter(({ id, obsoleteIn }) => obsoleteIn?.major === 2 && !api.test(id));
  expect(REMOVED_IN_SASS_2).toEqual(removed.map(({ id }) => id).sort());
});
