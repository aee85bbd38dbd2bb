import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SETTING_NAMES } from '../../../src/shared/settings.ts';
import type { Suggestion } from '../../../src/shared/types/suggestion.ts';
import { api, asRefusal } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import { hasRow } from '../settings/setting-row.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { Problems } from './problems.tsx';
import { Proposal } from './proposal.tsx';

interface RecommendationProps {
  readonly theme: Theme;
  readonly suggestion: Suggestion;
  /** Called once the site has pairs, when this part of the page goes away. */
  readonly onDone: () => void;
}

/** The recommended stylesheets, everything that setting them up will change, and the button that does it. */
export function Recommendation({ theme, suggestion, onDone }: RecommendationProps): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const [busy, setBusy] = useState(false);
  const { settings, problems } = suggestion;
  const pairs = suggestion.pairs.filter(({ recommended }) => recommended);
  const replaced = pairs.filter(({ replaces }) => replaces).map(({ cssPath }) => cssPath);
  const changed = SETTING_NAMES.filter(hasRow).filter((name) => name in settings);

  async function setUp(): Promise<void> {
    setBusy(true);
    announce('working', t('compile.running'));
    try {
      const state = await theme.update(() => api.setUp(pairs, settings));
      const failed = state.pairs.filter(({ error }) => error).length;
      if (failed > 0) announce('alert', t('compile.failed', { failed, total: state.pairs.length }));
      else announce('done', t('setup.done'));
      onDone();
    } catch (error) {
      const { code, fields, message } = asRefusal(error);
      announce('alert', Object.values(fields)[0] ?? message);
      if (code === 'ALREADY_SET_UP') await theme.update(api.state).then(onDone, () => undefined);
    }
    setBusy(false);
  }

  return (
    <div class="tscss-setup">
      <h3 class="tscss-setup__title">{t('setup.title')}</h3>
      <p class="tscss-setup__text">{t('setup.lead')}</p>
      <ol class="tscss-proposals" aria-label={t('setup.recommended')}>
        {pairs.map((pair) => (
          <Proposal key={pair.cssPath} pair={pair} />
        ))}
      </ol>
      {changed.length > 0 && (
        <Notice icon="pencil">
          <p>{t('setup.settings')}</p>
          <ul>
            {changed.map((name) => {
              const value = settings[name];
              return (
                <li key={name}>
                  <strong>{t(`setting.${name}`)}:</strong>{' '}
                  {value === true ? t('setup.on') : <code>{[value].flat().join(', ')}</code>}
                </li>
              );
            })}
          </ul>
        </Notice>
      )}
      {replaced.length > 0 && <Notice icon="undo">{t('setup.replaces', { paths: replaced.join(', ') })}</Notice>}
      <Problems problems={problems} />
      <div class="tscss-setup__action">
        <Button kind="primary" icon="compile" busy={busy} onClick={setUp}>
          {t('setup.submit')}
        </Button>
      </div>
    </div>
  );
}
