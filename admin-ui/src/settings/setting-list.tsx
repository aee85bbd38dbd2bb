import type { JSX } from 'preact';
import { Fold } from '../controls/fold.tsx';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import { ROW_NAMES, SettingRow } from './setting-row.tsx';

/** The settings, each saved as soon as it is changed. */
export function SettingList({ theme }: { theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  const hasMaps = theme.state.settings.sourceMap !== 'none';
  const names = ROW_NAMES.filter((name) => name !== 'embedSources' || hasMaps);
  return (
    <Fold name="settings" title={t('settings.title')} hint={t('settings.hint')}>
      {names.map((name) => (
        <SettingRow key={name} name={name} theme={theme} />
      ))}
    </Fold>
  );
}
