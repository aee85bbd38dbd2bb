import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { describe, expect, test } from 'vitest';
import { fileLoader } from '../../../src/compiler/index.ts';
import { createSite, MAIN } from '../../support/site.ts';

const MIRRORED = { ...MAIN, cssPath: 'css/main.rtl.css', direction: 'rtl' };
const tight = (css) => css.replace(/\s+|;(?=\s*\})/g, '');

describe.each(['compressed', 'expanded'])('in the %s style', (outputStyle) => {
  const compilerFor = (options) => createSite({ 'a.png': 'x' }).compiler({ outputStyle, direction: 'rtl', ...options });

  test.each([
    ['a { float: left; margin: 1px 2px 3px 4px }', 'a{float:right;margin:1px 4px 3px 2px}'],
    ['a { /* rtl:ignore */ left: 0; padding-left: 0 }', 'a{left:0;padding-right:0}'],
    ['/*rtl:begin:ignore*/ a { left: 0 } /*rtl:end:ignore*/ b { left: 0 }', 'a{left:0}b{right:0}'],
    ['/* rtl:remove */ a { left: 0 } b { left: 0 }', 'b{right:0}'],
    ['a { left: 0 #{"/* rtl:ignore */"} } b { left: 0 }', 'a{left:0}b{right:0}'],
    ['a { left: 0 #{"/*rtl:ignore*/"} !important } b { left: 0 }', 'a{left:0!important}b{right:0}'],
    ['a { left: 0 !important #{"/*rtl:ignore*/"} } b { left: 0 }', 'a{left:0!important}b{right:0}'],
    ['a { top: 1px #{"/*rtl:2px*/"} }', 'a{top:2px}'],
    ['a { left: 0; /* rtl:raw: direction: ltr; */ }', 'a{right:0;direction:ltr}'],
    ['/* rtl:raw:\n a, b { left: 0; }\n*/ c { left: 0 }', 'a,b{left:0}c{right:0}'],
    ['.a, [dir=rtl] .b { float: right }', '.a{float:left}[dir=rtl] .b{float:right}'],
    ['[dir=rtl] a { top: 1px #{"/*rtl:2px*/"}; left: 0 }', '[dir=rtl] a{top:2px;left:0}'],
    ['/*rtl:begin:ignore*/ .rtl a { left: 0 } b { left: 0 } /*rtl:end:ignore*/', '.rtl a{left:0}b{left:0}'],
    [
      'a:not([dir=rtl]), .no-rtl, .shortlist, :lang(en) { left: 0 }',
      'a:not([dir=rtl]),.no-rtl,.shortlist,:lang(en){right:0}',
    ],
    [':is(.rtl, .a) b { left: 0 }', ':is(.rtl,.a) b{right:0}'],
    [
      'a { background-position: 0 0 } b { background-position: left -4px top 0 }',
      'a{background-position:100% 0}b{background-position:right -4px top 0}',
    ],
    ...[
      '[dir=rtl] .side{float:right;margin-left:1px}',
      '[dir=ltr] .side{float:left}',
      '.side:dir(rtl){left:0}',
      'body.rtl a,:where([dir=rtl],.is-rtl) b,html:not([dir=ltr]) c{left:0}',
      ':lang(ar) a,[lang|=he] a{text-align:right}',
      'a{background-position:0 0}b{background-position:-44px 0}c{background-position:0 -44px}',
      'a{background:url(//a/left.png) no-repeat -44px -2px}b{background-position-x:-2em}',
    ].map((css) => [css, css]),
  ])('%s', async (scss, expected) => {
    const { css, warnings } = await compilerFor().compileString(scss);
    expect([tight(css), warnings]).toEqual([tight(expected), []]);
  });

  test('a copied URL keeps its directive', async () => {
    const scss = 'a { background: url(a.png) left #{"/*rtl:ignore*/"}; top: 0 }';
    const { css } = await compilerFor({ plugins: [fileLoader()] }).compileString(scss);
    expect(css).toMatch(/url\("data:.*"\) left/);
  });

  test('the map leads to the sources', async () => {
    const scss =
      'a {\n  /* rtl:ignore */\n  left: 0;\n  margin-left: 1px;\n}\n/* rtl:raw: b { top: 0 } */\nc {\n  float: left;\n}';
    const { css, sourceMap } = await compilerFor({ sourceMap: 'file', targets: 'defaults' }).compileString(scss);
    const lineOf = (text) => {
      const lines = css.slice(0, css.indexOf(text)).split('\n');
      return originalPositionFor(new TraceMap(sourceMap), { line: lines.length, column: lines.at(-1).length }).line;
    };
    expect(['left', 'margin-right', 'top', 'float'].map(lineOf)).toEqual([3, 4, 6, 8]);
  });
});

test('a directive that is left open does not reach the next sheet', async () => {
  const compiler = createSite().compiler({ direction: 'rtl' });
  const { warnings } = await compiler.compileString('/* rtl:begin:ignore */ a { left: 0 }');
  expect(warnings).toMatchObject([{ code: 'MIRROR_DIRECTIVE' }]);
  for (let time = 0; time < 3; time++) expect((await compiler.compileString('a { left: 0 }')).css).toContain('right');
});

