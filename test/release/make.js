// Makes the fixtures: node test/release/make.js <built checkout of the release> <URL of an empty PostgreSQL database>
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { dumpPostgres } from './dump.js';

const [checkout, postgresUrl] = [path.resolve(process.argv[2]), process.argv[3]];
const load = (file) => import(pathToFileURL(path.join(checkout, 'dist', file)).href);
const { createThemeScss } = await load('index.js');
const { createCompiler, fileLoader } = await load('compiler/index.js');
const { createComponents } = await load('components.js');
const { migrationFrom } = await load('store/migrations.js');

const FIXTURES = path.join(import.meta.dirname, '0.1.0');
const MAIN = { scssPath: 'scss/main.scss', cssPath: 'css/main.css', version: '2.3.0' };
const ADMIN = { scssPath: 'scss/admin.scss', cssPath: 'css/admin.css', context: 'admin' };
const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'theme-scss-'));

function write(file, content) {
  fs.mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
  fs.writeFileSync(path.join(dir, file), content);
}

function open(name, options) {
  return createThemeScss({
    themeDir: path.join(dir, name, 'theme'),
    dataDir: path.join(dir, name, 'data'),
    ...options,
  });
}

/** Two pairs. The first has found CSS, three builds with an asset, and a restore. */
async function makeSite(name, databaseUrl) {
  const rule = (margin) => `$brand: red !default;\na { color: $brand; margin: ${margin}; mask: url(mark.svg) }\n`;
  write(`${name}/theme/scss/main.scss`, rule('1px'));
  write(`${name}/theme/scss/admin.scss`, 'nav { content: "Café" }\n');
  write(`${name}/theme/scss/mark.svg`, '<svg id="first"/>\n');
  write(`${name}/theme/css/main.css`, 'a { color: black } /* Shipped with the theme. */\n');
  const theme = await open(name, { databaseUrl, plugins: [fileLoader({ limit: 0 })] });
  await theme.setPairs([MAIN, ADMIN]);
  await theme.compile();
  await theme.updateSettings({ variables: { brand: '#336699' }, outputStyle: 'expanded', autoCompile: false });
  await theme.compile();
  write(`${name}/theme/scss/main.scss`, rule('2px'));
  write(`${name}/theme/scss/mark.svg`, '<svg id="second"/>\n');
  await theme.compile();
  await theme.restore(MAIN.cssPath, (await theme.history(MAIN.cssPath))[1].id);

  const { settings, items } = await theme.refresh();
  const [histories, files] = [{}, {}];
  for (const { pair, output } of items) {
    histories[pair.cssPath] = await theme.history(pair.cssPath);
    for (const build of output.history) {
      files[build.id] = {};
      for (const file of build.files) files[build.id][file.path] = String(await theme.store.content(file.hash));
    }
  }
  const pairs = items.map(({ pair }) => pair);
  const urls = pairs.map(({ cssPath }) => theme.styleUrl(cssPath));
  write(`${name}/expected.json`, `${JSON.stringify({ pairs, urls, settings, histories, files }, null, 2)}\n`);
  await theme.close();
}

await makeSite('sqlite');
execFileSync(process.execPath, [path.join(checkout, 'dist/cli/main.js'), 'export', 'export.json'], {
  cwd: path.join(dir, 'sqlite'),
  env: { TSCSSCOMPILER_THEME_DIR: 'theme', TSCSSCOMPILER_DATA_DIR: 'data' },
});
await makeSite('postgres', postgresUrl);
write('postgres/database.sql', await dumpPostgres(postgresUrl, migrationFrom(0)));

write('targets/theme/scss/main.scss', '@media (min-width: 768px) { a { user-select: none } }\n');
const targeted = await open('targets');
await targeted.setPairs([MAIN]);
await targeted.updateSettings({ targets: 'safari >= 12' });
await targeted.compile();
await targeted.close();

write('build/theme/main.scss', 'a { color: red }\n');
const compiler = createCompiler({ root: path.join(dir, 'build/theme') });
await compiler.build(
  { 'main.scss': 'main.css' },
  { publicDir: '../public', fileName: '[name].[hash]', cacheDir: '../cache' },
);
await compiler.close();

write(
  'components/source/Counter.ice.html',
  `<script server>
import { html } from 'theme-scss/components';
export default ({ label }) => html\`<div><h2>\${label}</h2><button data-ref="more">0</button></div>\`;
</script>
<style>button { color: teal }</style>
<script>export default ({ refs }) => refs.more.addEventListener('click', () => refs.more.textContent++);</script>
`,
);
const components = await createComponents({
  sourceDir: path.join(dir, 'components/source'),
  outputDir: path.join(dir, 'components/out'),
});
await components.compile();
await components.close();

fs.rmSync(FIXTURES, { recursive: true, force: true });
fs.cpSync(dir, FIXTURES, { recursive: true, filter: (file) => path.basename(file) !== '.gitignore' });
fs.rmSync(dir, { recursive: true });
