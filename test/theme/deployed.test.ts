import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createSite, MAIN, SIMPLE } from '../support/site.ts';

test('with outputDir, nothing is written into the theme, and both folders are served', async () => {
  const site = createSite({ ...SIMPLE, 'logo.png': 'image' });
  const listing = () => fs.readdirSync(site.themeDir, { recursive: true });
  const before = listing();
  const app = await site.host({ outputDir: site.at('../out') });
  expect(listing()).toEqual(before);
  expect(site.read('../out/css/main.css')).toBe('a{color:red}\n');
  expect((await app.inject(app.themeScss.styleUrl(MAIN.cssPath))).body).toBe('a{color:red}\n');
  expect((await app.inject('/theme/logo.png')).body).toBe('image');
});

describe('with parentThemeDir', () => {
  const PARENT = {
    '../parent/scss/main.scss': '@use "colours"; a { color: colours.$brand }',
    '../parent/scss/_colours.scss': '$brand: red !default;',
    '../parent/logo.png': 'of the parent',
  };
  const build = async (child) => {
    const site = createSite({ ...PARENT, ...child });
    return { site, app: await site.host({ parentThemeDir: site.at('../parent') }) };
  };

  test.each([
    ['a pair that the child lacks', {}, 'a{color:red}'],
    [
      'an import that the child lacks',
      { 'scss/main.scss': '@use "colours"; b { color: colours.$brand }' },
      'b{color:red}',
    ],
    ["a child's file that the parent imports", { 'scss/_colours.scss': '$brand: tan;' }, 'a{color:tan}'],
    [
      'an override that extends what it replaces',
      { 'scss/_colours.scss': '@forward "../../parent/scss/colours" with ($brand: blue);' },
      'a{color:blue}',
    ],
    [
      "an entry that extends the parent's, which sees the child's partial",
      { 'scss/main.scss': '@use "../../parent/scss/main"; b { top: 0 }', 'scss/_colours.scss': '$brand: tan;' },
      'a{color:tan}b{top:0}',
    ],
  ])('%s', async (_, child, css) => {
    const { site } = await build(child);
    expect(site.read()).toBe(`${css}\n`);
    expect(site.exists('../parent/css')).toBe(false);
  });

  test('an edit to the parent, a new override and its removal are all seen', async () => {
    const { site, app } = await build({});
    const after = async (change) => {
      change();
      await app.themeScss.compile();
      return site.read();
    };
    expect(await after(() => site.write('../parent/scss/_colours.scss', '$brand: blue;'))).toBe('a{color:blue}\n');
    expect(await after(() => site.write('scss/_colours.scss', '$brand: tan;'))).toBe('a{color:tan}\n');
    expect(await after(() => site.write('scss/main.scss', 'b { top: 0 }'))).toBe('b{top:0}\n');
    expect(await after(() => site.remove('scss'))).toBe('a{color:blue}\n');
  });

  test("the parent's images are served until the child has its own", async () => {
    const { site, app } = await build({});
    expect((await app.inject('/theme/logo.png')).body).toBe('of the parent');
    site.write('logo.png', 'of the child');
    expect((await app.inject('/theme/logo.png')).body).toBe('of the child');
  });
});
