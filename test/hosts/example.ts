import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';

type Environment = Record<string, string>;

/** An example project that is listening. */
export interface Example {
  /** Its origin, without a slash at the end. */
  url: string;
  /** Everything that it has printed. */
  output(): string;
  /** Ends it and every process that it started. */
  stop(): Promise<void>;
}

/** A path in the installed copy of the example, which `EXAMPLE_DIR` names. */
export function examplePath(...parts: string[]): string {
  const folder = process.env.EXAMPLE_DIR;
  if (!folder) throw new Error('Run this test with .ci/hosts, or set EXAMPLE_DIR to an installed copy of the example.');
  return join(folder, ...parts);
}

/** Runs a command in the example to its end, and returns what it printed. It throws if the command fails. */
export async function runInExample([command = '', ...args]: string[], env: Environment = {}): Promise<string> {
  const { stdout, stderr } = await promisify(execFile)(command, args, { cwd: examplePath(), env: environment(env) });
  return stdout + stderr;
}

/** Runs `npm start`, or another command, with a free `PORT`, and waits until that port accepts connections. */
export async function startExample(
  env: Environment = {},
  [command = '', ...args] = ['npm', 'start'],
): Promise<Example> {
  const port = await freePort();
  // npm does not pass a signal on to all of its children, so they get a process group of their own.
  const child = spawn(command, args, {
    cwd: examplePath(),
    env: environment({ PORT: `${port}`, ...env }),
    detached: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const closed = once(child, 'close');
  const running = () => child.exitCode === null && child.signalCode === null;

  while (!(await accepts(port))) {
    if (!running()) throw new Error(`The example ended before it listened:\n${output}`);
    await setTimeout(200);
  }
  return {
    url: `http://localhost:${port}`,
    output: () => output,
    async stop() {
      if (child.pid && running()) process.kill(-child.pid, 'SIGTERM');
      await closed;
    },
  };
}

/** Replaces text in one of the example's files, and returns a function that puts the file back. */
export async function editExample(file: string, from: string, to: string): Promise<() => Promise<void>> {
  const before = await readFile(examplePath(file), 'utf8');
  expect(before).toContain(from);
  await writeFile(examplePath(file), before.replace(from, to));
  return () => writeFile(examplePath(file), before);
}

/** The computed value of a CSS property on the first element that matches. */
export function styleOf(page: Page, selector: string, property = 'color'): Promise<string> {
  return page
    .locator(selector)
    .first()
    .evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property);
}

/** Vitest sets `NODE_ENV=test` and `BASE_URL`, which would change how a host behaves. */
function environment(env: Environment): NodeJS.ProcessEnv {
  const { NODE_ENV, BASE_URL, MODE, DEV, PROD, SSR, TEST, VITEST, ...inherited } = process.env;
  return { ...inherited, ...env };
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function accepts(port: number): Promise<boolean> {
  const socket = connect(port, 'localhost');
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
