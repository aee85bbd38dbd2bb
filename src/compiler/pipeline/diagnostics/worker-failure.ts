import { type CompileError, compileError, messageOf } from '../../../shared/error.ts';

/** The error for a worker thread that did not start or has died. It says nothing about the sources. */
export function workerFailure(error: unknown): CompileError {
  const cause = (messageOf(error).split('\n')[0] as string).replace(/(file:\/\/)?\/\S*\//g, '');
  return compileError('WORKER_FAILED', { cause });
}

/** Whether a worker's error is PostCSS's for CSS that it cannot read. Only the message survives the way from the thread. */
export function isMalformedCss(error: unknown): boolean {
  return messageOf(error).includes('<css input>');
}
