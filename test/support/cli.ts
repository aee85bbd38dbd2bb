import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { PROJECT } from './site.ts';

export const CLI = path.join(PROJECT, 'dist/cli/main.js');

/** Starts Node with `args`. `output` fills as it prints, and `ended` has it all, with the exit status. */
export function startNode(args, { cwd, env = {}, input } = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  if (input !== undefined) child.stdin.end(input);
  return { child, output, ended: once(child, 'close').then(([status, signal]) => ({ ...output, status, signal })) };
}

/** Runs the built command line to its end. */
export function cli(args, options = {}) {
  return startNode([CLI, ...args], { input: '', ...options }).ended;
}

/** The names of the packages that Node loads when it is run with `args`. */
export async function modulesLoadedBy(args, options = {}) {
  const { stderr } = await startNode(args, { ...options, env: { ...options.env, NODE_DEBUG: 'esm,module' } }).ended;
  const loads = stderr.matchAll(/(?:Storing |load ")\S*node_modules\/((?:@[\w.-]+\/)?[\w.-]+)/g);
  return [...new Set(Array.from(loads, ([, name]) => name))];
}
