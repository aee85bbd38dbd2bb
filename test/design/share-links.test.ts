import { afterEach, describe, expect, test, vi } from 'vitest';
import { PINK } from '../support/design.ts';
import { withLooks } from '../support/looks.ts';
import { page } from '../support/site.ts';

afterEach(() => void vi.useRealTimers());

describe('a share link', () => {
  test('shows private pages that say what they are, has a way out, and opens nothing else', async () => {
    const after = (app) =>
      app.get('/cached', (_, reply) =>
        reply
          .type('text/html')
          .headers({
            etag: '"1"',
            'cache-control': 'public, max-age=600',
            'content-security-policy': "default-src 'nonce-abc'",
          })
          .send(page()),
      );
    const { look, get, follow, call, colorFor } = await withLooks({ after });
    await look('<b>Grün</b>', PINK);
    const holder = await follow('<b>Grün</b>');
    const { headers, body } = await get(holder, '/cached');
    expect([headers['cache-control'], headers['x-robots-tag'], headers.etag]).toEqual([
      'private, no-store',
      'noindex',
      undefined,
    ]);
    expect(body).toContain('&lt;b&gt;Gr&#252;n&lt;/b&gt;');
    expect(body).toContain('bar.css" nonce="abc"');
    expect([await colorFor(holder), await colorFor(), (await get({}, '/cached')).body.includes('tscss-share')]).toEqual(
      [PINK, '#123456', false],
    );
    expect((await call('GET', 'state', undefined, holder)).statusCode).toBe(403);
    const exit = await get(holder, /<a href="([^"]+)"/.exec(body)[1]);
    expect([exit.statusCode, exit.headers.location, exit.headers['set-cookie']]).toEqual([
      303,
      '/',
      expect.stringContaining('Max-Age=0'),
    ]);
  });

  test('ends when it runs out, when it is withdrawn, and with its look', async () => {
    const { theme, look, get, follow, colorFor } = await withLooks();
    await look('draft', PINK);
    const { path, expiresAt } = await theme.shareLook('draft');
    expect(Math.round((Date.parse(expiresAt) - Date.now()) / 3_600_000)).toBe(7 * 24);
    expect(JSON.stringify([await theme.activity(), await theme.looks(), theme.snapshot.stored.settings])).not.toContain(
      path.split('/').at(-1),
    );
    const [short, long] = [await follow('draft', { days: 1 }), await follow('draft', { days: 30 })];
    vi.useFakeTimers({ now: Date.parse(expiresAt), toFake: ['Date'] });
    expect([(await get({}, path)).statusCode, await colorFor(short), await colorFor(long)]).toEqual([
      404,
      '#123456',
      PINK,
    ]);
    await theme.unshareLook('draft');
    expect(await colorFor(long)).toBe('#123456');
    const last = await follow('draft');
    await theme.deleteLook('draft');
    await look('draft', 'tan');
    expect(await colorFor(last)).toBe('#123456');
  });
});
