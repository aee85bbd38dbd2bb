import type { JSX } from 'preact';
import type { PairResult, PairStatus } from '../../../src/shared/types/index.ts';
import { Badge, type BadgeStyle } from '../controls/badge.tsx';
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

type State = PairStatus['state'] | 'deleted' | 'compiling' | 'unsaved';

const BADGES: Record<State, BadgeStyle> = {
  fresh: { icon: 'check', tone: 'success' },
  stale: { icon: 'clock', tone: 'warning' },
  missing: { icon: 'missing', tone: 'warning' },
  deleted: { icon: 'missing', tone: 'warning' },
  failed: { icon: 'error', tone: 'danger' },
  held: { icon: 'pause' },
  compiling: { icon: 'spinner' },
  unsaved: { icon: 'pencil' },
};

/** How a pair stands: its state, its size, its last build, where it loads, and what Compile now did to it. */
export function PairSummary({ row, status, compile }: PairSummaryProps): JSX.Element {
  const { t, language } = useLanguage();
  const build = status?.build;
  const outcome = status && outcomeOf(status, compile.results);
  const compiling = compile.running && (compile.only === undefined || compile.only === status?.cssPath);
  const badge = (state: State): JSX.Element => <Badge {...BADGES[state]} text={t(`state.${state}`)} />;
  return (
    <p class="tscss-summary">
      {status && badge(compiling ? 'compiling' : stateOf(status))}
      {isEdited(row) && badge('unsaved')}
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

function stateOf({ state, build }: PairStatus): State {
  return state === 'missing' && build ? 'deleted' : state;
}

// Ignore a result if its pair has since been rebuilt or gone stale.
function outcomeOf(status: PairStatus, results: readonly PairResult[]): 'changed' | 'repaired' | 'unchanged' | null {
  const result = results.find(({ url, state }) => url === status.url && state === status.state);
  if (!result || result.outcome === 'failed') return null;
  if (result.repaired) return 'repaired';
  return result.outcome === 'changed' ? 'changed' : 'unchanged';
}
