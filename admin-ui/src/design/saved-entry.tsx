import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import { Button } from '../controls/button.tsx';
import { FieldError } from '../controls/field-error.tsx';
import { useLanguage } from '../language.tsx';
import { SiteWarnings } from '../overview/site-warnings.tsx';
import type { Theme } from '../theme.ts';
import { fieldOf, savedValue } from './edits.ts';
import type { DesignForm } from './form.ts';
import { objectionTo } from './objection.ts';

interface SavedEntryProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly entry: { readonly setting: 'variables' | 'overrides'; readonly key: string };
  readonly name: string;
  readonly about?: string;
}

/** A saved value that can be removed but not edited: a preset, or an override that has lost its place. */
export function SavedEntry({ theme, form, entry, name, about }: SavedEntryProps): JSX.Element | null {
  const { t } = useLanguage();
  const id = `tscss-entry-${useId()}`;
  const { settings, locked, warnings } = theme.state;
  const saved = savedValue(settings, entry);
  if (saved === null) return null;

  const field = fieldOf(entry);
  const removed = form.valueOf(entry.setting, entry.key) === undefined;
  return (
    <li class="tscss-token tscss-token--saved">
      <div class="tscss-token__text">
        <code class="tscss-token__name">{removed ? <del>{`${name}: ${saved}`}</del> : `${name}: ${saved}`}</code>
        {removed && <span class="tscss-tag tscss-tag--accent">{t('state.unsaved')}</span>}
        {about && <p class="tscss-token__about">{about}</p>}
      </div>
      {!locked[entry.setting] && (
        <Button
          kind="quiet"
          icon={removed ? 'undo' : 'trash'}
          label={t(removed ? 'tokens.keep' : 'tokens.remove', { name })}
          onClick={() => form.edit(entry.setting, entry.key, removed ? saved : null)}
        />
      )}
      <div class="tscss-token__error" aria-live="polite">
        <FieldError id={id} error={objectionTo(field, form, t)} />
        <SiteWarnings warnings={warnings.filter((warning) => warning.field === field)} />
      </div>
    </li>
  );
}
