import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { ADMIN, hrefsIn, MAIN, page } from '../support/site.ts';
import { HOSTS } from './hosts.ts';

const CSP = 'content-security-policy';
const REPORT = 'content-security-policy-report-only';
const OURS = '<link rel="stylesheet" href="/theme/css/main.css">';
const noncesOf = (tag, html) =>
  html.match(new RegExp(`<${tag}[^>]*>`, 'g')).map((found) => [...found.matchAll(/nonce="(.*?)"/g)].map(([, n]) => n));

describe.each(HOSTS)('%s', (_, start) => {
  test('our link and the live script carry the nonce that the policies ask for', async () => {
    let answer = {};
    const { ask } = await start(() => answer, { watch: true });
    const meta = (policy) => `<meta http-equiv="Content-Security-Policy" content="${policy}">`;
    for (const [headers, head, style, script] of [
      [{}, '', [], []],
      [{ [CSP]: "style-src 'nonce-a+/b='; script-src 'nonce-c' 'strict-dynamic'" }, '', ['a+/b='], ['c']],
      [{ [CSP]: "default-src 'nonce-a'" }, '', ['a'], ['a']],
      [{ [CSP]: "default-src 'nonce-a'; STYLE-SRC 'nonce-b'; style-src 'nonce-c'" }, '', ['b'], ['a']],
      [{ [CSP]: "style-src 'nonce-a'; style-src-elem 'nonce-b'; script-src-elem 'nonce-c'" }, '', ['b'], ['c']],
      [{ [CSP]: "default-src 'nonce-a'; style-src 'self'" }, '', [], ['a']],
      [{ [CSP]: "img-src *, style-src 'nonce-a' 'nonce-b', style-src 'nonce-b'" }, '', ['b'], []],
      [{ [CSP]: ["default-src 'self' 'nonce-a'", "default-src 'nonce-b'"] }, '', ['b'], ['b']],
      [{ [CSP]: ["default-src 'self' 'nonce-a'", "default-src 'self' 'strict-dynamic' 'nonce-b'"] }, '', ['a'], ['b']],
      [{ [REPORT]: "default-src 'nonce-a'" }, '', ['a'], ['a']],
      [{ [REPORT]: "default-src 'nonce-a'", [CSP]: "style-src 'nonce-b'" }, '', ['b'], ['a']],
      [{ [CSP]: `style-src 'nonce-"><b>'` }, '', [], []],
      [{}, meta('default-src &#39;nonce-a&#39;'), ['a'], ['a']],
      [{ [CSP]: "style-src 'nonce-a'" }, OURS, ['a'], []],
      [{ [CSP]: "style-src 'nonce-a'" }, OURS.replace('rel', 'nonce="old" rel'), ['a'], []],
      [{ [CSP]: "style-src 'nonce-a'" }, OURS.replace('/theme', '//other.example/theme'), [], []],
    ]) {
      answer = { headers, body: page(head) };
      const { text } = await ask('/post', { headers: ADMIN });
      expect([noncesOf('link', text), noncesOf('script', text)], JSON.stringify(answer)).toEqual([[style], [script]]);
    }
  });

  test('a page is 304 only while its nonce is the same', async () => {
    let nonce = 'a';
    const { ask } = await start(() => ({ headers: { etag: '"1"', [CSP]: `style-src 'nonce-${nonce}'` } }));
    const again = { headers: { 'if-none-match': (await ask('/post')).headers.etag } };
    expect((await ask('/post', again)).status).toBe(304);
    nonce = 'b';
    expect(noncesOf('link', (await ask('/post', again)).text)).toEqual([['b']]);
  });

  test.each(['sha256', 'sha384', 'sha512'])('an integrity by %s follows the href', async (algorithm) => {
    const body = page(OURS.replace('rel', `integrity='${algorithm}-old' rel`));
    const { ask, site, theme, link } = await start(() => ({ body }));
    const wanted = async () => {
      const { bytes } = await ask(link());
      return `integrity="${algorithm}-${createHash(algorithm).update(bytes).digest('base64')}"`;
    };
    expect((await ask('/post')).text).toContain(await wanted());
    site.paint('blue');
    await theme.compile();
    expect((await ask('/post')).text).toContain(await wanted());

    site.paint('green');
    await theme.compile();
    site.write(MAIN.cssPath, 'not what is served');
    expect((await ask('/post')).text).not.toContain('integrity');
    await expect.poll(async () => (await ask('/post')).text).toContain(await wanted());
  });

  test('links lead to us whatever the base is, and only true doubles are removed', async () => {
    let body = page();
    const { ask, link } = await start(() => ({ body }), { watch: true });
    const headers = { ...ADMIN, host: 'site.example', 'x-forwarded-proto': 'https, http' };
    const other = '<base href="https://other.example/">';
    const [own, absolute] = [link(), `https://site.example${link()}`];
    for (const [head, hrefs] of [
      [other, [absolute]],
      [other + OURS, [absolute]],
      [`<base target="_top">${other}<base href="/">`, [absolute]],
      [`<base href="https://site.example/">${other}`, [own]],
      [`<template>${other}</template>`, [own]],
      ['<base href="/theme/"><base href="/x/"><link rel="stylesheet" href="css/main.css">', [own]],
      [OURS.replace('rel', 'disabled rel') + OURS, [own, own]],
      [OURS.replace('/theme', 'https://other.example/theme') + OURS, [`https://other.example${own}`, own]],
    ]) {
      body = page(head);
      expect(hrefsIn((await ask('/post', { headers })).text), head).toEqual(hrefs);
    }
    body = page(other);
    expect((await ask('/post', { headers })).text).toContain('src="https://site.example/admin/scss/live.js"');
    const proxied = { ...headers, 'x-forwarded-host': 'other.example' };
    expect(hrefsIn((await ask('/post', { headers: proxied })).text)).toEqual([own]);
  });

  test("the host's own Bearer tokens are no wrong attempts, and its pages are no place for guessing", async () => {
    const { ask } = await start(undefined, { adminToken: 'secret', watch: true });
    const bearing = (url, token) => ask(url, { headers: { authorization: `Bearer ${token}` } });
    for (let count = 0; count < 12; count++) await bearing('/admin/posts', 'of-the-host');
    expect((await bearing('/post', 'secret')).text).toContain('live.js');
    for (let count = 0; count < 12; count++) await bearing('/admin/posts', `of-the-host-${count}`);
    expect((await bearing('/post', 'secret')).text).not.toContain('live.js');
    expect((await bearing('/admin/scss/api/state', 'secret')).status).toBe(200);
  });
});
