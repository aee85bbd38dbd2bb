// Makes the fixtures: node test/release/make-schema-2.js <built checkout of the release> <URL of an empty PostgreSQL database>
import { byTokenId, keepAs, makeBuildCache, makeSites, open, reportOf, write } from './maker.js';

const MAIN = { scssPath: 'scss/main.scss', cssPath: 'css/main.css', version: '4.0.0' };
const PRINT = { scssPath: 'scss/print.scss', cssPath: 'css/print.css', media: 'print', outputStyle: 'expanded' };

/** Two pairs, a preset, custom SCSS, an override of each kind of place, and one whose place is gone. */
async function makeSite(name, databaseUrl) {
  const tokens = '$brand: #123456;\n$gap: 1px !default;\n$sizes: (small: 12px, large: 20px);\n';
  write(`${name}/theme/scss/_tokens.scss`, `${tokens}$old: 3px;\n`);
  write(`${name}/theme/scss/_kit.scss`, '$radius: 2px !default;\nbutton { border-radius: $radius }\n');
  write(`${name}/theme/scss/print.scss`, '@use "tokens" as *;\nh1 { color: $brand }\n');
  write(
    `${name}/theme/scss/main.scss`,
    `@use "sass:map";\n@use "tokens" as *;\n@use "kit" with ($radius: 4px);\n:root { --ink: #222222 }\n` +
      'a { color: $brand; gap: $gap; font-size: map.get($sizes, large); fill: var(--ink) }\n',
  );
  const theme = await open(name, { databaseUrl });
  await theme.setPairs([MAIN, PRINT]);
  await theme.compile();
  const values = { $brand: '#e91e63', '$sizes.large': '22px', $radius: '9px', '--ink': '#003300', $old: '5px' };
  await theme.updateSettings({ overrides: await byTokenId(theme, values), variables: { gap: '7px' } });
  await theme.compile();
  write(`${name}/theme/scss/_tokens.scss`, tokens);
  await theme.updateSettings({ customScss: { [MAIN.cssPath]: '.note { color: $brand }' } });
  await theme.compile();

  return reportOf(theme).finally(() => theme.close());
}

await makeSites(makeSite);
await makeBuildCache();
keepAs('schema-2');
