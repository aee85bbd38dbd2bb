import type { JSX } from 'preact';

interface SegmentsProps<Value extends string> {
  readonly name: string;
  readonly label: string;
  readonly describedBy?: string;
  readonly options: readonly { readonly value: Value; readonly label: string; readonly lang?: string }[];
  readonly value: Value;
  readonly disabled?: boolean;
  readonly onChange: (value: Value) => void;
}

/** A choice among a few values, made of radio buttons. */
export function Segments<Value extends string>(props: SegmentsProps<Value>): JSX.Element {
  const { name, label, describedBy, options, value, disabled, onChange } = props;
  return (
    <div class="tscss-segments" role="radiogroup" aria-label={label} aria-describedby={describedBy}>
      {options.map((option) => (
        <label key={option.value} class="tscss-segments__option" lang={option.lang}>
          <input
            type="radio"
            name={name}
            checked={option.value === value}
            disabled={disabled}
            onChange={() => onChange(option.value)}
          />
          <span>{option.label}</span>
        </label>
      ))}
    </div>
  );
}
