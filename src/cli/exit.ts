/** The exit codes of every command. */
export const EXIT = { ok: 0, failed: 1, usage: 2 } as const;

/** Runs `close` when the process is told to stop. A second signal ends it at once, as Node does by default. */
export function closeOnSignal(close: () => Promise<unknown>): void {
  const stop = (): void => {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    void close();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
}
