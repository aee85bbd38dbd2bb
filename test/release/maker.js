// What the scripts in this folder share. Each runs the built checkout that is its first argument, in a temporary folder.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { dumpPostgres } from './dump.js';

const [checkout, postgresUrl] = [path.resolve(process.argv[2]), process.argv[3]];
export const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'theme-scss-'));
process.once('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

/** Imports one of the checkout's modules. */
export function load(file) {
  return import(pathToFileURL(path.join(checkout, 'dist', file)).href);
}

export function write(file, content) {
  fs.mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
  fs.writeFileSync(path.join(dir, file), content);
}

/** Opens the site whose theme and data are in the folder `name`. */
export async function open(name, options) {
  const { createThemeScss } = await load('index.js');
  return createThemeScss({
    themeDir: path.join(dir, name, 'theme'),
    dataDir: path.join(dir, name, 'data'),
    ...options,
  });
}

/** `values`, which are given by their tokens' names, by those tokens' ids. */
export async function byTokenId(theme, values) {
  const tokens = await theme.tokens();
  const idOf = (name) => tokens.find((token) => token.name === name).id;
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [idOf(name), value]));
}

/** What the release reports about a site's pairs, settings and builds. */
export async function reportOf(theme) {
  const { settings, pairs: statuses } = await theme.state();
  const pairs = statuses.map(({ state, error, warnings, build, changes, ...pair }) => pair);
  const histories = {};
  for (const { cssPath } of pairs) histories[cssPath] = await theme.history(cssPath);
  return { pairs, settings, histories };
}

/** Runs `makeSite(name, databaseUrl)` for both databases, and keeps what it returns as `expected.json`. */
export async function makeSites(makeSite) {
  for (const [name, databaseUrl] of [['sqlite'], ['postgres', postgresUrl]])
    write(`${name}/expected.json`, `${JSON.stringify(await makeSite(name, databaseUrl), null, 2)}\n`);
  execFileSync(process.execPath, [path.join(checkout, 'dist/cli/main.js'), 'export', 'export.json'], {
    cwd: path.join(dir, 'sqlite'),
    env: { TSCSSCOMPILER_THEME_DIR: 'theme', TSCSSCOMPILER_DATA_DIR: 'data' },
  });
  const { migrationFrom } = await load('store/migrations.js');
  write('postgres/database.sql', await dumpPostgres(postgresUrl, migrationFrom(0)));
}

/** The cache and the output of `compiler.build()`. */
export async function makeBuildCache() {
  const { createCompiler } = await load('compiler/index.js');
  write('build/theme/main.scss', 'a { color: red }\n');
  const compiler = createCompiler({ root: path.join(dir, 'build/theme') });
  await compiler.build(
    { 'main.scss': 'main.css' },
    { publicDir: '../public', fileName: '[name].[hash]', cacheDir: '../cache' },
  );
  await compiler.close();
}

/** Replaces the fixtures of `release` by all that was made. */
export function keepAs(release) {
  const fixtures = path.join(import.meta.dirname, release);
  fs.rmSync(fixtures, { recursive: true, force: true });
  // The cache of tokens names the temporary folder, so it would be of no use in a copy.
  const filter = (file) => !['.gitignore', 'tokens'].includes(path.basename(file));
  fs.cpSync(dir, fixtures, { recursive: true, filter });
}
