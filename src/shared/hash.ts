import { createHash } from 'node:crypto';

/** A name for some content: 128 bits of its SHA-256, in hex. */
export function hashOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 32);
}

/** The part of a hash that goes into URLs and file names. */
export function shortHash(hash: string): string {
  return hash.slice(0, 12);
}

/** What `[hash]` in a file name stands for. */
export function digest(content: string | Uint8Array, method = 'sha256'): string {
  return shortHash(createHash(method).update(content).digest('hex'));
}
