import { type ChildProcessWithoutNullStreams, execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { promisify } from 'node:util';
import type { AsyncCompiler, CompileResult, Exception, StringOptions } from 'sass-embedded';
import {
  type CompileError,
  codeOf,
  compileError,
  isCompileError,
  messageOf,
  ThemeScssError,
} from '../../shared/error.ts';
import type { SassVersion } from '../../shared/types/settings.ts';
import type { Limits } from '../config/config.ts';
import { engineMissing, loadSass } from './library.ts';

/** How often to measure memory. On Linux that reads a file, but other systems have to start a program. */
const MEMORY_POLL_MS = process.platform === 'linux' ? 100 : 500;

/** Sass's exception, with the files that it had loaded by then if we could learn them. */
type SassFailure = Exception & { readonly loadedUrls?: readonly URL[] | undefined };

/** The private parts of the library's compiler that we use. */
interface Internals {
  readonly process: ChildProcessWithoutNullStreams;
  readonly messageTransformer?: { outboundMessages$?: { subscribe(observer: object): unknown } };
}

/** Whether `error` is an error in a stylesheet, as opposed to a failure of the Sass process. */
export function isSassException(error: unknown): error is SassFailure {
  return error instanceof Error && 'sassMessage' in error;
}

/** Whether the stylesheet has run out of time, memory or stack. That ends Sass's process, so we cannot learn what it read. */
export function isRunaway(error: unknown): error is CompileError {
  return isCompileError(error) && ['TIMEOUT', 'MEMORY_LIMIT', 'ENGINE_CRASHED'].includes(error.code);
}

/** One supervised Dart Sass process. It runs one job at a time, and is killed if the job exceeds its limits. */
export class Engine {
  readonly version: SassVersion;
  readonly #compiler: AsyncCompiler;
  readonly #process: ChildProcessWithoutNullStreams;
  readonly #ended: Promise<void>;
  #exitReason: Error | undefined;
  #loadedUrls: readonly string[] | undefined;
  #abortJob: ((reason: Error) => void) | undefined;

  static async start(version: SassVersion): Promise<Engine> {
    const { initAsyncCompiler } = await loadSass(version);
    try {
      return new Engine(version, await initAsyncCompiler());
    } catch (error) {
      throw lost(error);
    }
  }

  private constructor(version: SassVersion, compiler: AsyncCompiler) {
    this.version = version;
    this.#compiler = compiler;
    // No public call cancels a job or tells that the process has died, so we take the private field.
    const { process: child, messageTransformer } = compiler as unknown as Internals;
    // The protocol also tells what a failed job has loaded, which the library drops.
    messageTransformer?.outboundMessages$?.subscribe({
      next: ([, { message }]: [number, { message?: { value?: { loadedUrls?: string[] } } }]) => {
        this.#loadedUrls = message?.value?.loadedUrls;
      },
      error: () => undefined,
    });
    this.#process = child;
    this.#ended = new Promise((resolve) => {
      const end = (cause: unknown): void => {
        this.#kill(this.#lost(cause));
        resolve();
      };
      child.on('error', end).on('exit', (status, signal) => end(signal ?? `exit status ${status}`));
    });
    child.stdin.on('error', (error) => this.#kill(this.#lost(error)));
    // The library copies the process's stderr to ours, where a crash would print thousands of stack frames.
    child.stderr.removeAllListeners('data').resume();
  }

  get alive(): boolean {
    return this.#exitReason === undefined;
  }

  /** Compiles `source`. Rejects with Sass's own exception, or with the reason why the process is gone. */
  async run(source: string, options: StringOptions<'async'>, limits: Limits): Promise<CompileResult> {
    const { timeoutMs, memoryLimitMb } = limits;
    if (this.#exitReason) throw this.#exitReason;
    this.#keepNodeAlive(true);
    const timeout = setTimeout(() => this.#kill(compileError('TIMEOUT', { limit: timeoutMs })), timeoutMs);
    const memoryPoll = setInterval(() => void this.#checkMemory(memoryLimitMb), MEMORY_POLL_MS);
    try {
      return await new Promise<CompileResult>((resolve, reject) => {
        this.#abortJob = reject;
        this.#compiler.compileStringAsync(source, options).then(resolve, reject);
      });
    } catch (error) {
      if (isSassException(error))
        throw Object.assign(error, { loadedUrls: this.#loadedUrls?.map((url) => new URL(url)) });
      const crashed = /^Compiler reported error: (Stack Overflow|Out of Memory)/.test(messageOf(error));
      throw this.#kill(crashed ? compileError('ENGINE_CRASHED') : this.#lost(error));
    } finally {
      clearTimeout(timeout);
      clearInterval(memoryPoll);
      this.#abortJob = undefined;
      this.#keepNodeAlive(false);
    }
  }

  /** Kills the process, even in the middle of a job, where the library's `dispose()` would wait for ever. */
  async stop(): Promise<void> {
    this.#kill(new ThemeScssError('CLOSED'));
    this.#keepNodeAlive(true);
    await this.#ended;
  }

  async #checkMemory(limitMb: number): Promise<void> {
    const { pid } = this.#process;
    const usedKb = pid ? await residentKb(pid).catch(() => 0) : 0;
    if (usedKb > limitMb * 1024) this.#kill(compileError('MEMORY_LIMIT', { limit: limitMb }));
  }

  /** Without a binary for this platform, the library runs the `sass` package under Node, which then fails. */
  #lost(cause: unknown): Error {
    return this.#process.spawnfile === process.execPath ? engineMissing() : lost(cause);
  }

  /** Kills the process. Only the first reason is kept, because a process killed for a timeout also reports a signal. */
  #kill(reason: Error): Error {
    this.#exitReason ??= reason;
    this.#abortJob?.(this.#exitReason);
    // A process that failed to start has no id, and killing it would signal our own process group.
    if (this.#process.pid) this.#process.kill('SIGKILL');
    return this.#exitReason;
  }

  /** An idle engine must not hold up a script that never calls `close()`. */
  #keepNodeAlive(keep: boolean): void {
    const { stdin, stdout, stderr } = this.#process;
    for (const handle of [this.#process, stdin as Socket, stdout as Socket, stderr as Socket]) {
      if (keep) handle.ref();
      else handle.unref();
    }
  }
}

function lost(cause: unknown): Error {
  return compileError('ENGINE_LOST', { cause: codeOf(cause) ?? (messageOf(cause).split('\n')[0] as string) });
}

/** The resident memory of a process in kilobytes. Rejects, or gives NaN, if the process has just ended. */
async function residentKb(pid: number): Promise<number> {
  const { platform } = process;
  if (platform === 'linux') return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
  const run = promisify(execFile);
  if (platform !== 'win32') return Number((await run('ps', ['-o', 'rss=', '-p', String(pid)])).stdout);
  const { stdout } = await run('tasklist', ['/fi', `pid eq ${pid}`, '/fo', 'csv', '/nh'], { windowsHide: true });
  return Number(stdout.split('","')[4]?.replace(/\D/g, ''));
}
