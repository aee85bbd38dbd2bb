import { describe, expect, test } from 'vitest';
import { component, createSources, cssIn } from '../support/components.ts';

const S = '[data-icecube="A"]';

async function build(blocks, options = {}, files = {}) {
  const site = createSources({ 'A.ice.html': component('<p></p>', blocks), ...files });
  const components = await site.open(options);
  const [{ warnings }] = await components.compile();
  return { site, components, warnings, css: cssIn(components.styles()) };
}

describe('with SCSS', () => {
  test.each([
    ['$accent: #007bff; & { padding: 1rem } .count { color: $accent }', `${S}{padding:1rem}${S} .count{color:#007bff}`],
    ['a, b:is(c, d) { x: y }', `${S} a,${S} b:is(c,d){x:y}`],
    ['&.on, .dark & > a, & + & { x: y }', `${S}.on,.dark ${S}>a,${S}+${S}{x:y}`],
    ['a[title="&,"] { x: y }', `${S} a[title="&,"]{x:y}`],
    ['.a { &__b { x: y } @at-root .c { x: z } }', `${S} .a__b{x:y}${S} .c{x:z}`],
    ['margin: 0; @media print { a { x: y } color: red }', `${S}{margin:0}@media print{${S} a{x:y}${S}{color:red}}`],
    ['@mixin wide { @media print { @content } } @include wide { x: y }', `@media print{${S}{x:y}}`],
    ['@mixin m { x: y; a { x: z } :root { --a:b } } @include m', `${S}{x:y}${S} a{x:z}${S}{--a:b }`],
    ['$a: 1; @if $a { $a: 2; x: $a } @each $k in b { #{$k}: $a }', `${S}{x:2}${S}{b:2}`],
    ['font: { size: 1px }', `${S}{font-size:1px}`],
    [':root { --a: b }', `${S}{--a: b }`],
    ['@keyframes k { from { x: y } } @font-face { x: y }', '@keyframes k{from{x:y}}@font-face{x:y}'],
    ['@scope (.a) { b { x: y } }', `${S}{@scope (.a){b{x:y}}}`],
    ['a::after { content: "é" }', `${S} a::after{content:"é"}`],
    ['', ''],
  ])('%s is scoped', async (scss, css) => {
    expect((await build(`<style>${scss}</style>`)).css).toBe(css);
  });

  test('@use, load paths and presets work, and the rules of a module are scoped too', async () => {
    const { css } = await build(
      '<style>@use "sass:math"; @use "tokens"; @use "near"; $gap: 1px !default; a { x: tokens.$brand math.div($gap, 2) }</style>',
      { loadPaths: ['../scss'], variables: { brand: 'teal', gap: '8px' } },
      { '../scss/_tokens.scss': '$brand: red !default;', '_near.scss': 'h1 { x: y }' },
    );
    expect(css).toBe(`${S} h1{x:y}${S} a{x:teal 4px}`);
  });

  test('a warning has its line in the file', async () => {
    const { warnings } = await build('<style>\n@warn "old";</style>');
    expect(warnings).toMatchObject([{ message: 'old', file: 'A.ice.html', line: 6 }]);
  });
});

describe('with native nesting', () => {
  test.each([
    ['& { x: y } .a { x: y; &:hover { x: z } }', `${S}{&{x:y}.a{x:y;&:hover{x:z}}}`],
    [
      'x: y; @media print { a { x: y } @keyframes k { to { x: y } } }',
      `${S}{&{x:y}}@media print{${S}{a{x:y}}@keyframes k{to{x:y}}}`,
    ],
  ])('%s is nested', async (text, css) => {
    expect((await build(`<style>${text}</style>`, { styles: 'nesting' })).css).toBe(css);
  });

  test('Sass is refused at its line', async () => {
    await expect(build('<style>\n$a: b;</style>', { styles: 'nesting' })).rejects.toMatchObject({ line: 6 });
  });
});

test('blocks keep their order, a global one is not scoped, and a CSS import goes first', async () => {
  const { css } = await build(
    '<style>a { x: y }</style><style global>body { margin: 0 }</style><style>@import "/font.css";</style><style>b { x: y }</style>',
  );
  expect(css.replaceAll('\n', '')).toBe(`@import"/font.css";${S} a{x:y}body{margin:0}${S} b{x:y}`);
});

test('files behind url() are inlined or copied, and found from any page', async () => {
  const { css, site } = await build(
    '<style>a { x: url(small.png); y: url("./large.png"); z: url(/own.png) }</style>',
    { publicUrl: '/parts/' },
    { 'small.png': 'a', 'large.png': 'a'.repeat(9000) },
  );
  const [copy] = site.list('../out/assets');
  expect(css).toBe(`${S} a{x:url("data:image/png;base64,YQ==");y:url("/parts/assets/${copy}");z:url(/own.png)}`);
});

test('neither CSS nor a nonce can end its tag', async () => {
  const { components } = await build('<style>@use "end";</style>', {}, { '_end.scss': 'a { content: "</STYLE><b>" }' });
  expect(components.styles({ nonce: '"' }).match(/nonce="&quot;"|<\/style/gi)).toEqual(['nonce="&quot;"', '</style']);
  expect(components.script('"')).toMatch(/^<script [^>]* nonce="&quot;">[^<]*<\/script>$/);
});
