import type { JSX } from 'preact';
import { LockNotice } from '../controls/lock-notice.tsx';
import { useLanguage } from '../language.tsx';
import { Group } from './group.tsx';
import { SavedEntry } from './saved-entry.tsx';
import type { RowContext } from './token-row.tsx';

/** The entries of the `variables` setting, whether or not a token takes its value from them. */
export function Presets({ listing, ...context }: Pick<RowContext, 'theme' | 'form' | 'listing'>): JSX.Element | null {
  const { t } = useLanguage();
  const { locked } = context.theme.state;
  const names = Object.keys(context.form.saved.variables);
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
