import type { JSX } from 'preact';
import { LockNotice } from '../controls/lock-notice.tsx';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import type { DesignForm } from './form.ts';
import { Group } from './group.tsx';
import type { Listing } from './listing.ts';
import { SavedEntry } from './saved-entry.tsx';

interface SavedEntriesProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly listing: Listing;
}

/** The overrides whose place in the theme is gone. */
export function Orphans({ listing: { orphans, incomplete }, ...context }: SavedEntriesProps): JSX.Element | null {
  const { t } = useLanguage();
  if (orphans.length === 0) return null;
  return (
    <Group id="tscss-orphans" title={t('orphans.title')} note={t(incomplete ? 'orphans.unsure' : 'orphans.hint')}>
      {orphans.map(({ id, name, file }) => (
        <SavedEntry key={id} entry={{ setting: 'overrides', key: id }} name={name} about={file} {...context} />
      ))}
    </Group>
  );
}

/** The entries of the `variables` setting, whether or not a token takes its value from them. */
export function Presets({ listing, ...context }: SavedEntriesProps): JSX.Element | null {
  const { t } = useLanguage();
  const { settings, locked } = context.theme.state;
  const names = Object.keys(settings.variables);
  if (names.length === 0) return null;

  const used = new Set(listing.tokens.map(({ preset }) => preset));
  const isUnused = (name: string): boolean =>
    !listing.incomplete && name in listing.design.variables && !used.has(name);
  const note = locked.variables ? <LockNotice source={locked.variables} /> : t('presets.hint');
  return (
    <Group id="tscss-presets" title={t('presets.title')} note={note}>
      {names.map((name) => (
        <SavedEntry
          key={name}
          entry={{ setting: 'variables', key: name }}
          name={`$${name}`}
          about={isUnused(name) ? t('presets.unused') : undefined}
          {...context}
        />
      ))}
    </Group>
  );
}