test('rtl:config is not run, and a directive that cannot be read is an error', async () => {
  const compiler = createSite().compiler({ direction: 'rtl' });
  const scss =
    '/* rtl:begin:options: {} */ /* rtl:config: { options: { aliases: { top: "float" } } } */ a { top: left }';
  const { css, warnings } = await compiler.compileString(scss);
  expect(css).toContain('top: left');
  expect(warnings[0].message).toContain('unsupported directive "config"');
  await expect(compiler.compileString('/* rtl:options: { */ a { b: c }')).rejects.toMatchObject({
    code: 'MIRROR_FAILED',
  });
});

test('a plugin sees the directives of a compressed sheet, and they are gone afterwards', async () => {
  const seen = [];
  const plugins = [{ name: 'look', optimize: ({ css }) => seen.push(css) }];
  const compiler = createSite().compiler({ outputStyle: 'compressed', plugins });
  const { css } = await compiler.compileString('/*! rtl:mine */ a { /* rtl:ignore */ left: 0; /* rtl:raw: top: 0 */ }');
  expect(seen[0]).toContain('rtl:ignore');
  expect(css).toBe('/*! rtl:mine */a{left:0}');
});

test('a write that leaves the direction out keeps it, and null clears it', async () => {
  const site = createSite({ 'scss/main.scss': 'a { left: 0 }' });
  const theme = await site.open();
  const directionAfter = async (direction) => {
    await theme.setPairs([{ ...MIRRORED, direction }]);
    return (await theme.status())[0].direction;
  };
  expect([await directionAfter('rtl'), await directionAfter(), await directionAfter(null)]).toEqual([
    'rtl',
    'rtl',
    undefined,
  ]);
  await expect(directionAfter('up')).rejects.toMatchObject({ code: 'INVALID_INPUT' });
});

describe('the custom SCSS of a pair', () => {
  const NOTE = '@use "sass:math";\n.note { margin-left: math.div(2px, 2) }';
  async function mirroredSite() {
    const site = createSite({ 'scss/main.scss': 'a { left: 0 }' });
    const theme = await site.built({}, [MAIN, MIRRORED]);
    return { site, theme };
  }

  test('is mirrored too, before the custom SCSS of the mirrored pair', async () => {
    const { site, theme } = await mirroredSite();
    const cssWith = async (own) => {
      await theme.updateSettings({ customScss: { [MAIN.cssPath]: NOTE, ...(own && { [MIRRORED.cssPath]: own }) } });
      await theme.compile();
      return site.read(MIRRORED.cssPath).trim();
    };
    const shared = 'a{right:0}.note{margin-right:1px}';
    expect(await cssWith()).toBe(shared);
    const [withoutOwn] = await theme.history(MIRRORED.cssPath);
    expect(await cssWith(NOTE)).toBe(shared);
    expect(await cssWith('@use "sass:math";\nb { top: math.abs(-1px) }')).toBe(`${shared}b{top:1px}`);
    await cssWith('\nb { top: $none }');
    expect((await theme.status())[1].error).toMatchObject({ code: 'CUSTOM_SCSS_FAILED', line: 2, column: 10 });
    await theme.restore(MIRRORED.cssPath, withoutOwn.id, { settings: true });
    expect((await theme.state()).settings.customScss).toEqual({ [MAIN.cssPath]: NOTE });
  });

  test('in a look reaches the mirrored sheet of the look', async () => {
    const { theme } = await mirroredSite();
    await theme.saveLook('winter', { changes: { customScss: { [MAIN.cssPath]: NOTE } } });
    expect(theme.styleUrl(MIRRORED.cssPath, { look: 'winter' })).toContain('main.rtl.look-');
  });
});

describe('a mirrored sheet that the theme ships', () => {
  const RULES = '.a { left: 0 } .b { left: 0 } .c { left: 0 }';
  const files = { 'scss/main.scss': RULES, 'css/main.css': RULES };

  test.each(['css/main.rtl.css', 'css/main-rtl.css', 'css/rtl/main.css'])('as %s is proposed', async (cssPath) => {
    const theme = await createSite({ ...files, [cssPath]: RULES }).open();
    const { pairs, settings } = await theme.suggest();
    expect(pairs).toMatchObject([
      MAIN,
      { ...MIRRORED, cssPath, context: 'frontend', recommended: true, replaces: true },
    ]);
    expect(await theme.setUp({ pairs, settings })).toMatchObject([{ warnings: [] }, { direction: 'rtl' }]);
  });

  test.each([
    ['is written by hand', { 'css/main-rtl.css': '.a{b:c}' }],
    ['has a source of its own', { 'css/main-rtl.css': RULES, 'scss/main-rtl.scss': RULES }],
  ])('is not mirrored if it %s', async (_, more) => {
    const { pairs } = await (await createSite({ ...files, ...more }).open()).suggest();
    expect(pairs.filter(({ direction }) => direction)).toEqual([]);
  });

  test('gives a warning until it is a pair', async () => {
    const theme = await createSite({ ...files, [MIRRORED.cssPath]: RULES }).built();
    expect(await theme.status()).toMatchObject([{ warnings: [{ code: 'TWIN_NOT_COMPILED' }] }]);
    await theme.setPairs([MAIN, MIRRORED]);
    expect(await theme.compile()).toMatchObject([{ warnings: [] }, { warnings: [] }]);
  });
});
