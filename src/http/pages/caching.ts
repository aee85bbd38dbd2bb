// A cached page keeps its old links. New CSS comes with no deploy, so nothing purges the cache.
import type { Head } from './adapter.ts';

/** A lifetime of up to a day is taken as a deliberate choice, and is left alone. */
const DAY_S = 24 * 60 * 60;
/** Akamai's `Edge-Control` may give a lifetime in one of these units. */
const UNIT_S: Readonly<Record<string, number>> = { m: 60, h: 60 * 60, d: DAY_S };
/** A `max-age` or `s-maxage`, or the bare number of seconds in `X-Accel-Expires`. */
const LIFETIME = /(?:max-?age="?|^)(\d+)([mhd]?)/gi;

/** A CDN obeys these before `Cache-Control`. */
const CDN_HEADERS = [
  ...['', 'cloudflare-', 'netlify-', 'vercel-'].map((vendor) => `${vendor}cdn-cache-control`),
  ...['surrogate-control', 'edge-control', 'x-accel-expires'],
];
const LIFETIME_HEADERS = ['cache-control', ...CDN_HEADERS];

/** Shortens a long `s-maxage`. Frameworks set one by themselves, and count on a purge at each deploy. */
export function limitSharedCaching(head: Head): void {
  const control = head.getHeader('cache-control');
  if (control === undefined) return;
  const limited = String(control).replace(/s-maxage=(\d+)/i, (whole, seconds) =>
    Number(seconds) > DAY_S ? 's-maxage=60' : whole,
  );
  if (limited !== String(control)) head.header('cache-control', limited);
}

/** Keeps a page out of every cache. */
export function forbidCaching(head: Head): void {
  head.header('cache-control', 'private, no-store');
  for (const name of ['etag', ...CDN_HEADERS]) head.removeHeader(name);
}

/** The first header that lets a cache keep the page for more than a day, as `name: value`. */
export function longLifetimeIn(head: Head): string | undefined {
  const name =
    LIFETIME_HEADERS.find((one) => isLong(head.getHeader(one))) ?? (expiresLate(head) ? 'expires' : undefined);
  return name && `${name}: ${head.getHeader(name)}`;
}

/** Caches obey `Expires` only if `Cache-Control` does not decide. */
function expiresLate(head: Head): boolean {
  const expires = head.getHeader('expires');
  if (expires === undefined || /max-age|no-store|no-cache/i.test(String(head.getHeader('cache-control')))) return false;
  return Date.parse(String(expires)) > Date.now() + DAY_S * 1000;
}

function isLong(header: unknown): boolean {
  if (header === undefined) return false;
  const value = String(header);
  if (/(?<!!)no-(store|cache)(?![=-])/i.test(value)) return false;
  return [...value.matchAll(LIFETIME)].some(([, count, unit = '']) => Number(count) * (UNIT_S[unit] ?? 1) > DAY_S);
}
