import { afterEach, describe, expect, test, vi } from 'vitest';
import { PINK } from '../support/design.ts';
import { EARLY, LATE, MIDDLE, withLooks } from '../support/looks.ts';
import { hrefsIn, page } from '../support/site.ts';

afterEach(() => void vi.useRealTimers());

describe('a request', () => {
  test("gets a share link's look, else the option's, else by host and time, host, or time", async () => {
    const { look, colorFor, follow } = await withLooks({ look: async ({ headers }) => headers['x-tenant'] });
    await look('time', '#000001', { from: EARLY, until: LATE });
    await look('host', '#000002', { hosts: ['*.shop.test'] });
    const both = await look('both', '#000003', { hosts: ['de.shop.test'], from: MIDDLE, until: LATE });
    await look('tenant', '#000004');
    await look('draft', '#000005');
    expect(both).toMatchObject({
      state: 'scheduled',
      overlaps: ['host', 'time'],
      warnings: [{ code: 'LOOKS_OVERLAP' }, {}],
    });
    const shop = { host: 'DE.shop.test:8080' };
    const at = async (time) => {
      vi.useFakeTimers({ now: new Date(time), toFake: ['Date'] });
      return [await colorFor(), await colorFor(shop)];
    };
    expect(await at(Date.parse(EARLY) - 1)).toEqual(['#123456', '#000002']);
    expect(await at(EARLY)).toEqual(['#000001', '#000002']);
    expect(await at(LATE)).toEqual(['#123456', '#000002']);
    expect(await at(MIDDLE)).toEqual(['#000001', '#000003']);
    expect(await colorFor({ 'x-forwarded-host': shop.host, 'x-tenant': 'unknown' })).toBe('#000001');
    expect(await colorFor({ ...shop, 'x-tenant': 'tenant' })).toBe('#000004');
    expect(await colorFor({ ...shop, 'x-tenant': 'tenant', ...(await follow('draft')) })).toBe('#000005');
  });

  test('gets a look that names its host before one with a wildcard', async () => {
    const { look, colorFor } = await withLooks();
    await look('a', '#000001', { hosts: ['*.shop.test'] });
    await look('b', '#000002', { hosts: ['de.shop.test', '*.other.test'] });
    expect([await colorFor({ host: 'de.shop.test' }), await colorFor({ host: 'fr.shop.test' })]).toEqual([
      '#000002',
      '#000001',
    ]);
  });

  test("has the template's own link and the ETag in its look", async () => {
    const after = (app) => {
      const send = (reply, head) => reply.type('text/html').header('etag', '"v1"').send(page(head));
      app.get('/own', (_, reply) => send(reply, '<link rel="stylesheet" href="/theme/css/main.css">'));
      app.get('/asked', (_, reply) => send(reply, app.themeScss.linkTags('frontend', { look: 'draft' })));
    };
    const { look, get, colorFor } = await withLooks({ after });
    await look('shop', PINK, { hosts: ['shop.test'] });
    await look('draft', 'tan');
    const shop = { host: 'shop.test' };
    expect([await colorFor(shop, '/own'), await colorFor({}, '/asked'), await colorFor(shop, '/asked')]).toEqual([
      PINK,
      'tan',
      PINK,
    ]);
    expect(hrefsIn((await get({}, '/asked')).body)).toHaveLength(2);
    const statusWith = async (etag, headers) =>
      (await get({ ...headers, accept: 'text/html', 'if-none-match': etag }, '/own')).statusCode;
    const { etag } = (await get(shop, '/own')).headers;
    expect([await statusWith(etag, shop), await statusWith(etag, {})]).toEqual([304, 200]);
    await look('shop', 'navy');
    expect(await statusWith(etag, shop)).toBe(200);
  });
});
