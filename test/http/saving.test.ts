import { describe, expect, test } from 'vitest';
import { ADMIN, createGate, createSite, hrefsIn, MAIN, page, SIMPLE } from '../support/site.ts';

const MOVED = { ...MAIN, cssPath: 'dist/site.css', previousCssPath: MAIN.cssPath };
const send = (app, method, route, body) =>
  app.inject({ method, url: `/admin/scss/api/${route}`, headers: ADMIN, body });
const publishPairs = (app, pairs, more) => send(app, 'PUT', 'pairs?publish=true', { pairs, ...more });
async function visit(app, url = '/') {
  const hrefs = hrefsIn((await app.inject(url)).body);
  return { hrefs, css: (await app.inject(hrefs[0])).body };
}

describe('a renamed target', () => {
  test('keeps its version, history and custom SCSS, and a repeated request changes nothing', async () => {
    const site = createSite();
    const app = await site.host();
    await send(app, 'PATCH', 'settings?publish=true', { customScss: { [MAIN.cssPath]: 'b { top: 0 }' } });
    for (const outcome of ['changed', 'skipped']) {
      const { results, settings } = (await publishPairs(app, [MOVED], { base: [MAIN.cssPath] })).json();
      expect(results).toMatchObject([{ cssPath: MOVED.cssPath, version: '1.0.1', state: 'fresh', outcome }]);
      expect(settings.customScss).toEqual({ [MOVED.cssPath]: 'b { top: 0 }' });
    }
    expect(site.read(MOVED.cssPath)).toBe('a{color:red}b{top:0}\n');
    expect((await app.themeScss.history(MOVED.cssPath)).map(({ version }) => version)).toEqual(['1.0.1', '1.0.0']);
  });

  test('leaves no visitor unstyled: not before its compile, not if that fails, and not on a cached page', async () => {
    const site = createSite();
    const template = (app) =>
      app.get('/own', (_, reply) =>
        reply.type('text/html').send(page('<link rel="stylesheet" href="/theme/css/main.css">')),
      );
    const app = await site.host({ after: template });
    const before = await visit(app);
    await app.themeScss.setPairs([MOVED]);
    expect(await visit(app)).toEqual(before);
    site.paint('$nope');
    await app.themeScss.compile();
    expect(await visit(app)).toEqual(before);
    site.paint('blue');
    await app.themeScss.compile();
    const after = { hrefs: [expect.stringContaining('/theme/dist/site.css?ver=1.0.1')], css: 'a{color:blue}\n' };
    expect([await visit(app), await visit(app, '/own')]).toEqual([after, after]);
    expect((await app.inject(before.hrefs[0])).body).toBe(before.css);
    expect((await app.inject('/theme/css/main.css')).headers.location).toEqual(after.hrefs[0]);
  });

  test('can swap with another pair', async () => {
    const site = createSite({ ...SIMPLE, 'scss/b.scss': 'b { top: 0 }' });
    const other = { scssPath: 'scss/b.scss', cssPath: 'css/b.css', version: '2.0' };
    const app = await site.host({ stored: [MAIN, other] });
    const swapped = [
      { ...MAIN, cssPath: other.cssPath, previousCssPath: MAIN.cssPath },
      { ...other, cssPath: MAIN.cssPath, previousCssPath: other.cssPath },
    ];
    expect((await publishPairs(app, swapped)).json().pairs.map(({ version }) => version)).toEqual(['1.0.0', '2.0']);
    expect([site.read('css/b.css'), site.read()]).toEqual(['a{color:red}\n', 'b{top:0}\n']);
  });

  test('is refused while its custom SCSS comes from code', async () => {
    const app = await createSite().host({ customScss: { [MAIN.cssPath]: 'b { top: 0 }' } });
    expect((await publishPairs(app, [MOVED])).json().code).toBe('LOCKED_BY_CODE');
  });
});

