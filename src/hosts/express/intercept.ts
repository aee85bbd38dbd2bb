import type { ServerResponse } from 'node:http';

const METHODS = ['writeHead', 'write', 'end'] as const;

/** The methods by which a response is sent. */
export type Method = (typeof METHODS)[number];

/** Makes a call of one of them. */
export type Call = (method: Method, args: readonly unknown[]) => unknown;

type Sender = (...args: unknown[]) => unknown;

/**
 * Has `handle` called in place of the methods that send `response`, and returns the way to call the real ones.
 *
 * Middleware after ours, such as compression, wraps the same methods and would hand us its output. So what it assigns
 * goes below us, and the method of ours that it has saved leads straight on to the one below that.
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
