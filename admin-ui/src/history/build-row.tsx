import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Build, PairStatus } from '../../../src/shared/types/index.ts';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { formatDuration, formatSize, formatTime } from '../format.ts';
import { useLanguage } from '../language.tsx';
import { Changes } from '../pairs/changes.tsx';
import { Comparison } from './comparison.tsx';
import { RestoreOffer } from './restore-offer.tsx';

interface BuildRowProps {
  readonly pair: PairStatus;
  readonly build: Build;
  readonly builds: readonly Build[];
  /** The id of the build that is being restored. */
  readonly restoring: number | null;
  readonly onRestore: (build: Build, withValues: boolean) => void;
}

/** One build: what it is, where it came from, and the ways to compare and restore it. */
export function BuildRow({ pair, build, builds, restoring, onRestore }: BuildRowProps): JSX.Element {
  const { t, language } = useLanguage();
  const [comparing, setComparing] = useState(false);
  const [asking, setAsking] = useState(false);
  const { version, createdAt, trigger } = build;
  const changes = build.changes.filter(({ kind }) => kind !== 'unbuilt');
  const published = build.id === pair.build?.id;

  function restore(withValues: boolean): void {
    setAsking(false);
    onRestore(build, withValues);
  }

  return (
    <li class="tscss-build">
      <div class="tscss-build__head">
        <div class="tscss-build__facts">
          <div class="tscss-build__name">
            <h3 class="tscss-build__version">{version}</h3>
            {published && (
              <span class="tscss-badge tscss-badge--success">
                <Icon name="check" />
                {t('history.published')}
              </span>
            )}
            <span>{t(`trigger.${trigger}`)}</span>
          </div>
          <p class="tscss-summary">
            <time dateTime={createdAt}>{formatTime(createdAt, language)}</time>
            <span>
              {t('pair.size', { size: formatSize(build.bytes, language), gzip: formatSize(build.gzipBytes, language) })}
            </span>
            {build.durationMs > 0 && (
              <span>{t('history.duration', { duration: formatDuration(build.durationMs, language) })}</span>
            )}
          </p>
          {changes.length > 0 && <Changes changes={changes} />}
        </div>
        <div class="tscss-build__actions">
          {builds.length > 1 && (
            <Button
              kind="quiet"
              icon={comparing ? 'fold' : 'unfold'}
              label={t('history.compareNamed', { version })}
              expanded={comparing}
              onClick={() => setComparing(!comparing)}
            >
              {t('history.compare')}
            </Button>
          )}
          {!published && (
            <Button
              icon="undo"
              label={t('history.restoreNamed', { version })}
              busy={restoring === build.id}
              unavailable={restoring !== null}
              expanded={build.hasOtherSettings ? asking : undefined}
              onClick={() => (build.hasOtherSettings ? setAsking(!asking) : onRestore(build, false))}
            >
              {t('history.restore')}
            </Button>
          )}
        </div>
      </div>
      {asking && <RestoreOffer unavailable={restoring !== null} onRestore={restore} />}
      {comparing && <Comparison cssPath={pair.cssPath} build={build} builds={builds} />}
    </li>
  );
}
