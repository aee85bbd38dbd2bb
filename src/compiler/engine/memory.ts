import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';

/** How often to measure memory. On Linux that reads a file, but other systems have to start a program. */
export const MEMORY_POLL_MS = process.platform === 'linux' ? 100 : 500;

const run = promisify(execFile);

/** The resident memory of a process in MB, or 0 if it cannot be told, as when the process has just ended. */
export async function residentMb(pid: number): Promise<number> {
  const kilobytes = await residentKb(pid).catch(() => undefined);
  return Number(kilobytes ?? 0) / 1024;
}

async function residentKb(pid: number): Promise<string | undefined> {
  if (process.platform === 'linux') return /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
  if (process.platform !== 'win32') return (await run('ps', ['-o', 'rss=', '-p', String(pid)])).stdout;
  const { stdout } = await run('tasklist', ['/fi', `pid eq ${pid}`, '/fo', 'csv', '/nh'], { windowsHide: true });
  return stdout.split('","')[4]?.replace(/\D/g, '');
}
