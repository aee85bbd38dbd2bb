import type { JSX } from 'preact';

interface SwitchProps {
  readonly id: string;
  readonly checked: boolean;
  readonly describedBy: string;
  readonly disabled: boolean;
  readonly invalid?: boolean;
  readonly onChange: (checked: boolean) => void;
}

/** On or off. Its label is elsewhere, and points at `id`. */
export function Switch({ id, checked, describedBy, disabled, invalid, onChange }: SwitchProps): JSX.Element {
  return (
    <input
      id={id}
      class="tscss-switch"
      type="checkbox"
      role="switch"
      checked={checked}
      aria-checked={checked}
      aria-describedby={describedBy}
      aria-invalid={invalid || undefined}
      disabled={disabled}
      onChange={(event) => onChange(event.currentTarget.checked)}
    />
  );
}
