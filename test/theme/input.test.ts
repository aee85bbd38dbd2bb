import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { createSite, MAIN, SIMPLE } from '../support/site.ts';

const TEXT = '/*! one\n * two */\na::after {\n  content: "ä €“";\n  --list: a,\n    b;\n}\n';

describe.each(['scss/kit', 'node_modules/kit'])('a source in %s gives the same CSS', (kit) => {
  const cssOf = async (content) => {
    const site = createSite({
      'scss/main.scss': '@use "kit";',
      [`${kit}/_index.scss`]: '@use "part";',
      [`${kit}/_part.scss`]: content,
    });
    const [{ warnings }] = await (await site.built()).status();
    return { css: site.read(), warnings: warnings.map(({ message }) => message) };
  };

  test.each([
    ['with a BOM', `\uFEFF${TEXT}`],
    ['with CRLF', TEXT.replaceAll('\n', '\r\n')],
    ['in UTF-16 LE', iconv.encode(TEXT, 'utf-16le', { addBOM: true })],
    ['in UTF-16 BE', iconv.encode(TEXT, 'utf-16be', { addBOM: true })],
    ['in UTF-16 with no BOM', iconv.encode(TEXT, 'utf-16le')],
    ['in a declared encoding', iconv.encode(`@charset "windows-1250";\n${TEXT}`, 'windows-1250')],
  ])('%s', async (_, content) => {
    expect(await cssOf(content)).toEqual(await cssOf(TEXT));
  });

  test('in Windows-1252, with a warning that names it', async () => {
    expect(await cssOf(iconv.encode(TEXT, 'windows-1252'))).toEqual({
      css: (await cssOf(TEXT)).css,
      warnings: [`${kit}/_part.scss is not UTF-8 and was read as Windows-1252. Save it as UTF-8.`],
    });
  });
});

test.each([
  ['scss/gone.scss', 'scss/gone.scss does not exist. Looked in: theme/. Create the file or correct the path.'],
  [
    'SCSS/Main.scss',
    'SCSS/Main.scss does not exist. Looked in: theme/. Did you mean scss/main.scss? Letter case matters.',
  ],
])('the missing source %s is explained', async (scssPath, message) => {
  const site = createSite();
  const [{ error }] = await (await site.built({}, [{ ...MAIN, scssPath }])).status();
  // A file system that ignores letter case finds the second one.
  expect(error?.message).toBe(site.exists(scssPath) ? undefined : message);
});

describe('a file outside the boundary is refused, and nothing of it shows', () => {
  test.each([
    ['a relative path', () => '@use "../../outside/secret";'],
    ['a file: URL', (site) => `@use "file://${site.at('../outside/secret')}";`],
    ['a link', () => '@use "../away/secret";'],
    ['load-css', () => '@use "sass:meta"; @include meta.load-css("../../outside/secret");'],
    ['a package', () => '@use "kit";'],
    ['a path through a package', () => '@use "kit/../../../outside/secret";'],
  ])('through %s', async (_, entry) => {
    for (const secret of ['a { hidden: 1 } @warn "hidden";', 'hidden syntax error']) {
      const site = createSite({
        '../outside/_secret.scss': secret,
        'node_modules/kit/_index.scss': '@use "../../../outside/secret";',
      });
      site.link('away', '../outside');
      site.write('scss/main.scss', entry(site));
      const [status] = await (await site.built({ sourceMap: 'file' })).status();
      expect(status.error).toMatchObject({
        code: 'OUTSIDE_BOUNDARY',
        message: expect.stringContaining('loadPaths'),
        line: 1,
      });
      expect(JSON.stringify(status)).not.toContain('hidden');
      expect(site.exists('css')).toBe(false);
    }
  });

  test('until its folder is in loadPaths', async () => {
    const site = createSite({ 'scss/main.scss': '@use "../../outside/a";', '../outside/_a.scss': 'a { top: 0 }' });
    await site.built({ loadPaths: ['../outside'] });
    expect(site.read()).toBe('a{top:0}\n');
  });
});

test('CSS that we did not write goes into the history before it is replaced', async () => {
  const site = createSite({ ...SIMPLE, [MAIN.cssPath]: 'by hand' });
  const app = await site.host();
  site.write(MAIN.cssPath, 'by hand again');
  await app.themeScss.compile();
  const history = await app.themeScss.history(MAIN.cssPath);
  const contents = await Promise.all(
    history.map(async ({ hash }) => (await app.inject(`/theme/css/main.css?h=${hash}`)).body),
  );
  expect(history.map(({ trigger, version }) => `${trigger} ${version}`)).toEqual([
    'startup 1.0.0',
    'found 1.0.0',
    'found 1.0.0',
  ]);
  expect(contents).toEqual(['a{color:red}\n', 'by hand again', 'by hand']);
});

test('CSS that was found in place is older than the build that has replaced it', async () => {
  const site = createSite({ ...SIMPLE, [MAIN.cssPath]: 'by hand' });
  const [built, found] = await (await site.built()).history(MAIN.cssPath);
  expect(found.trigger).toBe('found');
  expect(Date.parse(found.createdAt)).toBeLessThanOrEqual(Date.parse(built.createdAt));
});

describe('limits', () => {
  test('500 pairs are taken, and 501 refused', async () => {
    const theme = await createSite().open();
    const pairs = Array.from({ length: 501 }, (_, index) => ({ ...MAIN, cssPath: `${index}.css` }));
    await expect(theme.setPairs(pairs)).rejects.toThrow('at most 500 pairs');
    await theme.setPairs(pairs.slice(1));
    expect(await theme.status()).toHaveLength(500);
  });

  const LARGE = ' '.repeat(10 * 1024 * 1024 + 1);

  test.each([
    ['a source', { ...SIMPLE, 'scss/_part.scss': LARGE }, 'scss/_part.scss is larger than the limit of 10 MB'],
    [
      "a package's source",
      {
        'scss/main.scss': '@use "kit";',
        'node_modules/kit/_index.scss': '@use "part";',
        'node_modules/kit/_part.scss': LARGE,
      },
      'node_modules/kit/_part.scss is larger than the limit of 10 MB',
    ],
    [
      'the output',
      {
        'scss/main.scss':
          '$s: x; @for $i from 1 through 20 { $s: $s + $s } @for $i from 1 through 51 { .a#{$i} { b: $s } }',
      },
      'larger than the limit of 50 MB',
    ],
  ])('%s that is too large is refused', async (_, files, message) => {
    const site = createSite(files);
    expect((await (await site.built()).status())[0].error.message).toContain(message);
    expect(site.exists('css')).toBe(false);
  });
});
