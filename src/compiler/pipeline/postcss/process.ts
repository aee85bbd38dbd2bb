// PostCSS runs in a process of its own. Unlike a thread, that can have the theme as its working folder, and it takes
// nothing of the host with it when a plugin exits, crashes or never returns.

import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import pLimit from 'p-limit';
import { compileError } from '../../../shared/error.ts';
import { builtUrl } from '../../../shared/worker.ts';
import type { Limits } from '../../config/config.ts';
import { type Demand, treatmentOf } from '../../config/job.ts';
import { workerFailure } from '../diagnostics/worker-failure.ts';
import type { MappedCss } from '../workers/mappings.ts';

const MAIN = fileURLToPath(builtUrl(new URL('./main.ts', import.meta.url)));
/** Turns off jiti's cache, which we would take for a dependency, and browserslist's note on old data, which is no warning. */
const QUIET = { JITI_CACHE: 'false', JITI_FS_CACHE: 'false', BROWSERSLIST_IGNORE_OLD_DATA: 'true' };

/** Background compiles have a queue of their own, so that fifty looks do not hold up the site. */
const queues = { foreground: pLimit(2), background: pLimit(1) };

/** The one job of a PostCSS process. All paths are absolute. */
export interface Task extends MappedCss {
  readonly configFile: string;
  /** The entry. Plugins resolve the paths in the CSS from it. */
  readonly from: string;
  /** Where the CSS will be written, below the public folder. */
  readonly target: string;
  readonly compress: boolean;
}

/** Something on the disk that the result depends on. */
export type Use =
  /** A plugin named the file as a `dependency`, or it was seen to be read, or to be looked for in vain. */
  | { readonly kind: 'reported' | 'read' | 'missing'; readonly path: string }
  /** A folder was seen to be listed. */
  | { readonly kind: 'listed'; readonly path: string }
  /** A plugin named the folder as a `dir-dependency`. */
  | { readonly kind: 'glob'; readonly path: string; readonly glob: string };

/** The finished CSS, and what the plugins have warned of. */
export interface Success extends MappedCss {
  readonly kind: 'done';
  readonly warnings: readonly string[];
}

/** The config could not be loaded, or a plugin has thrown. */
export interface Failure {
  readonly kind: 'unloadable' | 'failed';
  readonly cause: string;
  /** The code at which the plugin has failed, by which its place in the sources is found. */
  readonly excerpt?: string | undefined;
}

/** Uses are sent as they happen, so that they are known even if the process has to be killed. */
export type Report = Use | Success | Failure;

/** How a task is run. */
interface RunOptions extends Limits, Demand {
  readonly cwd: string;
  /** Tells that the theme or compiler has been closed, which ends a running process too. */
  readonly closed: AbortSignal;
  readonly onUse: (use: Use) => void;
}

/** Runs `task` in a new process. Rejects if that dies or takes too long. */
export function runInProcess(task: Task, options: RunOptions): Promise<Success | Failure> {
  return queues[treatmentOf(options).isBackground ? 'background' : 'foreground'](run, task, options);
}

function run(task: Task, options: RunOptions): Promise<Success | Failure> {
  const { cwd, signal, closed, onUse, timeoutMs, memoryLimitMb } = options;
  closed.throwIfAborted();
  signal?.throwIfAborted();
  const child = fork(MAIN, {
    cwd,
    env: { ...process.env, ...QUIET },
    execArgv: [`--max-old-space-size=${memoryLimitMb}`],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const stop = (): boolean => child.kill('SIGKILL');
  closed.addEventListener('abort', stop);
  let timer: NodeJS.Timeout | undefined;
  return new Promise<Success | Failure>((resolve, reject) => {
    timer = setTimeout(() => reject(compileError('POSTCSS_TIMEOUT', { limit: timeoutMs })), timeoutMs);
    child.on('error', (error) => reject(workerFailure(error)));
    child.on('close', (code, killedBy) =>
      reject(closed.reason ?? compileError('POSTCSS_CRASHED', { cause: killedBy ?? `exit ${code}` })),
    );
    child.on('message', (report: Report) => ('path' in report ? onUse(report) : resolve(report)));
    child.send(task);
  }).finally(() => {
    clearTimeout(timer);
    closed.removeEventListener('abort', stop);
    stop();
  });
}
