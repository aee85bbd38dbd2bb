import type { IncomingHttpHeaders } from 'node:http';

/** The parts of a request that tell which origin the browser sent it to. */
export interface Arrival {
  readonly headers: IncomingHttpHeaders;
  readonly socket?: object;
}

/** Whether the browser used HTTPS, to us or to the first proxy on the way. */
export function isSecure({ headers, socket }: Arrival): boolean {
  const encrypted = (socket as { encrypted?: boolean } | undefined)?.encrypted;
  return encrypted === true || firstOf(headers['x-forwarded-proto']) === 'https';
}

/** The first value of a header to which each proxy adds its own, in lower case. */
export function firstOf(header: string | string[] | undefined): string | undefined {
  return header === undefined ? undefined : String(header).split(',')[0]?.trim().toLowerCase();
}
