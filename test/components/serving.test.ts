import fastify from 'fastify';
import { expect, onTestFinished, test } from 'vitest';
import { componentsPlugin } from '../../src/components.ts';
import { component, createSources } from '../support/components.ts';

const FILES = {
  'forms/Größe 1.ice.html': component('<p>secret</p>', '<style>a { b: url(../big.png) }</style>'),
  'big.png': 'a'.repeat(9000),
  '../out/other.js': '',
};
const NAME = 'forms/Größe 1';

async function host(site, options = {}, server = {}) {
  const app = fastify(server);
  onTestFinished(() => app.close());
  await app.register(componentsPlugin, { ...site.folders, ...options });
  return app;
}

const moduleUrl = (components) => /import\("(.*?)"\)/.exec(components.script())[1];

test('modules and assets are served, for ever only under their own hash, and nothing else is', async () => {
  const site = createSources(FILES);
  const app = await host(site);
  // Nothing has been rendered in this process.
  expect((await app.inject(moduleUrl(app.components))).headers['cache-control']).toBe('no-cache');
  const url = moduleUrl(app.components);
  const { headers, body } = await app.inject(url);
  expect(headers).toMatchObject({
    'content-type': 'text/javascript',
    'cache-control': expect.stringContaining('immutable'),
  });
  expect(body).not.toContain('secret');
  expect((await app.inject({ url, headers: { 'if-none-match': headers.etag } })).statusCode).toBe(304);
  expect((await app.inject(/url\("(.*?)"/.exec(app.components.styles())[1])).body).toBe(FILES['big.png']);

  for (const file of [`.cache/${NAME}.json`, `${NAME}.ice.html`, 'other.js', '..%2Fcomponents/big.png', '']) {
    expect((await app.inject(`/components/${file}`)).statusCode, file).toBe(404);
  }
  site.write(`${NAME}.ice.html`, component());
  expect((await app.inject(url)).headers['cache-control']).toBe('no-cache');
});

test.each([
  [{ prefix: '/cms' }, '/cms/components/', ''],
  [{ basePath: '/site', publicUrl: '/parts' }, '/site/parts/', '/site'],
  [{ publicUrl: 'https://cdn.example/parts' }, 'https://cdn.example/parts/', 'https://cdn.example'],
])('with %j the links start with %s', async (options, start, removed) => {
  const app = await host(createSources(FILES), options);
  const url = moduleUrl(app.components);
  const { statusCode, headers } = await app.inject(url.slice(removed.length));
  expect([url.slice(0, start.length), statusCode]).toEqual([start, 200]);
  expect(headers['access-control-allow-origin']).toBe(removed.startsWith('https') ? '*' : undefined);
});

test("several sets stand side by side, and errors go to the host's logger", async () => {
  const [site, other] = [createSources(FILES), createSources({ 'B.ice.html': component() })];
  const lines = [];
  const app = await host(site, {}, { logger: { stream: { write: (line) => lines.push(JSON.parse(line).msg) } } });
  await app.register(componentsPlugin, { ...other.folders, publicUrl: '/other', decorateAs: 'otherComponents' });
  await app.otherComponents.render('B');
  await expect(app.components.render('B')).rejects.toMatchObject({ code: 'UNKNOWN_COMPONENT' });
  other.write('B.ice.html', '\nstray');
  await app.otherComponents.render('B');
  expect(lines).toEqual([expect.stringContaining('theme-scss: B.ice.html:2:1: Only <script> and <style>')]);
});
