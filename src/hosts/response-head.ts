import type { ServerResponse } from 'node:http';
import type { Head } from '../http/pages/adapter.ts';

/** Node's `response` as a `Head`. `remember` lets us undo a second answer from a handler that forgot to return. */
export function headOf(response: ServerResponse): Head {
  // While we hold a response back, we tell the host that its head has been sent. Next.js would then ignore our own
  // calls of `setHeader`, so it sees the real value for as long as they take.
  const withRealState = (change: () => unknown): void => {
    const pretended = Object.getOwnPropertyDescriptor(response, 'headersSent');
    Reflect.deleteProperty(response, 'headersSent');
    change();
    if (pretended) Object.defineProperty(response, 'headersSent', pretended);
  };
  return {
    get statusCode() {
      return response.statusCode;
    },
    set statusCode(status) {
      response.statusCode = status;
    },
    getHeader: (name) => response.getHeader(name),
    header: (name, value) => withRealState(() => response.setHeader(name, value)),
    removeHeader: (name) => response.removeHeader(name),
    remember() {
      const { statusCode, statusMessage } = response;
      const headers = structuredClone({ ...response.getHeaders() });
      return () =>
        withRealState(() => {
          Object.assign(response, { statusCode, statusMessage });
          for (const name of response.getHeaderNames()) if (!Object.hasOwn(headers, name)) response.removeHeader(name);
          for (const [name, value = ''] of Object.entries(headers))
            if (String(response.getHeader(name)) !== String(value)) response.setHeader(name, value);
        });
    },
  };
}
