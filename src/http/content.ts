import type { IncomingHttpHeaders } from 'node:http';
import { mediaType } from '../media-type.ts';

/** A response that is ready to send. */
export interface Answer {
  readonly status: 200 | 304;
  readonly headers: Record<string, string>;
  readonly body: Buffer | undefined;
}

/** Whether an `If-None-Match` header names the entity tag with the text `tag`. */
export function matchesTag(header: string | undefined, tag: string): boolean {
  return header !== undefined && (header === '*' || header.includes(`"${tag}"`));
}

/** Some bytes that are served from memory. */
export class Content {
  readonly bytes: Buffer;
  readonly hash: string;

  constructor(bytes: Buffer, hash: string) {
    this.bytes = bytes;
    this.hash = hash;
  }

  /** The response to a request with `request`'s headers. `headers` is filled in and becomes the response's. */
  answer(request: IncomingHttpHeaders, headers: Record<string, string>): Answer {
    headers.etag = `"${this.hash}"`;
    if (matchesTag(request['if-none-match'], this.hash)) return { status: 304, headers, body: undefined };
    return { status: 200, headers, body: this.bytes };
  }
}

/** Only a URL whose `h` names the bytes served can never mean other bytes. Any other must be asked about again. */
export function headersFor(file: string, immutable: boolean): Record<string, string> {
  const type = file.endsWith('.css') ? 'text/css; charset=utf-8' : mediaType(file);
  const headers: Record<string, string> = {
    'content-type': type,
    'cache-control': immutable ? 'public, max-age=31536000, immutable' : 'no-cache',
    'x-content-type-options': 'nosniff',
  };
  // An SVG that is opened as a page could otherwise run scripts as the site.
  if (type === 'image/svg+xml') headers['content-security-policy'] = "script-src 'none'";
  return headers;
}
