import childProcess from 'node:child_process';
import { onTestFinished, vi } from 'vitest';

/** Watches the Sass processes that start from now on. `spawn` is the spy, for making a start fail. */
export function watchEngines() {
  const spawn = vi.spyOn(childProcess, 'spawn');
  onTestFinished(() => spawn.mockRestore());
  const all = () => spawn.mock.results.map(({ value }) => value);
  return { spawn, all, running: () => all().filter((child) => child.exitCode === null && child.signalCode === null) };
}
