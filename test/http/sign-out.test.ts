import { expect, test } from 'vitest';
import { openStream } from '../support/events.ts';
import { createSite } from '../support/site.ts';

const adminToken = 'a-token-that-is-long-enough';

async function signIn(app) {
  const { headers } = await app.inject({ method: 'POST', url: '/admin/scss/sign-in', body: { token: adminToken } });
  return { cookie: headers['set-cookie'].split(';')[0] };
}

test('signing out ends that session and its streams on every server, and no other session', async () => {
  const site = createSite();
  const [one, other] = [await site.host({ adminToken }), await site.host({ adminToken, stored: null })];
  const [leaving, staying] = [await signIn(one), await signIn(one)];
  const stream = await openStream(await other.listen({ host: '127.0.0.1', port: 0 }), leaving);
  await expect.poll(() => stream.pulses.length).toBeGreaterThan(0);
  await one.inject({ method: 'POST', url: '/admin/scss/sign-out', headers: leaving });
  const statusOf = async (app, headers) => (await app.inject({ url: '/admin/scss/api/state', headers })).statusCode;
  expect([await statusOf(other, leaving), await statusOf(one, leaving), await statusOf(other, staying)]).toEqual([
    401, 401, 200,
  ]);
  await stream.ended;
});

test('a browser is told why a sign-in link did not work', async () => {
  const app = await createSite().host({ adminToken });
  const follow = async () =>
    (await app.inject({ url: '/admin/scss/sign-in?token=old', headers: { accept: 'text/html' } })).headers.location;
  for (let attempt = 0; attempt < 10; attempt++) expect(await follow()).toBe('../scss?link=outdated');
  expect(await follow()).toBe('../scss?link=wait');
});
