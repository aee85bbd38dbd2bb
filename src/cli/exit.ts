/** The exit codes of every command. */
export const EXIT = { ok: 0, failed: 1, usage: 2 } as const;

/** Prints why a command cannot go on, and sets its exit code. */
export function fail(reason: string, code: number = EXIT.failed): void {
  console.error(`theme-scss: ${reason}`);
  process.exitCode = code;
}

/** Runs `close` when the process is told to stop. A second signal ends it at once, as Node does by default. */
export function closeOnSignal(close: () => Promise<unknown>): void {
  const stop = (): void => {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    void close();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
}
