import type { JSX } from 'preact';
import type { Pair } from '../../../src/shared/types/index.ts';
import { CodeField, SelectField } from '../controls/field.tsx';
import { useLanguage } from '../language.tsx';
import { edited, type Row } from './draft.ts';

/** What the fields of a row work with. */
export interface PairFieldsProps {
  readonly row: Row;
  readonly locked: boolean;
  /** Set during a save, because its answer would overwrite anything that is typed meanwhile. */
  readonly frozen: boolean;
  readonly onChange: (row: Row) => void;
}

const TEXT_FIELDS = [
  { name: 'scssPath', example: 'scss/main.scss' },
  { name: 'cssPath', example: 'css/main.css' },
  { name: 'version', example: '1.0.0' },
] as const;

/** The element id of one of a row's controls. */
export function controlId(row: Row, control: keyof Pair | 'up' | 'down'): string {
  return `tscss-pair-${row.key}-${control}`;
}

/** A pair's source, CSS file, version and context. */
export function PairFields({ row, locked, frozen, onChange }: PairFieldsProps): JSX.Element {
  const { t } = useLanguage();

  return (
    <div class={`tscss-pair__fields${locked ? ' tscss-pair__fields--locked' : ''}`}>
      {TEXT_FIELDS.map(({ name, example }) => (
        <CodeField
          key={name}
          id={controlId(row, name)}
          label={t(`pair.${name}`)}
          error={row.errors[name]}
          value={row.values[name]}
          placeholder={t('pair.example', { example })}
          readOnly={locked || frozen}
          onChange={(text) => onChange(edited(row, name, text))}
        />
      ))}
      <SelectField
        id={controlId(row, 'context')}
        label={t('pair.context')}
        error={row.errors.context}
        value={row.values.context}
        options={[
          ['frontend', t('context.frontend')],
          ['admin', t('context.admin')],
          ['none', t('context.none')],
        ]}
        disabled={locked}
        onChange={(context) => onChange(edited(row, 'context', context))}
      />
    </div>
  );
}
