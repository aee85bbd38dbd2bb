import { once } from 'node:events';
import { cp, symlink, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startNode } from '../support/cli.ts';
import { PROJECT } from '../support/site.ts';
import { newPage, style, values } from './page.ts';
import { copyExample } from './site.ts';

async function startExample(name: string, port = 0) {
  const folder = await copyExample(name);
  // With these two beside it, the copy resolves 'theme-scss' to the build, as the original does.
  await cp(join(PROJECT, 'package.json'), join(folder, 'package.json'));
  await symlink(join(PROJECT, 'dist'), join(folder, 'dist'), 'junction');
  const server = startNode(['--import', 'tsx', 'server.ts'], { cwd: folder, env: { PORT: String(port) } });
  const links = async (): Promise<string[]> => {
    await expect.poll(() => server.output.stdout, { timeout: 60_000 }).toContain('Sign in');
    return server.output.stdout.match(/http:\/\/127\.0\.0\.1\S+/g) ?? [];
  };
  return { ...server, folder, links };
}

test('the example prints two working links, and ends cleanly on SIGTERM', async () => {
  const { child, ended, links } = await startExample('site');
  const [front, signIn] = await links();
  const page = await newPage(new URL(front));
  const image = page.waitForResponse('**/theme/images/ridges.svg');
  await page.goto(front);
  expect((await image).status()).toBe(200);
  await page.goto(signIn);
  await expect.poll(() => values(page, 'Context')).toEqual(['frontend', 'admin']);

  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test('the example says what to do when its port is taken', async () => {
  const occupant = createServer().listen(0, '127.0.0.1');
  await once(occupant, 'listening');
  onTestFinished(() => void occupant.close());
  const { port } = occupant.address() as AddressInfo;
  const { status, stderr } = await (await startExample('site', port)).ended;
  expect(status).toBe(1);
  expect(stderr).toContain(`Port ${port} is taken. Choose another one: PORT=${port + 1} npm start`);
});

test('the Express example follows an edit once the admin page is opened', async () => {
  const { child, ended, folder, links } = await startExample('express');
  const [front, signIn] = await links();
  const page = await newPage(new URL(front));
  await page.goto(front);
  expect(await style(page, 'h1', 'color')).toBe('rgb(15, 118, 110)');

  await writeFile(join(folder, 'theme/scss/main.scss'), 'h1 { color: red }');
  await page.goto(signIn);
  await page.getByRole('heading', { name: 'Stylesheets' }).waitFor();
  // On a busy machine the admin page stops waiting for the compile that it started.
  await expect.poll(() => page.goto(front).then(() => style(page, 'h1', 'color'))).toBe('rgb(255, 0, 0)');

  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});
