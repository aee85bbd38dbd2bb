import type { JSX } from 'preact';
import type { Effect, Schedule } from '../../../src/shared/types/effects.ts';
import { useLanguage } from '../language.tsx';
import { scheduleOf } from '../looks/times.ts';
import type { Translate } from '../messages.ts';

interface AudienceProps {
  /** Empty for the site's own design. Several looks never come with a `schedule`. */
  readonly looks: readonly string[];
  readonly schedule: Effect['schedule'];
}

/** Says which visitors a group of effects concerns, and which domains lose or get the look. Times are in the admin's zone. */
export function Audience({ looks, schedule }: AudienceProps): JSX.Element {
  const { t, language } = useLanguage();
  const name = looks.join(', ');
  const { from = null, to = null } = schedule ?? {};
  const moves = [sentenceOf('loses', from, to, name, t), sentenceOf('gains', to, from, name, t)].filter(Boolean);
  const who = looks.length === 0 ? 'site' : looks.length === 1 ? 'look' : 'looks';
  const hasTimes = [from, to].some((side) => side?.from || side?.until);
  return (
    <>
      {(moves.length > 0 ? moves : [t(`effects.${who}`, { name })]).map((sentence) => (
        <p key={sentence} class="tscss-effects__who">
          {sentence}
        </p>
      ))}
      {hasTimes && from && <p>{t('effects.before', { schedule: scheduleOf(from, t, language) })}</p>}
      {hasTimes && to && <p>{t('effects.after', { schedule: scheduleOf(to, t, language) })}</p>}
    </>
  );
}

/** Names the domains that `one` covers and `other` does not. A schedule without hosts covers all domains. */
function sentenceOf(
  verb: 'loses' | 'gains',
  one: Schedule | null,
  other: Schedule | null,
  name: string,
  t: Translate,
): string | undefined {
  if (!one || other?.hosts.length === 0) return undefined;
  if (one.hosts.length === 0) {
    return t(`effects.${verb}.${other ? 'others' : 'all'}`, { name, hosts: other?.hosts.join(', ') ?? '' });
  }
  const hosts = one.hosts.filter((host) => !other?.hosts.includes(host));
  if (hosts.length === 0) return undefined;
  return t(`effects.${verb}.${hosts.length === 1 ? 'one' : 'many'}`, { name, hosts: hosts.join(', ') });
}
