import type { JSX } from 'preact';
import { FieldError } from './field-error.tsx';

interface ControlProps {
  readonly id: string;
  readonly 'aria-invalid': true | undefined;
  readonly 'aria-describedby': string | undefined;
}

interface FieldProps {
  readonly id: string;
  readonly label: string;
  readonly error: string | undefined;
  readonly children: (control: ControlProps) => JSX.Element;
}

/** A label, a control and the control's error, tied together for screen readers. */
export function Field({ id, label, error, children }: FieldProps): JSX.Element {
  const errorId = `${id}-error`;
  return (
    <div class="tscss-field">
      <label class="tscss-field__label" for={id}>
        {label}
      </label>
      {children({ id, 'aria-invalid': error ? true : undefined, 'aria-describedby': error ? errorId : undefined })}
      <FieldError id={errorId} error={error} />
    </div>
  );
}
