import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Build, PairStatus } from '../../../src/shared/types/index.ts';
import { Badge } from '../controls/badge.tsx';
import { Button } from '../controls/button.tsx';
import { formatDuration, formatMoment, formatSize } from '../format.ts';
import { useLanguage } from '../language.tsx';
import { Changes } from '../pairs/changes.tsx';
import type { Actions } from './actions.ts';
import type { Restored } from './api.ts';
import { nameOfBuild } from './build-name.ts';
import { Comparison } from './comparison.tsx';
import { RestoreOffer } from './restore-offer.tsx';

interface BuildRowProps {
  readonly pair: PairStatus;
  readonly build: Build;
  readonly builds: readonly Build[];
  /** Whether builds of other pairs are in the list too. */
  readonly namesPair: boolean;
  readonly actions: Actions;
}

/** One build: what it is, where it came from, and the ways to compare and restore it. */
export function BuildRow({ pair, build, builds, namesPair, actions }: BuildRowProps): JSX.Element {
  const { t, language } = useLanguage();
  const [comparing, setComparing] = useState(false);
  const [asking, setAsking] = useState(false);
  const row = useRef<HTMLLIElement>(null);
  const { createdAt, trigger } = build;
  const version = nameOfBuild(build, builds, t);
  const name = { version: namesPair ? `${pair.cssPath} ${version}` : version };
  const isBusy = actions.busy !== null;
  const changes = build.changes.filter(({ kind }) => kind !== 'unbuilt');
  const published = build.id === pair.build?.id;

  function restore(send?: () => Promise<Restored>): void {
    setAsking(false);
    actions.restore(pair.cssPath, build, send);
  }

  function closeOnEscape({ key }: KeyboardEvent): void {
    if (key !== 'Escape' || !asking) return;
    setAsking(false);
    row.current?.querySelector<HTMLElement>('.tscss-build__actions > :last-child')?.focus();
  }

  return (
    <li class="tscss-build" ref={row} onKeyDown={closeOnEscape}>
      <div class="tscss-build__head">
        <div class="tscss-build__facts">
          <div class="tscss-build__name">
            <h3 class="tscss-build__version">{name.version}</h3>
            {published && <Badge icon="check" tone="success" text={t('history.published')} />}
            <span>{t(`trigger.${trigger}`)}</span>
          </div>
          <p class="tscss-summary">
            <time dateTime={createdAt}>{formatMoment(createdAt, language)}</time>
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
              label={t('history.compareNamed', name)}
              expanded={comparing}
              onClick={() => setComparing(!comparing)}
            >
              {t('history.compare')}
            </Button>
          )}
          {!published && (
            <Button
              icon="undo"
              label={t('history.restoreNamed', name)}
              busy={actions.busy?.id === build.id && 'hash' in actions.busy}
              unavailable={isBusy}
              expanded={build.hasOtherSettings ? asking : undefined}
              onClick={() => (build.hasOtherSettings ? setAsking(!asking) : restore())}
            >
              {t('history.restore')}
            </Button>
          )}
        </div>
      </div>
      {asking && <RestoreOffer cssPath={pair.cssPath} buildId={build.id} unavailable={isBusy} onRestore={restore} />}
      {comparing && <Comparison cssPath={pair.cssPath} build={build} builds={builds} />}
    </li>
  );
}
