import type { JSX } from 'preact';
import { Button } from '../controls/button.tsx';
import { Intro } from '../controls/intro.tsx';
import { useLanguage } from '../language.tsx';
import type { PairForm } from '../pairs/form.ts';
import { PairList } from '../pairs/pair-list.tsx';
import { isAboutSave, withoutRepeats } from '../publish.ts';
import { SettingList } from '../settings/setting-list.tsx';
import type { Theme } from '../theme.ts';
import type { Compile } from './compile.ts';
import { ErrorPanel } from './error-panel.tsx';
import { SiteWarnings } from './site-warnings.tsx';

/** The first view: Compile now, the site's warnings, the last error, the pairs and the settings. */
export function Overview({ theme, compile, form }: { theme: Theme; compile: Compile; form: PairForm }): JSX.Element {
  const { t } = useLanguage();
  const { pairs, warnings } = theme.state;
  return (
    <>
      <Intro title={t('title')} lead={t('lead')}>
        <Button
          kind={pairs.length > 0 ? 'primary' : 'plain'}
          icon="compile"
          busy={compile.running}
          unavailable={pairs.length === 0}
          onClick={() => compile.run()}
        >
          {t('compile.now')}
        </Button>
      </Intro>
      <SiteWarnings warnings={withoutRepeats(warnings).filter((warning) => !isAboutSave(warning))} />
      <ErrorPanel theme={theme} compile={compile} />
      <PairList theme={theme} compile={compile} form={form} />
      <SettingList theme={theme} />
    </>
  );
}
