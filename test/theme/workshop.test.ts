import { describe, expect, test } from 'vitest';
import { fileLoader } from '../../src/compiler/index.ts';
import { ADMIN, createSite, MAIN } from '../support/site.ts';

const FILES = {
  'scss/main.scss':
    '@use "sass:math";\n@import "vars", "kit/kit";\na { color: $brand; width: math.div(1px, $columns) + $gap }',
  'scss/_vars.scss': `$teal: #008080 !default;
// The colour of links
// and buttons.
$brand: $teal !default;
$columns: 2 !default; // of the grid
$gap: 0px !default;
$fixed: 1;
a { $local: 1 !default; }
`,
  'node_modules/kit/_kit.scss':
    '$brand: red !default;\n$kit-brand-dark: black !default;\n// For the brand\n$shade: 1 !default;',
};
const names = (variables) => variables.map(({ name }) => name);

describe('variables', () => {
  test("are the theme's top-level defaults, with file and comment, also before the first build", async () => {
    const theme = await createSite(FILES).open();
    await theme.setPairs([MAIN]);
    const variables = await theme.variables();
    expect(names(variables)).toEqual(['teal', 'brand', 'columns', 'gap']);
    expect(variables[1]).toEqual({
      name: 'brand',
      default: '$teal',
      resolved: '#008080',
      comment: 'The colour of links and buttons.',
      file: 'scss/_vars.scss',
      library: false,
    });
    expect(variables[3].comment).toBe('');
    expect(await theme.status()).toMatchObject([{ state: 'missing' }]);
  });

  test("a search also finds a library's, and one with a preset is always listed", async () => {
    const theme = await createSite(FILES).built();
    expect(names(await theme.variables('$Brand'))).toEqual(['brand', 'kit-brand-dark', 'shade']);
    await theme.updateSettings({ variables: { kit_brand_dark: 'navy' } });
    expect((await theme.variables()).at(-1)).toMatchObject({
      name: 'kit-brand-dark',
      file: 'node_modules/kit/_kit.scss',
      library: true,
    });
  });
});

describe('saving variables through the API', () => {
  const save = (app, variables) =>
    app.inject({ method: 'PATCH', url: '/admin/scss/api/settings', headers: ADMIN, body: { variables } });

  test.each([
    [{ brand: 'blue', gap: '1 +' }, ['gap']],
    [{ brand: 'blue', gap: '1s' }, ['gap']],
    [{ brand: 'blue', gap: '1s', columns: 'x' }, ['gap', 'columns']],
    [{ gap: '$nope' }, ['gap']],
  ])('refuses %j at the fields %j, and nothing changes', async (variables, fields) => {
    const app = await createSite({
      ...FILES,
      'scss/main.scss': '@import "vars"; a { b: $brand 1px * $columns + $gap }',
    }).host();
    const before = await app.themeScss.state();
    const response = await save(app, variables);
    expect([response.statusCode, Object.keys(response.json().fields)]).toEqual([
      400,
      fields.map((name) => `variables.${name}`),
    ]);
    expect(await app.themeScss.state()).toEqual(before);
  });

  test('refuses a reset that the entry cannot do without', async () => {
    const app = await createSite({ 'scss/main.scss': 'a { b: $brand }' }).host();
    expect((await save(app, { brand: 'red' })).statusCode).toBe(200);
    expect((await save(app, {})).json().fields).toEqual({
      'variables.brand': expect.stringContaining('Undefined variable'),
    });
  });

  test('is allowed while the theme is broken anyway', async () => {
    const app = await createSite({ 'scss/main.scss': 'a {' }).host();
    expect((await save(app, { brand: 'red' })).json().settings.variables).toEqual({ brand: 'red' });
  });
});

test('a preview has the draft CSS and its diff, and leaves no trace', async () => {
  const site = createSite({
    'scss/main.scss': '$image: "a.png" !default; a { b: url($image) }',
    'scss/a.png': 'a',
    'scss/b.png': 'b',
  });
  const theme = await site.built({ plugins: [fileLoader({ limit: 0 })] });
  const trace = async () => [await theme.state(), await theme.history(MAIN.cssPath), site.list('.')];
  const before = await trace();
  expect(await theme.preview({ image: '"b.png"' })).toMatchObject([
    { url: theme.styleUrl(MAIN.cssPath), css: 'a{b:url("data:image/png;base64,Yg==")}', diff: { total: 1 } },
  ]);
  expect(await trace()).toEqual(before);
});

test('a pair lists the files that it uses, also while it fails half-way', async () => {
  const site = createSite(FILES);
  const theme = await site.built();
  site.write('scss/_vars.scss', 'a {');
  await theme.compile();
  expect(await theme.files(MAIN.cssPath)).toEqual([
    { path: 'scss/main.scss', library: false },
    { path: 'scss/_vars.scss', library: false },
    { path: 'node_modules/kit/_kit.scss', library: true },
  ]);
});
