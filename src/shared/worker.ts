import type { Piscina } from 'piscina';

/** A function that can run in a worker: its one argument and its result are plain data. */
type Task = (input: never) => unknown;

const SOURCES = new URL('../', import.meta.url).href;
/** A worker has no TypeScript loader, so it runs the built files even when we run from the sources. */
const BUILT = new URL('../../dist/', import.meta.url).href;

let workers: Promise<Piscina> | undefined;

/**
 * Calls the function `name` of `module` in a worker thread, so that long work does not stall the host's visitors.
 * A call that takes longer than `timeoutMs` is stopped, and rejects.
 */
export async function runInWorker<Fn extends Task>(
  module: URL,
  name: string,
  input: Parameters<Fn>[0],
  timeoutMs?: number,
): Promise<Awaited<ReturnType<Fn>>> {
  workers ??= startWorkers();
  return (await workers).run(input, {
    filename: builtUrl(module),
    name,
    signal: timeoutMs ? AbortSignal.timeout(timeoutMs) : null,
  });
}

/** The URL of the built form of one of our modules. */
export function builtUrl(module: URL): string {
  return BUILT + module.href.slice(SOURCES.length).replace(/\.ts$/, '.js');
}

/** Threads start when they are needed and end when idle. They do not keep Node from exiting. */
async function startWorkers(): Promise<Piscina> {
  const { Piscina } = await import('piscina');
  // The host's flags and variables are not meant for us: AUTOPREFIXER_GRID, for one, would change the CSS.
  return new Piscina({ minThreads: 0, maxThreads: 2, idleTimeout: 60_000, execArgv: [], env: {} });
}
