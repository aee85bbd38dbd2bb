// Makes the fixtures: node test/release/make-schema-2.js <built checkout of the release> <URL of an empty PostgreSQL database>
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { dumpPostgres } from './dump.js';

const [checkout, postgresUrl] = [path.resolve(process.argv[2]), process.argv[3]];
const load = (file) => import(pathToFileURL(path.join(checkout, 'dist', file)).href);
const { createThemeScss } = await load('index.js');
const { createCompiler } = await load('compiler/index.js');
const { migrationFrom } = await load('store/migrations.js');

const FIXTURES = path.join(import.meta.dirname, 'schema-2');
const MAIN = { scssPath: 'scss/main.scss', cssPath: 'css/main.css', version: '4.0.0' };
const PRINT = { scssPath: 'scss/print.scss', cssPath: 'css/print.css', media: 'print', outputStyle: 'expanded' };
const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'theme-scss-'));

function write(file, content) {
  fs.mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
  fs.writeFileSync(path.join(dir, file), content);
}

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
  const theme = await createThemeScss({
    themeDir: path.join(dir, name, 'theme'),
    dataDir: path.join(dir, name, 'data'),
    databaseUrl,
  });
  await theme.setPairs([MAIN, PRINT]);
  await theme.compile();
  const values = { $brand: '#e91e63', '$sizes.large': '22px', $radius: '9px', '--ink': '#003300', $old: '5px' };
  const found = await theme.tokens();
  const overrides = Object.fromEntries(
    Object.entries(values).map(([token, value]) => [found.find(({ name }) => name === token).id, value]),
  );
  await theme.updateSettings({ overrides, variables: { gap: '7px' } });
  await theme.compile();
  write(`${name}/theme/scss/_tokens.scss`, tokens);
  await theme.updateSettings({ customScss: { [MAIN.cssPath]: '.note { color: $brand }' } });
  await theme.compile();

  const { settings, pairs: statuses } = await theme.state();
  const pairs = statuses.map(({ state, error, warnings, build, changes, ...pair }) => pair);
  const histories = {};
  for (const { cssPath } of pairs) histories[cssPath] = await theme.history(cssPath);
  write(`${name}/expected.json`, `${JSON.stringify({ pairs, settings, histories }, null, 2)}\n`);
  await theme.close();
}

await makeSite('sqlite');
execFileSync(process.execPath, [path.join(checkout, 'dist/cli/main.js'), 'export', 'export.json'], {
  cwd: path.join(dir, 'sqlite'),
  env: { TSCSSCOMPILER_THEME_DIR: 'theme', TSCSSCOMPILER_DATA_DIR: 'data' },
});
await makeSite('postgres', postgresUrl);
write('postgres/database.sql', await dumpPostgres(postgresUrl, migrationFrom(0)));

write('build/theme/main.scss', 'a { color: red }\n');
const compiler = createCompiler({ root: path.join(dir, 'build/theme') });
await compiler.build(
  { 'main.scss': 'main.css' },
  { publicDir: '../public', fileName: '[name].[hash]', cacheDir: '../cache' },
);
await compiler.close();

fs.rmSync(FIXTURES, { recursive: true, force: true });
fs.cpSync(dir, FIXTURES, { recursive: true, filter: (file) => path.basename(file) !== '.gitignore' });
fs.rmSync(dir, { recursive: true });
