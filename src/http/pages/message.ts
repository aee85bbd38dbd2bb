// A request and a response, as far as they concern a page, whichever framework holds them.
import type { Arrival } from '../origin.ts';

/** As much of a request as decides what is done to its page. */
export interface PageRequest extends Arrival {
  readonly method: string;
  readonly url: string;
}

/** The status and headers of a response that has not been sent, whichever framework holds them. */
export interface Head {
  statusCode: number;
  getHeader(name: string): unknown;
  header(name: string, value: string): unknown;
  removeHeader(name: string): unknown;
  /** For a host that can still change the head while its page waits: returns the way to undo that. */
  remember?(): () => void;
}
