import type { JSX } from 'preact';
import type { Variable } from '../../../src/shared/types.ts';
import { isColour, toHex } from '../colour.ts';
import { Switch } from '../controls/switch.tsx';
import { useLanguage } from '../language.tsx';
import { defaultOf } from './presets.ts';

interface ValueControlProps {
  readonly id: string;
  readonly variable: Variable;
  readonly text: string;
  readonly saved: string | undefined;
  readonly describedBy: string;
  readonly invalid: boolean;
  readonly locked: boolean;
  readonly onChange: (text: string) => void;
}

const BOOLEAN = /^(true|false)$/;

/** A switch for a boolean, and a text field for the rest. A colour has a picker beside its field. */
export function ValueControl(props: ValueControlProps): JSX.Element {
  const { id, variable, text, saved, describedBy, invalid, locked, onChange } = props;
  const { t } = useLanguage();
  const fallback = defaultOf(variable);
  const value = text === fallback ? variable.resolved : text;

  // Not by what is being typed, or a field would turn into a switch under the admin's hands.
  if (BOOLEAN.test(variable.resolved) && BOOLEAN.test(saved ?? variable.resolved)) {
    return (
      <Switch
        id={id}
        checked={value === 'true'}
        describedBy={describedBy}
        invalid={invalid}
        disabled={locked}
        onChange={(checked) => onChange(String(checked) === variable.resolved ? fallback : String(checked))}
      />
    );
  }

  const colour = [value, variable.resolved].find(isColour);
  return (
    <>
      {colour && (
        <input
          class="tscss-picker"
          type="color"
          value={toHex(colour)}
          aria-label={t('variables.pick', { name: `$${variable.name}` })}
          disabled={locked}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
      <input
        id={id}
        class="tscss-input tscss-input--code"
        type="text"
        value={text}
        placeholder={fallback}
        readOnly={locked}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        aria-describedby={describedBy}
        aria-invalid={invalid || undefined}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </>
  );
}
