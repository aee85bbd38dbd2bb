import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import type { Variable } from '../../../src/shared/types.ts';
import { Button } from '../controls/button.tsx';
import { FieldError } from '../controls/field-error.tsx';
import { useLanguage } from '../language.tsx';
import type { VariableForm } from './form.ts';
import { defaultOf, keyOf, lookUp } from './presets.ts';
import { ValueControl } from './value-control.tsx';

interface VariableRowProps {
  readonly variable: Variable;
  readonly form: VariableForm;
  readonly locked: boolean;
}

/** A value with more characters gets a line of its own. */
const FITS_BESIDE_NAME = 16;

/** One variable: its name and comment, its value, and the way back to its default. */
export function VariableRow({ variable, form, locked }: VariableRowProps): JSX.Element {
  const { t } = useLanguage();
  const id = `tscss-variable-${useId()}`;
  const { name, comment } = variable;
  const saved = lookUp(form.saved, name);
  const preset = lookUp(form.draft, name);
  const error = lookUp(form.errors, name);
  const fallback = defaultOf(variable);
  const edit = form.edits.find((other) => keyOf(other.variable.name) === keyOf(name));
  // The same name may be declared in two files, each with a default of its own.
  const typed = edit && (preset !== undefined || edit.variable.file === variable.file) ? edit.text : undefined;

  function reset(): void {
    form.edit(variable, fallback);
    document.getElementById(id)?.focus();
  }

  return (
    <li class={`tscss-variable${(saved ?? fallback).length > FITS_BESIDE_NAME ? ' tscss-variable--long' : ''}`}>
      <div class="tscss-variable__text">
        <label class="tscss-variable__name" for={id}>{`$${name}`}</label>
        {preset !== saved && <span class="tscss-tag tscss-tag--accent">{t('state.unsaved')}</span>}
        <div class="tscss-variable__about" id={`${id}-about`}>
          {comment && <p>{comment}</p>}
          {preset !== undefined && fallback && (
            <p class="tscss-variable__default">
              {t('variables.default')} <code>{fallback}</code>
            </p>
          )}
        </div>
      </div>
      <div class="tscss-variable__value">
        <ValueControl
          id={id}
          variable={variable}
          text={typed ?? preset ?? fallback}
          saved={saved}
          describedBy={error ? `${id}-error` : `${id}-about`}
          invalid={Boolean(error)}
          locked={locked}
          onChange={(text) => form.edit(variable, text)}
        />
        {!locked && (
          <span class="tscss-variable__reset">
            {preset !== undefined && (
              <Button kind="quiet" icon="undo" label={t('variables.reset', { name: `$${name}` })} onClick={reset} />
            )}
          </span>
        )}
      </div>
      <div class="tscss-variable__error" aria-live="polite">
        <FieldError id={`${id}-error`} error={error} />
      </div>
    </li>
  );
}
