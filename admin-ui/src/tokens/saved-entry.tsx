import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';
import { fieldOf, valueIn } from '../../../src/shared/entries.ts';
import { UnsavedTag } from '../controls/badge.tsx';
import { Button } from '../controls/button.tsx';
import { FieldError } from '../controls/field.tsx';
import type { DesignForm } from '../design/form.ts';
import { objectionTo } from '../design/objection.ts';
import { inWords } from '../design/wording.ts';
import { useLanguage } from '../language.tsx';
import { SiteWarnings } from '../overview/site-warnings.tsx';
import type { Theme } from '../theme.ts';

interface SavedEntryProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly entry: { readonly setting: 'variables' | 'overrides'; readonly key: string };
  readonly name: string;
  readonly about?: string;
  /** The admin has taken the removal back. */
  readonly onKeep?: () => void;
  readonly children?: ComponentChildren;
}

/** A value that can be removed but not edited: a preset, or an override that has no row of its own. */
export function SavedEntry({ theme, form, entry, name, about, onKeep, children }: SavedEntryProps): JSX.Element | null {
  const { t } = useLanguage();
  const id = `tscss-entry-${useId()}`;
  const { locked, warnings } = theme.state;
  const saved = valueIn(form.saved, entry);
  const value = form.valueOf(entry.setting, entry.key) ?? saved;
  if (value === null) return null;

  const field = fieldOf(entry);
  const removed = form.valueOf(entry.setting, entry.key) === undefined;
  const text = `${name}: ${inWords(value, t)}`;

  function toggle(): void {
    form.edit(entry.setting, entry.key, removed ? saved : null);
    if (removed) onKeep?.();
  }

  return (
    <li class="tscss-token tscss-token--saved" data-entry={entry.key}>
      <div class="tscss-token__text">
        <code class="tscss-token__name">{removed ? <del>{text}</del> : text}</code>
        {removed && <UnsavedTag />}
        {about && <p class="tscss-token__about">{about}</p>}
      </div>
      {!locked[entry.setting] && (
        <Button
          kind="quiet"
          icon={removed ? 'undo' : 'trash'}
          label={t(removed ? 'tokens.keep' : 'tokens.remove', { name })}
          onClick={toggle}
        />
      )}
      {children}
      <div class="tscss-token__error" aria-live="polite">
        <FieldError id={id} error={objectionTo(field, form, t)} />
        <SiteWarnings warnings={warnings.filter((warning) => warning.field === field)} />
      </div>
    </li>
  );
}
