// Roles, uploads and looks, on every framework.

import { describe, expect, test } from 'vitest';
import { BITMAPS } from '../support/images.ts';
import { ADMIN, hrefsIn, MAIN, page } from '../support/site.ts';
import { FRAMEWORKS, startSite } from './frameworks.ts';

const files = { [MAIN.scssPath]: '$c: red !default; a { color: $c; float: left }' };
/** Each framework passes its own object first, and all of them have the request's headers. */
const header = ({ headers }, name) => (headers instanceof Headers ? headers.get(name) : headers[name]);
const BYTES = { 'content-type': 'application/octet-stream' };
const tinted = (c) => ({ changes: { variables: { c } } });

describe.each(FRAMEWORKS)('%s', (framework) => {
  async function start(options = {}) {
    const it = await startSite(framework, { files, ...options });
    const send = (method, route, body, headers) =>
      it.ask(`/admin/scss/api/${route}`, {
        method,
        headers: { 'content-type': 'application/json', ...headers },
        body: Buffer.isBuffer(body) ? body : JSON.stringify(body),
      });
    const cssFor = async (headers, url = '/') => (await it.ask(hrefsIn((await it.ask(url, { headers })).text)[0])).text;
    return { ...it, send, cssFor };
  }

  test('a designer changes a value and uploads a large file under their name, and cannot change a setting', async () => {
    const { theme, ask, send, cssFor } = await start({
      authorizeDesigner: (request) => header(request, 'x-user') === 'dana',
      userName: (request) => header(request, 'x-user'),
    });
    const designer = { 'x-user': 'dana' };
    expect((await send('POST', 'design?publish=true', tinted('tan'), designer)).status).toBe(200);
    expect((await send('PATCH', 'settings', { watch: true }, designer)).status).toBe(403);
    const image = Buffer.concat([BITMAPS.gif, Buffer.alloc(3 * 2 ** 20, 1)]);
    const { url } = JSON.parse((await send('POST', 'uploads?name=a.gif', image, { ...designer, ...BYTES })).text);
    expect([await cssFor(), (await ask(url)).bytes.equals(image)]).toEqual([expect.stringContaining('tan'), true]);
    expect((await theme.activity({ limit: 2 })).map(({ by, action }) => `${by} ${action}`)).toEqual([
      'dana upload',
      'dana design',
    ]);
    const { transfer } = JSON.parse((await ask('/admin/scss/api/export', { headers: ADMIN })).text);
    expect(
      JSON.parse(
        (await send('POST', 'import?dryRun=true', Buffer.from(JSON.stringify(transfer)), { ...ADMIN, ...BYTES })).text,
      ),
    ).toMatchObject({
      changes: [],
      effects: [],
      warnings: [],
    });
  });

  test('a page gets the look of its host, of the option, or of a share link', async () => {
    const { theme, ask, cssFor } = await start({ look: (request) => header(request, 'x-tenant') });
    await theme.saveLook('shop', { ...tinted('tan'), hosts: ['shop.test'] });
    await theme.saveLook('tenant', tinted('navy'));
    await theme.saveLook('draft', tinted('teal'));
    const link = await ask((await theme.shareLook('draft')).path);
    const cookie = link.headers['set-cookie'].map((one) => one.split(';')[0]).join('; ');
    const colours = [{}, { host: 'shop.test' }, { 'x-tenant': 'tenant' }, { cookie }].map(
      async (headers) => /color:(\w+)/.exec(await cssFor(headers))[1],
    );
    expect([link.status, ...(await Promise.all(colours))]).toEqual([303, 'red', 'tan', 'navy', 'teal']);
    const shared = await ask('/', { headers: { cookie } });
    expect([
      shared.headers['cache-control'],
      shared.text.endsWith('Leave the preview</a></div></details></aside><div hidden></div>'),
    ]).toEqual(['private, no-store', true]);
  });

  test("<html dir> decides which direction is linked, also in a look, and a template's own link follows it", async () => {
    const rtl = (head) => () => ({ body: page(head).replace('<html>', '<html lang="ar" DIR="RTL">') });
    const routes = {
      '/ar': rtl(),
      '/own': rtl('<link rel="stylesheet" href="/theme/css/main.css">'),
      '/mirror': () => ({ body: page('<link rel="stylesheet" href="/theme/css/rtl.css">') }),
    };
    const { theme, ask, cssFor } = await start({
      routes,
      pairs: [MAIN, { ...MAIN, cssPath: 'css/rtl.css', direction: 'rtl' }],
    });
    const linked = async (url) => hrefsIn((await ask(url)).text).map((href) => /(\w+)\.css/.exec(href)[1]);
    expect(await Promise.all(['/', '/ar', '/own', '/mirror'].map(linked))).toEqual([
      ['main'],
      ['rtl'],
      ['rtl'],
      ['rtl'],
    ]);
    expect([theme.linkTags(), theme.linkTags('frontend', { dir: 'rtl' })].map(hrefsIn)).toEqual([
      [theme.styleUrl(MAIN.cssPath)],
      [theme.styleUrl('css/rtl.css')],
    ]);
    await theme.saveLook('shop', { ...tinted('tan'), hosts: ['shop.test'] });
    expect(await cssFor({ host: 'shop.test' }, '/ar')).toBe('a{color:tan;float:right}\n');
  });
});
