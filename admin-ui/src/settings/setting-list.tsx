import type { JSX } from 'preact';
import { Section } from '../controls/section.tsx';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import { SettingRow } from './setting-row.tsx';
import { SETTINGS } from './table.ts';

/** The settings, each saved as soon as it is changed. */
export function SettingList({ theme }: { theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  return (
    <Section id="tscss-settings" title={t('settings.title')} hint={t('settings.hint')}>
      <div class="tscss-card">
        {SETTINGS.map((setting) => (
          <SettingRow key={setting.name} setting={setting} theme={theme} />
        ))}
      </div>
    </Section>
  );
}