test('only a save with publish=true compiles', async () => {
  const app = await createSite().host();
  const stateAfter = async (route, outputStyle) =>
    (await send(app, 'PATCH', route, { outputStyle })).json().pairs[0].state;
  expect(await stateAfter('settings', 'expanded')).toBe('stale');
  expect(await stateAfter('settings?publish=true', 'expanded')).toBe('fresh');
});

test('a save is published even if its sender has gone', async () => {
  const gate = createGate();
  const site = createSite({ 'scss/main.scss': '$c: red !default; a { color: $c; @if $c == blue { order: wait() } }' });
  const app = await site.host({ functions: gate.functions });
  const origin = await app.listen({ host: '127.0.0.1', port: 0 });
  const leaving = new AbortController();
  const sent = fetch(`${origin}/admin/scss/api/design?publish=true`, {
    method: 'POST',
    headers: { ...ADMIN, 'content-type': 'application/json' },
    body: JSON.stringify({ changes: { variables: { c: 'blue' } } }),
    signal: leaving.signal,
  });
  await gate.reached;
  leaving.abort();
  await expect(sent).rejects.toThrow();
  gate.open();
  await expect.poll(() => site.read()).toBe('a{color:blue;order:1}\n');
});

test("a second admin's list is not overwritten by a stale form", async () => {
  const app = await createSite().host();
  await publishPairs(app, [MOVED]);
  const stale = await publishPairs(app, [{ ...MAIN, media: 'print' }], { base: [MAIN.cssPath] });
  expect([stale.statusCode, stale.json().code]).toEqual([409, 'PAIRS_CONFLICT']);
});

test.each([
  ['scssPath', 'scss/mian.scss', 'scss/main.scss'],
  ['scssPath', 'main.scss', 'scss/main.scss'],
  ['scssPath', '/var/www/theme/scss/main.scss', 'scss/main.scss'],
  ['cssPath', 'https://cdn.test/site.css', 'css/site.css'],
  ['cssPath', 'scss/main.scss/a.css', 'scss/main.scss'],
  ['media', 'prnt', 'print'],
  ['media', 'max-width: 600', '(max-width: 600px)'],
])('%s "%s" is refused at its field with the cure, and nothing is stored', async (field, value, cure) => {
  const app = await createSite().host();
  const refused = await publishPairs(app, [{ ...MAIN, [field]: value }]);
  expect(refused.json().fields).toEqual({ [`pairs.0.${field}`]: expect.stringContaining(cure) });
  expect(await app.themeScss.status()).toMatchObject([{ ...MAIN, state: 'fresh' }]);
});

