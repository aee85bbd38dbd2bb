import type { InputHTMLAttributes, JSX } from 'preact';
import { Icon } from './icon.tsx';

interface ControlProps {
  readonly id: string;
  readonly 'aria-invalid': true | undefined;
  readonly 'aria-describedby': string | undefined;
}

interface FieldProps {
  readonly id: string;
  readonly label: string;
  readonly error?: string | undefined;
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

/** An input for a path, a CSS value or the like, which the browser must neither complete nor correct. */
export function CodeInput(props: InputHTMLAttributes<HTMLInputElement> & { type?: never }): JSX.Element {
  return (
    <input
      {...props}
      class="tscss-input tscss-input--code"
      type="text"
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
    />
  );
}

interface CodeFieldProps extends Omit<FieldProps, 'children'> {
  readonly value: string;
  readonly placeholder?: string;
  readonly readOnly?: boolean;
  readonly onChange: (value: string) => void;
}

/** A field whose control is a `CodeInput`. */
export function CodeField({ value, placeholder, readOnly, onChange, ...field }: CodeFieldProps): JSX.Element {
  return (
    <Field {...field}>
      {(control) => (
        <CodeInput
          {...control}
          value={value}
          placeholder={placeholder}
          readOnly={readOnly}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </Field>
  );
}

interface SelectFieldProps extends Omit<FieldProps, 'children'> {
  readonly value: string | undefined;
  readonly options: readonly (readonly [value: string, label: string])[];
  readonly onChange: (value: string) => void;
  readonly disabled?: boolean;
  /** Whether the options are paths, which are set in the monospaced font. */
  readonly code?: boolean;
}

/** A field whose control is a drop-down list. */
export function SelectField({ value, options, onChange, disabled, code, ...field }: SelectFieldProps): JSX.Element {
  return (
    <Field {...field}>
      {(control) => (
        <select
          {...control}
          class={`tscss-input tscss-input--select${code ? ' tscss-input--code' : ''}`}
          value={value}
          disabled={disabled}
          onChange={(event) => onChange(event.currentTarget.value)}
        >
          {options.map(([choice, label]) => (
            <option key={choice} value={choice}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** Why a control's value was refused. The control names `id` as its description. */
export function FieldError({ id, error }: { id: string; error: string | undefined }): JSX.Element | null {
  if (!error) return null;
  return (
    <p class="tscss-field__error" id={id}>
      <Icon name="error" />
      {error}
    </p>
  );
}
