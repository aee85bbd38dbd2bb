import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { isColour, toHex } from '../colour.ts';
import { CodeInput } from '../controls/field.tsx';
import { Switch } from '../controls/switch.tsx';
import { useLanguage } from '../language.tsx';
import { overrideFor, type TokenValue } from './token-value.ts';

/** What a token's control is given. */
export interface ControlProps {
  readonly id: string;
  /** The token's name and scope, for the labels of further controls. */
  readonly name: string;
  readonly value: TokenValue;
  readonly describedBy: string;
  readonly invalid: boolean;
  readonly locked: boolean;
  readonly onChange: (override: string | null) => void;
}

const BOOLEAN = /^(true|false)$/;

/** A switch for a boolean, and a text field for the rest. A colour has a picker beside its field. */
export function ValueControl(props: ControlProps & { token: Token }): JSX.Element {
  const { id, name, token, value, describedBy, invalid, locked, onChange } = props;
  const { t } = useLanguage();
  // While it has the focus the field keeps its text, even one that sets no override, such as an empty one.
  const [typed, setTyped] = useState<string>();
  const { text } = value;
  const candidates = [value.corrected ?? text, value.resolved ?? token.resolved];

  // Go by the saved value, or typing "true" would turn a text field into a switch.
  if (BOOLEAN.test(token.resolved)) {
    return (
      <Switch
        id={id}
        checked={candidates.find((candidate) => BOOLEAN.test(candidate)) === 'true'}
        describedBy={describedBy}
        invalid={invalid}
        disabled={locked}
        onChange={(checked) => onChange(overrideFor(String(checked), value))}
      />
    );
  }

  const colour = candidates.find(isColour);
  const isTyping = typed !== undefined && overrideFor(typed, value) === (value.override ?? null);
  return (
    <>
      {colour && (
        <input
          class="tscss-picker"
          type="color"
          value={toHex(colour)}
          aria-label={t('tokens.pick', { name })}
          disabled={locked}
          onInput={(event) => onChange(overrideFor(event.currentTarget.value, value))}
        />
      )}
      <CodeInput
        id={id}
        value={isTyping ? typed : text}
        placeholder={value.fallback}
        readOnly={locked}
        aria-describedby={describedBy}
        aria-invalid={invalid || undefined}
        onInput={({ currentTarget }) => {
          setTyped(currentTarget.value);
          onChange(overrideFor(currentTarget.value, value));
        }}
        onBlur={() => setTyped(undefined)}
      />
    </>
  );
}
