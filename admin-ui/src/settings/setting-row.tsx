import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { PairStatus } from '../../../src/shared/types/index.ts';
import { DESIGN_NAMES, SETTING_NAMES, SETTINGS, type Settings } from '../../../src/shared/types/settings.ts';
import { api } from '../api.ts';
import { reveal } from '../controls/focus.ts';
import { LockNotice } from '../controls/lock-notice.tsx';
import { Segments } from '../controls/segments.tsx';
import { Switch } from '../controls/switch.tsx';
import { useConfirm } from '../effects/confirm.tsx';
import { useResumedSave } from '../kept-drafts.ts';
import { useLanguage } from '../language.tsx';
import type { MessageKey } from '../messages.ts';
import { SiteWarnings } from '../overview/site-warnings.tsx';
import { useAnnouncePublished } from '../publish.ts';
import { asRefusal, CANCELLED, messageAt } from '../request.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { TextSetting } from './text-setting.tsx';

// Quick changes are sent one after the other, so that the last one wins.
let lastSave: Promise<unknown> = Promise.resolve();

type RowName = { [Name in keyof Settings]: `setting.${Name}` extends MessageKey ? Name : never }[keyof Settings];

/** The settings that have a row in the list. The others are edited in the Design view. */
export const ROW_NAMES = SETTING_NAMES.filter((name): name is RowName => !DESIGN_NAMES.some((other) => other === name));

/** One setting. It shows a new value at once, and goes back if the server refuses it. */
export function SettingRow({ name, theme }: { name: RowName; theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  const confirm = useConfirm();
  const announce = useAnnounce();
  const announcePublished = useAnnouncePublished();
  const [pending, setPending] = useState<Partial<Settings> | null>(null);
  const setting = SETTINGS[name];
  const value = { ...theme.state.settings, ...pending }[name];
  const lock = theme.state.locked[name];
  const hasNoEffect = name === 'bumpVersion' && theme.state.locked.pairs !== undefined;
  const id = `tscss-setting-${name}`;
  const label = t(`setting.${name}`);
  const row = useRef<HTMLDivElement>(null);
  const warnings = theme.state.warnings.filter(({ field }) => field?.split('.')[0] === name);
  useLayoutEffect(() => {
    if (warnings.length > 0) reveal(row.current);
  }, [warnings.length]);
  // `TextSetting` does the same for the kinds that are typed.
  useResumedSave(`${id}-change`, setting.kind === 'switch' || setting.kind === 'choice' ? pending : null, save);

  async function send(change: Partial<Settings>): Promise<string | undefined> {
    try {
      const { results } = await theme.update(() => confirm(api.saveSettings(change)));
      // Skipped pairs may carry an older error, which this setting did not cause.
      const compiled = results.filter(({ outcome }) => outcome !== 'skipped');
      announcePublished({ results: compiled }, t('settings.saved', { name: label }));
      return undefined;
    } catch (error) {
      const { code, fields, message } = asRefusal(error);
      if (code === CANCELLED) {
        announce('done', message);
        return undefined;
      }
      const objection = messageAt(fields, name) ?? message;
      reveal(row.current);
      announce('alert', objection);
      return objection;
    } finally {
      setPending((current) => (current === change ? null : current));
    }
  }

  function save(change: Partial<Settings>): Promise<string | undefined> {
    setPending(change);
    const sent = lastSave.then(() => send(change));
    lastSave = sent;
    return sent;
  }

  return (
    <div class="tscss-setting" ref={row}>
      <div class="tscss-setting__text">
        <label class="tscss-setting__name" for={setting.kind === 'choice' ? undefined : id}>
          {label}
        </label>
        <div id={`${id}-hint`}>
          <p class="tscss-setting__hint">{t(`setting.${name}.hint`)}</p>
          {lock && <LockNotice source={lock} />}
          {name === 'loadPaths' && theme.state.sassPath.length > 0 && (
            <p class="tscss-setting__hint">
              {t('setting.loadPaths.sassPath', { folders: theme.state.sassPath.join(', ') })}
            </p>
          )}
          {hasNoEffect && (
            <p class="tscss-setting__hint">
              <strong>{t('setting.bumpVersion.fixed')}</strong>
            </p>
          )}
          {name === 'sassVersion' && <Sass2Readiness pairs={theme.state.pairs} />}
          <SiteWarnings warnings={warnings} />
        </div>
      </div>
      {setting.kind === 'switch' && (
        <Switch
          id={id}
          checked={value as boolean}
          describedBy={`${id}-hint`}
          disabled={Boolean(lock) || hasNoEffect}
          onChange={(checked) => save({ [name]: checked })}
        />
      )}
      {setting.kind === 'query' && (
        <TextSetting
          id={id}
          value={value as string | null}
          example="defaults"
          readOnly={Boolean(lock)}
          onSave={(value) => save({ [name]: value })}
        />
      )}
      {setting.kind === 'folders' && (
        <TextSetting
          id={id}
          value={(value as readonly string[]).join(', ')}
          example="scss/vendor, lib"
          readOnly={Boolean(lock)}
          onSave={(text) => save({ [name]: text?.split(',') ?? [] })}
        />
      )}
      {setting.kind === 'choice' && (
        <Segments
          name={id}
          label={label}
          describedBy={`${id}-hint`}
          options={setting.choices.map((choice) => ({
            value: String(choice),
            label: t(`setting.${name}.${choice}` as MessageKey),
          }))}
          value={String(value)}
          disabled={Boolean(lock)}
          onChange={(value) => save({ [name]: setting.choices.find((choice) => String(choice) === value) })}
        />
      )}
    </div>
  );
}

const VERDICTS = ['ready', 'theme', 'library', 'both'] as const;

/** Which stylesheets could move to Sass 2, and what keeps the others on Sass 1. */
function Sass2Readiness({ pairs }: { pairs: readonly PairStatus[] }): JSX.Element {
  const { t } = useLanguage();
  return (
    <>
      {VERDICTS.map((verdict) => {
        const paths = pairs.filter(({ sass2 }) => sass2 === verdict).map(({ cssPath }) => cssPath);
        return (
          paths.length > 0 && (
            <p key={verdict} class="tscss-setting__hint">
              <strong>{t(`pair.sass2.${verdict}`)}</strong> {paths.join(', ')}
            </p>
          )
        );
      })}
    </>
  );
}
