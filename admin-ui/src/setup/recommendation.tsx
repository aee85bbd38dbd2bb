import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Suggestion } from '../../../src/shared/types/suggestion.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import type { Refusal } from '../request.ts';
import { ROW_NAMES } from '../settings/setting-row.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { CssPathField } from './css-path-field.tsx';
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
  const { busy, run } = useAction();
  const { settings, problems } = suggestion;
  const proposed = suggestion.pairs.filter(({ recommended }) => recommended);
  /** The CSS paths that the admin has typed, by the proposed path that each replaces. */
  const [typedPaths, setTypedPaths] = useState<Readonly<Record<string, string>>>({});
  /** The typed paths at which a file is known to exist. */
  const [occupied, setOccupied] = useState<readonly string[]>([]);
  const [errors, setErrors] = useState<Refusal['fields']>({});
  const focus = useFocusAfterRender();
  const pairs = proposed.map((pair) => ({ ...pair, cssPath: typedPaths[pair.cssPath] ?? pair.cssPath }));
  const replaced = pairs
    .filter(({ cssPath, replaces }, at) => (cssPath === proposed[at]?.cssPath ? replaces : occupied.includes(cssPath)))
    .map(({ cssPath }) => cssPath);
  const changed = ROW_NAMES.filter((name) => name in settings);

  async function setUp(): Promise<void> {
    announce('working', t('compile.running'));
    const replaces = Object.keys(typedPaths).length > 0 ? (await api.checkPairs(pairs)).replaces : [];
    const unwarned = pairs
      .filter(({ cssPath }, at) => replaces.includes(at) && !replaced.includes(cssPath))
      .map(({ cssPath }) => cssPath);
    if (unwarned.length > 0) {
      setOccupied([...occupied, ...unwarned]);
      return announce('alert', t('pairs.replacing', { paths: unwarned.join(', ') }));
    }
    const state = await theme.update(() => api.setUp(pairs, settings));
    const failed = state.pairs.filter(({ error }) => error).length;
    if (failed > 0) announce('alert', t('compile.failed', { failed, total: state.pairs.length }));
    else announce('done', t('setup.done'));
    onDone();
  }

  async function onRefused({ code, fields, reason }: Refusal): Promise<void> {
    setErrors(fields);
    focus('.tscss-proposal [aria-invalid]');
    announce('alert', reason);
    if (code === 'ALREADY_SET_UP') await theme.update(api.state).then(onDone, () => undefined);
  }

  return (
    <div class="tscss-setup">
      <h3 class="tscss-setup__title">{t('setup.title')}</h3>
      <p class="tscss-setup__text">{t('setup.lead')}</p>
      <ol class="tscss-proposals" aria-label={t('setup.recommended')}>
        {proposed.map((pair, at) => (
          <Proposal key={pair.cssPath} pair={pair}>
            <CssPathField
              pair={pair}
              typed={typedPaths[pair.cssPath]}
              error={errors[`pairs.${at}.cssPath`]}
              onChange={(typed) => {
                setTypedPaths({ ...typedPaths, [pair.cssPath]: typed });
                setErrors({});
              }}
            />
          </Proposal>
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
                  {typeof value === 'boolean' ? (
                    t(value ? 'setup.on' : 'setup.off')
                  ) : (
                    <code>{[value].flat().join(', ')}</code>
                  )}
                </li>
              );
            })}
          </ul>
        </Notice>
      )}
      {replaced.length > 0 && <Notice icon="undo">{t('setup.replaces', { paths: replaced.join(', ') })}</Notice>}
      <Problems problems={problems} />
      <div class="tscss-setup__action">
        <Button kind="primary" icon="compile" busy={busy} onClick={() => run(setUp, { onRefused })}>
          {t('setup.submit')}
        </Button>
      </div>
    </div>
  );
}
