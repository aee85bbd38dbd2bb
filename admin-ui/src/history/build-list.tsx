import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Build, PairStatus } from '../../../src/shared/types/index.ts';
import { useAnswer } from '../answer.ts';
import { api, asRefusal } from '../api.ts';
import { Awaited } from '../controls/awaited.tsx';
import { Blank } from '../controls/blank.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { Section } from '../controls/section.tsx';
import { useLanguage } from '../language.tsx';
import { Reason } from '../pairs/reason.tsx';
import { useAnnouncePublished } from '../publish.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { BuildRow } from './build-row.tsx';

const HEADING = 'tscss-builds';

/** A pair's builds, newest first, each of which can be published again. */
export function BuildList({ theme, pair }: { theme: Theme; pair: PairStatus }): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const announcePublished = useAnnouncePublished();
  const focus = useFocusAfterRender();
  const [restoring, setRestoring] = useState<number | null>(null);
  const { cssPath } = pair;
  const answer = useAnswer(() => api.history(cssPath), cssPath, pair);

  async function restore(build: Build, withValues: boolean): Promise<void> {
    setRestoring(build.id);
    try {
      const { pairs } = await theme.update(() => api.restore(cssPath, build.id, withValues));
      const version = pairs.find((other) => other.cssPath === cssPath)?.version ?? build.version;
      // The button that was pressed is gone now.
      focus(`#${HEADING}`);
      const names = { earlier: build.version, version };
      // The values are the whole site's, so other pairs may be stale now.
      if (withValues) announcePublished(await api.compile({ force: false }), t('history.restoredWithValues', names));
      else announce('done', t('history.restored', names));
    } catch (error) {
      announce('alert', asRefusal(error).message);
    }
    setRestoring(null);
  }

  return (
    <Section id={HEADING} title={t('history.title', { path: cssPath })} hint={t('history.hint')}>
      <Reason status={pair} />
      <div class="tscss-card tscss-builds">
        <Awaited answer={answer}>
          {({ builds }) =>
            builds.length === 0 ? (
              <Blank icon="clock" title={t('history.empty')} text={t('history.unbuilt')} />
            ) : (
              <ol>
                {builds.map((build) => (
                  <BuildRow
                    key={build.id}
                    pair={pair}
                    build={build}
                    builds={builds}
                    restoring={restoring}
                    onRestore={restore}
                  />
                ))}
              </ol>
            )
          }
        </Awaited>
      </div>
    </Section>
  );
}
