// Decides which look a request gets. It runs for every page, from memory.
import { hashOf } from '../../shared/hash.ts';
import { own } from '../../shared/keyed.ts';
import type { LookStatus } from '../../shared/types/design.ts';
import type { Configuration } from '../../store/store.ts';
import { extrasOf, type StoredLook } from '../stored.ts';

type Schedule = Pick<StoredLook, 'hosts' | 'from' | 'until'>;

/** A look that requests get by themselves, with its times as numbers. */
interface ScheduledLook {
  readonly name: string;
  readonly hosts: readonly string[];
  readonly from: number;
  readonly until: number;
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
  const own = rules.filter((rule) => rule.name === name);
  const overlaps = rules.flatMap((other, position) => {
    const met = other.name !== name && own.find((rule) => meet(rule, other));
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

/** Host and time go before host alone, and that before time alone. Then an exact host wins, and then the later start. */
function rulesOf(stored: Configuration): ScheduledLook[] {
  const { looks } = extrasOf(stored);
  const rank = ({ hosts, from, until }: Schedule): number =>
    4 * Number(hosts.length > 0) +
    2 * Number(from !== null || until !== null) +
    Number(hosts.length > 0 && !hosts.some((host) => host.startsWith('*')));
  const rules =
    known.get(stored) ??
    Object.entries(looks)
      .flatMap(([name, look]) => {
        // A look's exact hosts and its wildcards rank apart.
        const kinds = [false, true]
          .map((isWild) => look.hosts.filter((host) => host.startsWith('*') === isWild))
          .filter((hosts) => hosts.length > 0);
        return (kinds.length > 0 ? kinds : [[]]).map((hosts) => [name, { ...look, hosts }] as const);
      })
      .filter(([, look]) => rank(look) > 0)
      .sort(
        ([x, a], [y, b]) =>
          rank(b) - rank(a) || Date.parse(b.from ?? '0') - Date.parse(a.from ?? '0') || (x < y ? -1 : 1),
      )
      .map(([name, { hosts, from, until }]) => ({
        name,
        hosts,
        from: from ? Date.parse(from) : -Infinity,
        until: until ? Date.parse(until) : Infinity,
      }));
  known.set(stored, rules);
  return rules;
}

function matches(pattern: string, host: string): boolean {
  return pattern.startsWith('*.') ? host.endsWith(pattern.slice(1)) : pattern === host;
}
