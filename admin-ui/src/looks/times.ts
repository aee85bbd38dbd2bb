import type { Language } from '../../../src/shared/languages.ts';
import type { LookStatus } from '../../../src/shared/types/design.ts';
import type { Schedule } from '../../../src/shared/types/effects.ts';
import { formatTime } from '../format.ts';
import type { Translate } from '../messages.ts';

/** The name of the admin's time zone, such as `Europe/Berlin`. */
export function timeZone(): string {
  return new Intl.DateTimeFormat().resolvedOptions().timeZone;
}

/** A moment in the admin's zone, with the zone's name. */
export function zonedTime(iso: string, language: Language): string {
  return `${formatTime(iso, language)} (${timeZone()})`;
}

/** A moment as a `datetime-local` field holds it. */
export function toField(iso: string | null): string {
  if (!iso) return '';
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** The moment that such a field means. A field that still shows `before` keeps its seconds. */
export function fromField(text: string, before: string | null): string | null {
  return text === toField(before) ? before : text ? (new Date(text).toJSON() ?? text) : null;
}

/** Who gets a look and when, in words. */
export function scheduleOf(schedule: Schedule | LookStatus, t: Translate, language: Language): string {
  const { from, until } = schedule;
  const hosts = 'hostNames' in schedule ? schedule.hostNames : schedule.hosts;
  if (hosts.length === 0 && !from && !until) return t('looks.nobody');
  const parts = [
    hosts.length > 0 ? t('looks.on', { hosts: hosts.join(', ') }) : t('looks.everywhere'),
    from && t('looks.since', { time: formatTime(from, language) }),
    until && t('looks.till', { time: formatTime(until, language) }),
    (from || until) && `(${timeZone()})`,
  ];
  return `${parts.filter(Boolean).join(' ')}.`;
}
