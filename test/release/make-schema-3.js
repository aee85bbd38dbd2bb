// Makes the fixtures: node test/release/make-schema-3.js <built checkout of the release> <URL of an empty PostgreSQL database>
import { byTokenId, keepAs, makeBuildCache, makeSites, open, reportOf } from './maker.js';
import { MAIN, MIRRORED, uploadOverrides, valueOverrides, writeTheme } from './sample.js';

const PRINT = { scssPath: 'scss/print.scss', cssPath: 'css/print.css', media: 'print', outputStyle: 'expanded' };
const PAPER = { ...PRINT, cssPath: 'css/paper.css', previousCssPath: PRINT.cssPath };

/** A mirrored and a renamed pair, a design with uploads, three looks and a share link. */
async function makeSite(name, databaseUrl) {
  writeTheme(name);
  const theme = await open(name, { databaseUrl });
  await theme.setPairs([MAIN, MIRRORED, PRINT]);
  await theme.compile();
  await theme.updateSettings({
    overrides: { ...(await valueOverrides(theme)), ...(await uploadOverrides(theme)) },
    customScss: { [PRINT.cssPath]: '.note { color: $brand }' },
  });
  await theme.compile();
  const formerUrl = theme.styleUrl(PRINT.cssPath);
  await theme.setPairs([MAIN, MIRRORED, PAPER]);
  await theme.compile();

  const brand = async (value) => ({ overrides: await byTokenId(theme, { $brand: value }) });
  await theme.saveLook('draft', { changes: await brand('#111199') });
  await theme.saveLook('shop', { changes: await brand('#119911'), hosts: ['shop.example.com'] });
  await theme.saveLook('winter', {
    changes: { ...(await brand('#991111')), customScss: { [PAPER.cssPath]: '.snow { color: white }' } },
    from: '2090-01-01T00:00:00Z',
    until: '2090-02-01T00:00:00Z',
  });
  const share = await theme.shareLook('draft');
  await theme.updateSettings({ variables: { gap: '7px' } });
  await theme.compile();

  const expected = {
    ...(await reportOf(theme)),
    formerUrl,
    share,
    looks: await theme.looks(),
    uploads: await theme.uploads(),
    activity: await theme.activity(),
    tokenIds: (await theme.tokens()).map(({ id }) => id),
    lookUrls: Object.fromEntries(
      ['draft', 'shop', 'winter'].map((look) => [look, theme.styleUrl(MAIN.cssPath, { look })]),
    ),
  };
  await theme.close();
  return expected;
}

await makeSites(makeSite);
await makeBuildCache();

// The release left the custom SCSS of a pair out of its mirrored sheet.
writeTheme('mirrored');
const mirrored = await open('mirrored');
await mirrored.setPairs([MAIN, MIRRORED]);
await mirrored.updateSettings({ customScss: { [MAIN.cssPath]: '.note { float: left }' } });
await mirrored.compile();
await mirrored.close();

keepAs('schema-3');
