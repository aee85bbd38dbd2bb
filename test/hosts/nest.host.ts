import type { Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { announced, button, newPage } from '../browser/page.ts';
import { type Example, editExample, runInExample, startExample, styleOf } from './example.ts';

const PASSWORD = 'along the ridge path';
const ADAPTERS = ['express', 'fastify'];

/** Starts what `tsc` has written. */
const start = (ADAPTER: string): Promise<Example> => startExample({ ADAPTER, PASSWORD }, ['node', 'dist/main.js']);

async function visit({ url }: Example, user?: 'admin' | 'member'): Promise<Page> {
  const page = await newPage({ origin: url }, { baseURL: url });
  await page.goto(user ? '/login' : '/');
  if (user) {
    await page.getByLabel('User').fill(user);
    await page.getByLabel('Password').fill(PASSWORD);
    await button(page, 'Sign in').click();
    await page.waitForURL('/');
  }
  return page;
}

/** The status of a read and of a write. */
async function apiStatuses({ request }: Page): Promise<number[]> {
  const read = await request.get('/admin/scss/api/state');
  const write = await request.post('/admin/scss/api/compile', { data: {} });
  return [read.status(), write.status()];
}

test('npm start passes tsc with one copy of Fastify, and serves the site', async () => {
  const copies = await runInExample(['npm', 'query', '#fastify', '--loglevel', 'error']);
  expect(JSON.parse(copies)).toHaveLength(1);
  const site = await startExample();
  onTestFinished(site.stop);
  expect(await (await fetch(site.url)).text()).toContain('href="/theme/css/main.css?');
});

describe.each(ADAPTERS)('on %s', (adapter) => {
  let site: Example;

  beforeAll(async () => {
    site = await start(adapter);
  });
  afterAll(() => site?.stop());

  test('an edit reaches the site once an admin loads the admin area', async () => {
    await expect.poll(site.output).toContain(`Nest on ${adapter}`);
    const visitor = await visit(site);
    const member = await visit(site, 'member');
    const admin = await visit(site, 'admin');
    const colour = (): Promise<string> => visitor.reload().then(() => styleOf(visitor, 'h1'));

    onTestFinished(await editExample('theme/scss/_colors.scss', '#1d6f42', '#8a2846'));
    expect((await member.goto('/admin'))?.status()).toBe(403);
    expect(await colour()).toBe('rgb(29, 111, 66)');

    await admin.getByRole('link', { name: 'Admin' }).click();
    await expect.poll(colour).toBe('rgb(138, 40, 70)');
  });

  test('an admin compiles on our page, and finds the way back', async () => {
    const admin = await visit(site, 'admin');
    await admin.goto('/admin');
    await admin.getByRole('link', { name: 'Styles' }).click();
    await button(admin, 'Compile now').click();
    await announced(admin, 'status', 'Compiled: 0 changed, 1 unchanged.');
    await admin.getByRole('link', { name: 'Back to the site' }).click();
    await admin.waitForURL('/admin');
  });

  test.each([undefined, 'member'] as const)('the guard refuses a user whose role is %s', async (user) => {
    const page = await visit(site, user);
    expect(await apiStatuses(page)).toEqual([403, 403]);
    await page.goto('/admin/scss');
    expect(page.url()).toBe(`${site.url}/login`);
    expect(site.output()).not.toContain('authorize() threw');
  });

  test('the site shuts down while our page is open', async () => {
    const admin = await visit(site, 'admin');
    const events = admin.waitForResponse('**/api/events*');
    await admin.goto('/admin/scss');
    await events;
    await site.stop();
    await expect(fetch(site.url)).rejects.toThrow();
  });
});

describe('with a request-scoped guard', () => {
  beforeAll(async () => {
    const restore = await editExample('src/roles.guard.ts', '@Injectable()', '@Injectable({ scope: 2 /* REQUEST */ })');
    await runInExample(['npm', 'run', 'prestart']).finally(restore);
  });

  test.each(ADAPTERS)('only an admin gets in on %s', async (adapter) => {
    const site = await start(adapter);
    onTestFinished(site.stop);
    expect(await apiStatuses(await visit(site, 'admin'))).toEqual([200, 200]);
    expect(await apiStatuses(await visit(site, 'member'))).toEqual([403, 403]);
  });
});
