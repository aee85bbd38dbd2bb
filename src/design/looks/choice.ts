// Decides which look a request gets. It runs for every page, from memory.
import { hashOf } from '../../shared/hash.ts';
import { own } from '../../shared/keyed.ts';
import { remember } from '../../shared/remember.ts';
import type { LookStatus } from '../../shared/types/design.ts';
import type { Schedule } from '../../shared/types/effects.ts';
import type { Configuration } from '../../store/store.ts';
import { extrasOf } from '../stored.ts';

/** The requests that get a look without asking for it. Its times are numbers, and infinite where it has none. */
interface ScheduledLook {
  readonly name: string;
  readonly hosts: readonly string[];
  readonly from: number;
  readonly until: number;
  readonly rank: number;
}

const known = new WeakMap<object, ScheduledLook[]>();

/** The name of the look that a share link's token opens, if it still does. */
export function sharedLook(stored: Configuration, token: string): string | undefined {
  const { shares, looks } = extrasOf(stored);
  const share = own(shares, hashOf(token));
  return share && Date.parse(share.expiresAt) > Date.now() && own(looks, share.look)?.id === share.lookId
    ? share.look
    : undefined;
}

/** The name of the look that fits this host now. `hostOf` is only called if a look asks for one. */
export function scheduledLook(stored: Configuration, hostOf: () => string): string | undefined {
  const now = Date.now();
  let host: string | undefined;
  const fitsHost = (pattern: string): boolean => {
    host ??= hostOf();
    return matches(pattern, host);
  };
  return rulesOf(stored).find(
    ({ hosts, from, until }) => from <= now && now < until && (hosts.length === 0 || hosts.some(fitsHost)),
  )?.name;
}

/** How many looks are live or scheduled. */
export function countLiveLooks(stored: Configuration): number {
  return Object.values(extrasOf(stored).looks).filter((look) => ['active', 'scheduled'].includes(stateOf(look))).length;
}

/** The other looks that fit some request that the look `name` fits, from now on, and whether each goes before it. */
export function overlapsOf(stored: Configuration, name: string): { name: string; wins: boolean }[] {
  const rules = rulesOf(stored);
  const meet = (a: ScheduledLook, b: ScheduledLook): boolean =>
    Math.max(a.from, b.from, Date.now()) < Math.min(a.until, b.until) &&
    (a.hosts.length === 0 ||
      b.hosts.length === 0 ||
      a.hosts.some((x) => b.hosts.some((y) => matches(x, y) || matches(y, x))));
  const ofLook = rules.filter((rule) => rule.name === name);
  const overlaps = rules.flatMap((other, position) => {
    const met = other.name !== name && ofLook.find((rule) => meet(rule, other));
    return met ? { name: other.name, wins: position < rules.indexOf(met) } : [];
  });
  return overlaps.filter((one, at) => overlaps.findIndex((other) => other.name === one.name) === at);
}

/** Where a look is in its schedule. */
export function stateOf({ hosts, from, until }: Schedule): LookStatus['state'] {
  if (until && Date.parse(until) <= Date.now()) return 'ended';
  if (from && Date.parse(from) > Date.now()) return 'scheduled';
  return hosts.length > 0 || from || until ? 'active' : 'draft';
}

/** All looks that have a host or a time, in the order in which they are tried. Of equal ranks, the later start wins. */
function rulesOf(stored: Configuration): ScheduledLook[] {
  return remember(known, stored, () =>
    Object.entries(extrasOf(stored).looks)
      .flatMap(([name, look]) => rulesOfLook(name, look))
      .filter(({ rank }) => rank > 0)
      .sort((a, b) => b.rank - a.rank || b.from - a.from || (a.name < b.name ? -1 : 1)),
  );
}

/** Host and time go before host alone, and that before time alone. Exact hosts go before wildcards, so each kind gets a rule. */
function rulesOfLook(name: string, { hosts, from, until }: Schedule): ScheduledLook[] {
  const times = { from: from ? Date.parse(from) : -Infinity, until: until ? Date.parse(until) : Infinity };
  const timeRank = from || until ? 2 : 0;
  if (hosts.length === 0) return [{ name, hosts, ...times, rank: timeRank }];
  return [
    { name, hosts: hosts.filter((host) => !host.startsWith('*')), ...times, rank: 5 + timeRank },
    { name, hosts: hosts.filter((host) => host.startsWith('*')), ...times, rank: 4 + timeRank },
  ].filter((rule) => rule.hosts.length > 0);
}

function matches(pattern: string, host: string): boolean {
  return pattern.startsWith('*.') ? host.endsWith(pattern.slice(1)) : pattern === host;
}
