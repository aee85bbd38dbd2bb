// The request and response types that page rewriting uses, independent of the framework.
import type { Arrival } from './origin.ts';

/** The parts of a request that decide how its page is rewritten. */
export interface PageRequest extends Arrival {
  readonly method: string;
  readonly url: string;
  /** The host name as the framework has it, which knows whether to trust a proxy. Default: that of the `Host` header. */
  readonly hostname?: string | undefined;
}

/** What only the host can tell about the sender of a request. Neither function rejects. */
export interface Visitor {
  isAdmin(): Promise<boolean>;
  /** What the option `look` says, if there is one. */
  readonly look: (() => Promise<unknown>) | undefined;
}

/** The status and headers of a response that has not been sent, whichever framework holds them. */
export interface Head {
  statusCode: number;
  /** The nonce of a policy that the host will only add after we are done. */
  readonly nonce?: string | undefined;
  getHeader(name: string): unknown;
  header(name: string, value: string): unknown;
  removeHeader(name: string): unknown;
  /** Saves the status and headers, and returns a function that restores them. A host may change them while we wait. */
  remember?(): () => void;
}
