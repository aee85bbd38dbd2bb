import type { JSX } from 'preact';
import type { PairResult, PairStatus } from '../../../src/shared/types/index.ts';
import { Icon, type IconName } from '../controls/icon.tsx';
import { formatSize, formatTime } from '../format.ts';
import { useLanguage } from '../language.tsx';
import type { Compile } from '../overview/compile.ts';
import { isEdited, type Row } from './draft.ts';

interface PairSummaryProps {
  readonly row: Row;
  /** Undefined until the row has been saved. */
  readonly status: PairStatus | undefined;
  readonly compile: Compile;
}

type Badge = PairStatus['state'] | 'deleted' | 'compiling' | 'unsaved';

const BADGES: Record<Badge, { icon: IconName; tone: string }> = {
  fresh: { icon: 'check', tone: 'success' },
  stale: { icon: 'clock', tone: 'warning' },
  missing: { icon: 'missing', tone: 'warning' },
  deleted: { icon: 'missing', tone: 'warning' },
  failed: { icon: 'error', tone: 'danger' },
  held: { icon: 'pause', tone: 'neutral' },
  compiling: { icon: 'spinner', tone: 'neutral' },
  unsaved: { icon: 'pencil', tone: 'neutral' },
};

/** How a pair stands: its state, its size, its last build, where it loads, and what Compile now did to it. */
export function PairSummary({ row, status, compile }: PairSummaryProps): JSX.Element {
  const { t, language } = useLanguage();
  const build = status?.build;
  const outcome = status && outcomeOf(status, compile.results);
  const compiling = compile.running && (compile.only === undefined || compile.only === status?.cssPath);
  return (
    <p class="tscss-summary">
      {status && <StateBadge badge={compiling ? 'compiling' : badgeOf(status)} />}
      {isEdited(row) && <StateBadge badge="unsaved" />}
      {outcome && <span class={`tscss-summary__${outcome}`}>{t(`outcome.${outcome}`)}</span>}
      {build && (
        <>
          <span>
            {t('pair.size', { size: formatSize(build.bytes, language), gzip: formatSize(build.gzipBytes, language) })}
          </span>
          <time dateTime={build.createdAt}>{t('pair.built', { time: formatTime(build.createdAt, language) })}</time>
        </>
      )}
      {status && <Sighting status={status} />}
    </p>
  );
}

/** The page on which a pair was last seen. One with the context `none` is not expected on any, so "not seen" is left out. */
function Sighting({ status: { seenOn, context } }: { status: PairStatus }): JSX.Element | null {
  const { t } = useLanguage();
  if (!seenOn) return context === 'none' ? null : <span>{t('links.unseen')}</span>;
  return (
    <span class="tscss-sighting">{seenOn === '/' ? t('links.seenOnFront') : t('links.seen', { page: seenOn })}</span>
  );
}

function badgeOf({ state, build }: PairStatus): Badge {
  return state === 'missing' && build ? 'deleted' : state;
}

function StateBadge({ badge }: { badge: Badge }): JSX.Element {
  const { t } = useLanguage();
  const { icon, tone } = BADGES[badge];
  return (
    <span class={`tscss-badge tscss-badge--${tone}`}>
      <Icon name={icon} />
      {t(`state.${badge}`)}
    </span>
  );
}

// Ignore a result if its pair has since been rebuilt or gone stale.
function outcomeOf(status: PairStatus, results: readonly PairResult[]): 'changed' | 'repaired' | 'unchanged' | null {
  const result = results.find(({ url, state }) => url === status.url && state === status.state);
  if (!result || result.outcome === 'failed') return null;
  if (result.repaired) return 'repaired';
  return result.outcome === 'changed' ? 'changed' : 'unchanged';
}
