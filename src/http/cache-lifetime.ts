// A cached page keeps its old links, and new CSS comes with no deploy that would purge it.
import type { Head } from './message.ts';

/** A lifetime of up to a day is somebody's choice, and is left alone. */
const DAY_S = 24 * 60 * 60;
/** Akamai's `Edge-Control` may give a lifetime in one of these units. */
const UNIT_S: Readonly<Record<string, number>> = { m: 60, h: 60 * 60, d: DAY_S };
/** `X-Accel-Expires` is a bare number of seconds. */
const LIFETIME = /(?:max-?age="?|^)(\d+)([mhd]?)/gi;

/** A CDN obeys these before `Cache-Control`. */
export const CDN_HEADERS = [
  ...['', 'cloudflare-', 'netlify-', 'vercel-'].map((vendor) => `${vendor}cdn-cache-control`),
  ...['surrogate-control', 'edge-control', 'x-accel-expires'],
];

const LIFETIME_HEADERS = ['cache-control', ...CDN_HEADERS];

/** Shortens a long `s-maxage`. Frameworks set that by themselves, and count on a purge at each deploy. */
export function limitSharedCaching(head: Head): void {
  const control = String(head.getHeader('cache-control') ?? '');
  const limited = control.replace(/s-maxage=(\d+)/i, (whole, seconds) =>
    Number(seconds) > DAY_S ? 's-maxage=60' : whole,
  );
  if (limited !== control) head.header('cache-control', limited);
}

/** The first header that lets a cache keep the page for more than a day, as `name: value`. The host has chosen it. */
export function longLifetimeIn(head: Head): string | undefined {
  const name = LIFETIME_HEADERS.find((one) => isLong(head.getHeader(one)));
  return name && `${name}: ${head.getHeader(name)}`;
}

function isLong(header: unknown): boolean {
  if (header === undefined) return false;
  const value = String(header);
  if (/(?<!!)no-(store|cache)(?![=-])/i.test(value)) return false;
  return [...value.matchAll(LIFETIME)].some(([, count, unit = '']) => Number(count) * (UNIT_S[unit] ?? 1) > DAY_S);
}
