import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Settings } from '../../../src/types.ts';
import { api, asRefusal } from '../api.ts';
import { LockNotice } from '../controls/lock-notice.tsx';
import { Segments } from '../controls/segments.tsx';
import { useLanguage } from '../language.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import type { Setting } from './table.ts';

// Quick changes are sent one after the other, so that the last one wins.
let lastSave: Promise<void> = Promise.resolve();

/** One setting. It shows a new value at once, and goes back if the server refuses it. */
export function SettingRow({ setting, theme }: { setting: Setting; theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const [pending, setPending] = useState<Partial<Settings> | null>(null);
  const { name } = setting;
  const settings = { ...theme.state.settings, ...pending };
  const lock = theme.state.locked[name];
  const id = `tscss-setting-${name}`;
  const label = t(`setting.${name}`);

  function save(change: Partial<Settings>): void {
    setPending(change);
    lastSave = lastSave.then(async () => {
      try {
        await theme.update(() => api.saveSettings(change));
        announce('done', t('settings.saved', { name: label }));
      } catch (error) {
        const { fields, message } = asRefusal(error);
        announce('alert', fields[name] ?? message);
      }
      setPending((current) => (current === change ? null : current));
    });
  }

  return (
    <div class="tscss-setting">
      <div class="tscss-setting__text">
        <label class="tscss-setting__name" for={setting.control === 'switch' ? id : undefined}>
          {label}
        </label>
        <div id={`${id}-hint`}>
          <p class="tscss-setting__hint">{t(`setting.${name}.hint`)}</p>
          {lock && <LockNotice source={lock} />}
        </div>
      </div>
      {setting.control === 'switch' ? (
        <input
          id={id}
          class="tscss-switch"
          type="checkbox"
          role="switch"
          checked={settings[setting.name]}
          aria-checked={settings[setting.name]}
          aria-describedby={`${id}-hint`}
          disabled={Boolean(lock)}
          onChange={(event) => save({ [name]: event.currentTarget.checked })}
        />
      ) : (
        <Segments
          name={id}
          label={label}
          describedBy={`${id}-hint`}
          options={setting.options.map((option) => ({ value: option.value, label: t(option.label) }))}
          value={settings[setting.name]}
          disabled={Boolean(lock)}
          onChange={(value) => save({ [name]: value })}
        />
      )}
    </div>
  );
}
