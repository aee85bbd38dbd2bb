import type { JSX } from 'preact';
import type { LookStatus } from '../../../src/shared/types/design.ts';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';

interface ScheduleHintsProps {
  readonly look: LookStatus;
  /** The texts of the fields. */
  readonly typed: Readonly<Record<'hosts' | 'from' | 'until', string>>;
}

/** Points out, before it is saved, what in a schedule may not do what was meant. */
export function ScheduleHints({ look, typed: { hosts, from, until } }: ScheduleHintsProps): JSX.Element {
  const { t } = useLanguage();
  const isPast = (time: string): boolean => Date.parse(time) <= Date.now();
  const hasPath = /\/[^\s,;]|\.[a-z\d-]+:\d/i.test(hosts.replace(/https?:\/\//gi, ''));
  const hints = [
    hasPath && t('looks.hint.path'),
    isPast(until) ? t('looks.hint.ended') : isPast(from) && look.state !== 'active' && t('looks.hint.started'),
  ].filter(Boolean);
  return <div aria-live="polite">{hints.length > 0 && <Notice tone="warning">{hints.join(' ')}</Notice>}</div>;
}
