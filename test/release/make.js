// Makes the fixtures: node test/release/make.js <built checkout of the release> <URL of an empty PostgreSQL database>
import path from 'node:path';
import { dir, keepAs, load, makeBuildCache, makeSites, open, write } from './maker.js';

const { fileLoader } = await load('compiler/index.js');
const { createComponents } = await load('components.js');

const MAIN = { scssPath: 'scss/main.scss', cssPath: 'css/main.css', version: '2.3.0' };
const ADMIN = { scssPath: 'scss/admin.scss', cssPath: 'css/admin.css', context: 'admin' };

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
  await theme.close();
  return { pairs, urls, settings, histories, files };
}

await makeSites(makeSite);

write('targets/theme/scss/main.scss', '@media (min-width: 768px) { a { user-select: none } }\n');
const targeted = await open('targets');
await targeted.setPairs([MAIN]);
await targeted.updateSettings({ targets: 'safari >= 12' });
await targeted.compile();
await targeted.close();

write('restored/theme/scss/main.scss', 'a { color: red }\n');
const restored = await open('restored');
await restored.setPairs([MAIN]);
await restored.compile();
write('restored/theme/scss/main.scss', 'a { color: blue }\n');
await restored.compile();
await restored.restore(MAIN.cssPath, (await restored.history(MAIN.cssPath))[1].id);
write('restored/expected.json', `${JSON.stringify({ url: restored.styleUrl(MAIN.cssPath) }, null, 2)}\n`);
await restored.close();

await makeBuildCache();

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

keepAs('0.1.0');
