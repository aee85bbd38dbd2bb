// Prints the settings hashes and the token ids that a built checkout stores: node test/release/identities.js <checkout>
// It uses only the public methods and the database's tables, so it runs any release, however its modules are arranged.
import path from 'node:path';
import Database from 'better-sqlite3';
import { dir, open, write } from './maker.js';
import { MAIN, MIRRORED, uploadOverrides, valueOverrides, writeTheme } from './sample.js';

const settings = (values) => (theme) => theme.updateSettings(values);

/** What makes each configuration from a site that has one pair and no settings. */
const CONFIGURATIONS = {
  plain: () => undefined,
  variables: settings({ variables: { gap: '7px', brand: 'teal' } }),
  'overrides with anchors': async (theme) => theme.updateSettings({ overrides: await valueOverrides(theme) }),
  uploads: async (theme) => theme.updateSettings({ overrides: await uploadOverrides(theme) }),
  'custom SCSS': settings({ customScss: { [MAIN.cssPath]: '.note { color: $brand }' } }),
  mirrored: (theme) => theme.setPairs([MIRRORED]),
  targets: settings({ targets: 'safari 12' }),
  'source map': settings({ sourceMap: 'file' }),
  copyAssets: settings({ copyAssets: true }),
  expanded: settings({ outputStyle: 'expanded' }),
  'load paths': settings({ loadPaths: ['scss'] }),
  'Sass 2': settings({ sassVersion: 2 }),
  look: (theme) => theme.saveLook('wide', { changes: { variables: { gap: '9px' } } }),
};

/** Places whose ids need more than a file and a name. */
const NAMESAKES = `@use "main";
@use "pkg-kit/colors";
$accent: #aa0000;
$accent: #bb0000;
$themes: (dark: (text: #cccccc));
@mixin card { $pad: 3px !global; --card: #dddddd }
@if true { $edge: 1px !global }
.a, .b { @include card; --tone: #010203; color: $accent }
`;

/** The settings hash of each build that is published in the site `name`. */
function storedHashes(name) {
  const database = new Database(path.join(dir, name, 'data/theme-scss.db'), { readonly: true });
  const rows = database
    .prepare('SELECT standing FROM outputs WHERE standing IS NOT NULL ORDER BY length(css_path)')
    .all();
  database.close();
  return rows.map(({ standing }) => JSON.parse(standing).inputs.settings);
}

async function withSite(name, pair, use) {
  writeTheme(name);
  const theme = await open(name);
  await theme.setPairs([pair]);
  await theme.compile();
  return use(theme).finally(() => theme.close());
}

const settingsHashes = {};
for (const [name, configure] of Object.entries(CONFIGURATIONS)) {
  await withSite(name, MAIN, async (theme) => {
    await configure(theme);
    await theme.compile();
  });
  settingsHashes[name] = storedHashes(name);
}

write('tokens/theme/scss/namesakes.scss', NAMESAKES);
write('tokens/theme/node_modules/pkg-kit/_colors.scss', '$library: #445566 !default;\nhr { color: $library }\n');
const tokenIds = await withSite('tokens', { ...MAIN, scssPath: 'scss/namesakes.scss' }, async (theme) => {
  const tokens = [...(await theme.tokens()), ...(await theme.tokens('library'))];
  return [...new Set(tokens.map(({ id }) => id))].sort();
});

console.log(JSON.stringify({ settingsHashes, tokenIds }, null, 2));
