// A host as a user writes it. `.ci/package` compiles and runs it against the installed package, outside the checkout.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import fastify from 'fastify';
import themeScss, { createThemeScss, type PairStatus, type ThemeScssConfig } from 'theme-scss';
import { createCompiler, type Plugin } from 'theme-scss/compiler';
import { componentsPlugin } from 'theme-scss/components';
import { createMiddleware } from 'theme-scss/middleware';

declare module 'theme-scss/compiler' {
  interface Hooks {
    greet(name: string): void;
  }
}

const pairs = [{ scssPath: 'main.scss', cssPath: 'main.css' }];
const app = fastify();
await app.register(themeScss, { themeDir: '.', pairs, authorize: (request) => request.ip === '127.0.0.1' });
await app.register(componentsPlugin, { sourceDir: '.', outputDir: 'built' });

const page = await app.inject('/admin/scss');
assert.equal(page.statusCode, 200);
const assets = Array.from(page.body.matchAll(/"(scss\/assets\/[^"]+)"/g), ([, url]) => `/admin/${url}`);
assert.ok(assets.some((url) => url.endsWith('.js')));
for (const url of [...assets, '/admin/scss/live.js']) assert.equal((await app.inject(url)).statusCode, 200, url);

const german = await app.inject({ url: '/admin/scss/api/history?cssPath=x', headers: { 'accept-language': 'de' } });
assert.match(german.body, /Paar/);

const [status]: PairStatus[] = await app.themeScss.status();
assert.equal(status?.state, 'fresh');
assert.equal((await app.inject(app.themeScss.styleUrl('main.css'))).body, 'a{width:2px}\n');
// @ts-expect-error This is accepted only if the service has lost its type.
app.themeScss.linkTags('neither');

const server =
  "<script server>import { html } from 'theme-scss/components'; export default () => html`<p></p>`</script>";
fs.writeFileSync(
  'Plain.ice.html',
  `${server}<style>& { width: 1px + 1px }</style><script>export default () => 1</script>`,
);
assert.match(String(await app.components.render('Plain')), /^<p id=/);
assert.match(app.components.styles() + app.components.script(), /width:2px.*MutationObserver/s);

// The optional peers are not installed here.
fs.writeFileSync('Bundled.ice.html', `${server}<script>import 'fastify'</script>`);
await assert.rejects(app.components.render('Bundled'), /npm install esbuild/);
await assert.rejects(createThemeScss({ themeDir: '.', databaseUrl: 'postgres://127.0.0.1/none' }), /npm install pg/);
await app.close();

const plugin: Plugin = { name: 'greeter', greet: (name) => name.length };
const compiler = createCompiler({ plugins: [plugin], outputStyle: 'compressed' });
assert.equal((await compiler.compileFile('main.scss')).css, 'a{width:2px}');
await compiler.close();

const config: ThemeScssConfig = { themeDir: '.', adminToken: 'secret' };
await (await createMiddleware(config)).close();
await (await createThemeScss(config)).close();
