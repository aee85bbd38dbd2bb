// What a host's adapter hands over to have a page rewritten, in terms that fit every framework.
import type { IncomingHttpHeaders } from 'node:http';

/** The parts of a request that decide how its page is rewritten. */
export interface PageRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly socket?: object;
  /** The host name according to the framework, which knows whether to trust a proxy. Default: the `Host` header's. */
  readonly hostname?: string | undefined;
}

/** What only the host can tell about the sender of a request. Neither function rejects. */
export interface Visitor {
  isAdmin(): Promise<boolean>;
  /** Calls the option `look`, if the host has given one. */
  readonly look: (() => Promise<unknown>) | undefined;
}

/** The status and headers of a response. */
export interface ReadonlyHead {
  readonly statusCode: number;
  getHeader(name: string): unknown;
}

/** The status and headers of a response that has not been sent yet. Fastify's `reply` fits as it is. */
export interface Head extends ReadonlyHead {
  statusCode: number;
  /** The nonce of a Content Security Policy that the host will only add after we are done. */
  readonly nonce?: string | undefined;
  header(name: string, value: string): unknown;
  removeHeader(name: string): unknown;
  /** Saves the status and headers, and returns a function that restores them. A host may change them while we wait. */
  remember?(): () => void;
}
