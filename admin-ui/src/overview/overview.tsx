import type { JSX } from 'preact';
import { Button } from '../controls/button.tsx';
import { useLanguage } from '../language.tsx';
import { PairList } from '../pairs/pair-list.tsx';
import { SettingList } from '../settings/setting-list.tsx';
import type { Theme } from '../theme.ts';
import { useCompile } from './compile.ts';
import { ErrorPanel } from './error-panel.tsx';

/** The first view: Compile now, the last error, the pairs and the settings. */
export function Overview({ theme }: { theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  const compile = useCompile(theme);
  const { pairs } = theme.state;
  return (
    <>
      <div class="tscss-intro">
        <div>
          <h1 class="tscss-title">{t('title')}</h1>
          <p class="tscss-lead">{t('lead')}</p>
        </div>
        <Button
          kind="primary"
          icon="compile"
          busy={compile.running}
          unavailable={pairs.length === 0}
          onClick={compile.run}
        >
          {t('compile.now')}
        </Button>
      </div>
      <ErrorPanel pairs={pairs} />
      <PairList theme={theme} compile={compile} />
      <SettingList theme={theme} />
    </>
  );
}
