import type { ServerResponse } from 'node:http';

const METHODS = ['writeHead', 'write', 'end'] as const;

/** The methods by which a response is sent. */
export type Method = (typeof METHODS)[number];

/** Calls one of those methods. */
export type Call = (method: Method, args: readonly unknown[]) => unknown;

type Sender = (...args: unknown[]) => unknown;

/**
 * Redirects the methods that send `response` to `handle`, and returns a function that calls the real ones.
 *
 * Later middleware, such as compression, wraps the same methods and would hand us compressed bytes. So we stay the
 * outermost wrapper: what it assigns runs after us, and the method of ours that it saved just passes the call on.
 */
export function intercept(response: ServerResponse, handle: Call): Call {
  const below = {} as Record<Method, Sender>;
  let forwarding = false;
  for (const method of METHODS) {
    let top: Sender;
    const set = (next: Sender): void => {
      const ours: Sender = (...args) =>
        top === ours && !forwarding ? handle(method, args) : next.apply(response, args);
      below[method] = next;
      top = ours;
    };
    set(response[method] as Sender);
    Object.defineProperty(response, method, { configurable: true, enumerable: true, get: () => top, set });
  }
  return (method, args) => {
    const before = forwarding;
    forwarding = true;
    try {
      return below[method].apply(response, [...args]);
    } finally {
      forwarding = before;
    }
  };
}
