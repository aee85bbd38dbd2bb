// Who gets which look, and how to say that in words.
import { scheduledLook, stateOf } from '../../design/looks/choice.ts';
import { readableHost } from '../../design/looks/schedule.ts';
import { extrasOf } from '../../design/stored.ts';
import { own } from '../../shared/keyed.ts';
import { type Language, message } from '../../shared/messages.ts';
import type { Schedule } from '../../shared/types/effects.ts';
import type { Configuration } from '../../store/store.ts';

/** Visitors who are all treated alike, with the look that they get now and after a change. Null is the site's own design. */
export interface Audience {
  /** A host or a wildcard that some look names. It is empty for the visitors of all other hosts. */
  readonly host: string;
  readonly before: string | null;
  readonly after: string | null;
}

/** Divides all visitors into audiences. */
export function audiencesOf(before: Configuration, after: Configuration): Audience[] {
  const looks = [before, after].flatMap((stored) => Object.values(extrasOf(stored).looks));
  const hosts = new Set([...looks.filter(isInForce).flatMap((look) => look.hosts), '']);
  // As a host's name, a wildcard fits itself and no exact host.
  return [...hosts].map((host) => ({
    host,
    before: scheduledLook(before, () => host) ?? null,
    after: scheduledLook(after, () => host) ?? null,
  }));
}

/** The hosts and times of a look that is live or scheduled, for people to read. Otherwise null. */
export function scheduleOf(stored: Configuration, name: string): Schedule | null {
  const look = own(extrasOf(stored).looks, name);
  return look && isInForce(look) ? { hosts: look.hosts.map(readableHost), from: look.from, until: look.until } : null;
}

/** Names `some` of `all` audiences. */
export function describeAudiences(some: readonly Audience[], all: readonly Audience[], language: Language): string {
  if (some.length === all.length) return message('AUDIENCE_ALL', {}, language);
  return new Intl.ListFormat(language).format(
    some.map(({ host }) => readableHost(host) || message('AUDIENCE_OTHERS', {}, language)),
  );
}

/** A look's hosts and times in words. The server does not know the reader's time zone, so times are in UTC and say so. */
export function describeSchedule({ hosts, from, until }: Schedule, language: Language): string {
  const times = new Intl.DateTimeFormat(language, { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' });
  const timeOf = (iso: string): string => `${times.format(new Date(iso))} UTC`;
  let audience = new Intl.ListFormat(language).format(hosts) || message('AUDIENCE_ALL', {}, language);
  if (from) audience = message('AUDIENCE_FROM', { audience, time: timeOf(from) }, language);
  if (until) audience = message('AUDIENCE_UNTIL', { audience, time: timeOf(until) }, language);
  return audience;
}

function isInForce(look: Schedule): boolean {
  return ['active', 'scheduled'].includes(stateOf(look));
}
