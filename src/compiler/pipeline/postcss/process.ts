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
import type { Failure, Report, Success, Task, Use } from './protocol.ts';

const MAIN = fileURLToPath(builtUrl(new URL('./main.ts', import.meta.url)));
/** A cache of compiled configs would be taken for a dependency, and the age of browser data for a plugin's warning. */
const QUIET = { JITI_CACHE: 'false', JITI_FS_CACHE: 'false', BROWSERSLIST_IGNORE_OLD_DATA: 'true' };

/** Background compiles wait in a line of their own, so that fifty looks do not hold up the site. */
const lines = { foreground: pLimit(2), background: pLimit(1) };

/** How a task is run. */
export interface RunOptions extends Limits, Demand {
  readonly cwd: string;
  /** Tells that the theme or compiler has been closed, which ends a running process too. */
  readonly closed: AbortSignal;
  readonly onUse: (use: Use) => void;
}

/** Runs `task` in a new process. Rejects if that dies or takes too long. */
export function runInProcess(task: Task, options: RunOptions): Promise<Success | Failure> {
  return lines[treatmentOf(options).isBackground ? 'background' : 'foreground'](run, task, options);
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
