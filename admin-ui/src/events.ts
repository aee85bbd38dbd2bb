import type { StatusEvent } from '../../src/shared/types/index.ts';

const FIRST_RETRY_MS = 2000;
const LAST_RETRY_MS = 60_000;

/** Listens to the server's event stream while the tab is in view. Returns the way to stop. */
export function listenForStatus(
  url: string | URL,
  onStatus: (event: StatusEvent) => void,
  onRefused?: () => void,
): () => void {
  let stream: EventSource | undefined;
  let retry: number | undefined;
  let retryMs = FIRST_RETRY_MS;

  function close(): void {
    clearTimeout(retry);
    stream?.close();
  }

  function open(): void {
    close();
    // Browsers allow six connections to a host, and tabs in the background would use them up.
    if (document.hidden) return;
    stream = new EventSource(url);
    stream.onmessage = ({ data }: MessageEvent<string>) => {
      retryMs = FIRST_RETRY_MS;
      onStatus(JSON.parse(data));
    };
    stream.onerror = () => {
      // EventSource reconnects by itself, except after an error page, such as a proxy's during a restart.
      if (stream?.readyState !== EventSource.CLOSED) return;
      onRefused?.();
      retry = window.setTimeout(open, retryMs);
      retryMs = Math.min(retryMs * 2, LAST_RETRY_MS);
    };
  }

  open();
  document.addEventListener('visibilitychange', open);
  return () => {
    document.removeEventListener('visibilitychange', open);
    close();
  };
}
