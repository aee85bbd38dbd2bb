import type { JSX } from 'preact';
import type { PairStatus } from '../../../src/shared/types/index.ts';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import { Changes } from './changes.tsx';

/** Why a pair is held or out of date. Shows nothing in other states. */
export function Reason({ status: { state, changes } }: { status: PairStatus }): JSX.Element | null {
  const { t } = useLanguage();
  const isBehind = changes.length > 0;
  if (state === 'held') return <Notice icon="pause">{t(isBehind ? 'pair.behind' : 'pair.held')}</Notice>;
  if (state === 'fresh' || state === 'failed' || changes.length === 0) return null;
  return (
    <Notice icon="clock">
      <Changes changes={changes} />
    </Notice>
  );
}