describe('a source without rules', () => {
  const FILES = { ...SIMPLE, 'scss/_variables.scss': '/*! a { b } */ $gap: 1px;' };
  const VARIABLES = { ...MAIN, scssPath: 'scss/_variables.scss' };
  const REFUSAL = { 'pairs.0.scssPath': expect.stringContaining('compiles to no rules') };

  test('is refused for a pair that has styles, is never suggested, and may start a new pair', async () => {
    const site = createSite(FILES);
    const app = await site.host();
    await send(app, 'PATCH', 'settings?publish=true', { customScss: { [MAIN.cssPath]: 'b { top: 0 }' } });
    for (const pair of [VARIABLES, { ...MOVED, scssPath: VARIABLES.scssPath }]) {
      expect((await publishPairs(app, [pair])).json().fields).toEqual(REFUSAL);
    }
    expect((await publishPairs(app, [{ ...MAIN, scssPath: 'scss/variables.scss' }])).json().fields).toEqual({
      'pairs.0.scssPath': 'The theme has no file scss/variables.scss. Create it, or correct the path.',
    });
    expect((await visit(app)).css).toBe('a{color:red}b{top:0}\n');
    const { pairs } = (await publishPairs(app, [MAIN, { ...VARIABLES, cssPath: 'css/new.css' }])).json();
    expect(pairs[1]).toMatchObject({ state: 'fresh', warnings: [] });
  });

  test('is refused in set-up if the theme ships CSS at the target', async () => {
    const site = createSite({ ...FILES, [MAIN.cssPath]: 'p { top: 0 }' });
    const app = await site.host({ stored: null });
    expect((await send(app, 'POST', 'setup?publish=true', { pairs: [VARIABLES] })).json().fields).toEqual(REFUSAL);
    expect(site.read()).toBe('p { top: 0 }');
  });

  test('gives CSS_EMPTY for as long as a pair that had rules is published without any', async () => {
    const site = createSite({ 'scss/main.scss': '' });
    let theme = (await site.host()).themeScss;
    const codes = async () => (await theme.status())[0].warnings.map(({ code }) => code);
    const codesWith = async (source, force = false) => {
      site.write('scss/main.scss', source);
      await theme.compile({ force });
      return codes();
    };
    expect(await codes()).toEqual([]);
    expect(await codesWith('a { top: 0 }')).toEqual([]);
    const [filled] = await theme.history(MAIN.cssPath);
    // This reuses the first build, which had no warning.
    expect(await codesWith('')).toEqual(['CSS_EMPTY']);
    expect(await codesWith('/*! a { b } */')).toEqual(['CSS_EMPTY']);
    theme = await site.open();
    expect(await codes()).toEqual(['CSS_EMPTY']);
    expect(await codesWith('/*! a { b } */', true)).toEqual(['CSS_EMPTY']);
    await theme.restore(MAIN.cssPath, filled.id);
    expect(await codes()).toEqual([]);
    expect(await codesWith('$gap: 1px;')).toEqual(['CSS_EMPTY']);
    expect(await codesWith('a { top: 0 }')).toEqual([]);
  });
});

test.each(['screen and (min-width: 40em)', '(400px <= width <= 700px)', 'print, (prefers-contrast: more)'])(
  'the media query %s is taken',
  async (media) => {
    expect((await publishPairs(await createSite().host(), [{ ...MAIN, media }])).json().pairs[0].media).toBe(media);
  },
);

test('a load path that is not there is refused with the near match', async () => {
  const app = await createSite({ ...SIMPLE, 'vendor/kit/_a.scss': '' }).host();
  const refused = await send(app, 'PATCH', 'settings?publish=true', { loadPaths: ['vendor/kits'] });
  expect(refused.json().fields.loadPaths).toMatch(/vendor\/kit\b/);
});

test("a target with somebody's CSS is named first, and replacing it counts as a change", async () => {
  const app = await createSite({ ...SIMPLE, 'css/hand.css': 'p { top: 0 }' }).host();
  const pairs = [MAIN, { ...MAIN, cssPath: 'css/hand.css' }];
  expect((await send(app, 'POST', 'pairs/check', { pairs })).json()).toEqual({ replaces: [1] });
  expect((await publishPairs(app, pairs)).json().results[1].outcome).toBe('changed');
});

const entries = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, at) => make(at)));

test.each([
  ['overrides', entries(20_000, (at) => [`a|$${at}`, '1']), 'more than 5000 entries'],
  [
    'variables',
    entries(40, (at) => [`v${at}`, at ? `$v${at - 1} $v${at - 1}` : '1']),
    'refers to other preset variables',
  ],
  ['variables', { deep: `${'('.repeat(4000)}1${')'.repeat(4000)}` }, 'more than 64 brackets'],
  ['variables', { long: 'a'.repeat(300_000) }, 'longer than 262144'],
  ['customScss', { [MAIN.cssPath]: '@use "part";\n'.repeat(15_000) }, '200 @use rules'],
  ['loadPaths', Array.from({ length: 101 }, (_, at) => `a${at}`), 'more than 100 folders'],
  ['targets', 'chrome 100, '.repeat(200), 'longer than 2000'],
])('too much in %s is refused with its limit (%#)', async (name, value, limit) => {
  const refused = await send(await createSite().host(), 'PATCH', 'settings', { [name]: value });
  expect([refused.statusCode, refused.json().message]).toEqual([400, expect.stringContaining(limit)]);
});
