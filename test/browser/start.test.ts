import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, symlink } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { newPage, values } from './page.ts';
import { copyTheme } from './site.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

async function startExample(port: number): Promise<{ server: ChildProcessWithoutNullStreams; output: () => string }> {
  const folder = await copyTheme();
  // With these two beside it, the copy resolves 'theme-scss' to the build, as the original does.
  await cp(join(ROOT, 'package.json'), join(folder, 'package.json'));
  await symlink(join(ROOT, 'dist'), join(folder, 'dist'), 'junction');
  for (const part of ['server.ts', 'site.ts', 'pages']) {
    await cp(join(ROOT, 'examples/site', part), join(folder, part), { recursive: true });
  }
  const env = { ...process.env, PORT: String(port) };
  const server = spawn(process.execPath, ['--import', 'tsx', join(folder, 'server.ts')], { cwd: ROOT, env });
  onTestFinished(() => void server.kill('SIGKILL'));
  let output = '';
  for (const stream of [server.stdout, server.stderr]) {
    stream.on('data', (chunk: Buffer) => {
      output += chunk;
    });
  }
  return { server, output: () => output };
}

test('the example prints two working links, and ends cleanly on SIGTERM', async () => {
  const { server, output } = await startExample(0);
  await expect.poll(output, { timeout: 60_000 }).toContain('Sign in');
  const [front = '', signIn = ''] = output().match(/http:\/\/127\.0\.0\.1\S+/g) ?? [];
  const page = await newPage(new URL(front));
  const image = page.waitForResponse('**/theme/images/ridges.svg');
  await page.goto(front);
  expect((await image).status()).toBe(200);
  await page.goto(signIn);
  await expect.poll(() => values(page, 'Context')).toEqual(['frontend', 'admin']);

  server.kill('SIGTERM');
  expect(await once(server, 'close')).toEqual([0, null]);
});

test('the example says what to do when its port is taken', async () => {
  const occupant = createServer().listen(0, '127.0.0.1');
  await once(occupant, 'listening');
  onTestFinished(() => void occupant.close());
  const { port } = occupant.address() as AddressInfo;
  const { server, output } = await startExample(port);
  expect(await once(server, 'close')).toEqual([1, null]);
  expect(output()).toContain(`Port ${port} is taken. Choose another one: PORT=${port + 1} npm start`);
});
