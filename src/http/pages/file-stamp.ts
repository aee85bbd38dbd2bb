// A static file server describes the file that it sends, by its size and time. That tells us which file on the disk a
// URL of the host stands for, without asking the host anything.
import type { Stats } from 'node:fs';

/** The headers of a response that describe the file behind it. */
export interface FileStamp {
  readonly etag: unknown;
  readonly length: unknown;
  readonly modified: unknown;
}

/** The stamp of a response, from a function that gives its headers. */
export function stampOf(header: (name: string) => unknown): FileStamp {
  return { etag: header('etag'), length: header('content-length'), modified: header('last-modified') };
}

/** Whether a response with this stamp was made from the file with these stat values. */
export function isStampOf({ etag, length, modified }: FileStamp, { size, mtime }: Stats): boolean {
  // The tag of `send` and @fastify/static is exact to the millisecond, and survives compression and a 304.
  const [, taggedSize, taggedTime] = /^W\/"([\da-f]+)-([\da-f]{10,12})"$/.exec(String(etag)) ?? [];
  if (taggedSize) return taggedSize === size.toString(16) && taggedTime === mtime.getTime().toString(16);
  return Number(length) === size && modified === mtime.toUTCString();
}
