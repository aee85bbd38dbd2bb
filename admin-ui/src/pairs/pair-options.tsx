import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { SETTINGS } from '../../../src/shared/types/settings.ts';
import { CodeField, SelectField } from '../controls/field.tsx';
import { useLanguage } from '../language.tsx';
import { edited } from './draft.ts';
import { controlId, type PairFieldsProps } from './pair-fields.tsx';

/** A pair's media query, output style, direction and other URLs. Few pairs have them, so they are folded away. */
export function PairOptions({ row, locked, frozen, onChange }: PairFieldsProps): JSX.Element {
  const { t } = useLanguage();
  const fold = useRef<HTMLDetailsElement>(null);
  const { media, outputStyle, direction, linkedAs = [] } = row.values;
  const chosen = [
    media,
    outputStyle && t(`setting.outputStyle.${outputStyle}`),
    direction && t('pair.direction.rtl'),
    ...linkedAs,
  ]
    .filter(Boolean)
    .join(' · ');

  useLayoutEffect(() => {
    const { errors } = row;
    const hasError = errors.media || errors.outputStyle || errors.direction || errors.linkedAs;
    if (fold.current && hasError) fold.current.open = true;
  }, [row.errors]);

  return (
    <details class="tscss-notes" ref={fold}>
      <summary>{chosen ? `${t('pair.options')}: ${chosen}` : t('pair.options')}</summary>
      <div class="tscss-pair__options">
        <CodeField
          id={controlId(row, 'media')}
          label={t('pair.media')}
          error={row.errors.media}
          value={media ?? ''}
          placeholder={t('pair.example', { example: 'print' })}
          readOnly={locked || frozen}
          onChange={(text) => onChange(edited(row, 'media', text || undefined))}
        />
        <SelectField
          id={controlId(row, 'outputStyle')}
          label={t('setting.outputStyle')}
          error={row.errors.outputStyle}
          value={outputStyle ?? ''}
          options={[
            ['', t('pair.inherit')],
            ...SETTINGS.outputStyle.choices.map((choice) => [choice, t(`setting.outputStyle.${choice}`)] as const),
          ]}
          disabled={locked}
          onChange={(style) => onChange(edited(row, 'outputStyle', style || undefined))}
        />
        <SelectField
          id={controlId(row, 'direction')}
          label={t('pair.direction')}
          error={row.errors.direction}
          value={direction ?? ''}
          options={[
            ['', t('pair.direction.written')],
            ['rtl', t('pair.direction.rtl')],
          ]}
          disabled={locked}
          onChange={(chosen) => onChange(edited(row, 'direction', chosen || undefined))}
        />
        <CodeField
          id={controlId(row, 'linkedAs')}
          label={t('pair.linkedAs')}
          error={row.errors.linkedAs}
          value={linkedAs.join(',')}
          placeholder={t('pair.example', { example: '/a.css, /b.css' })}
          readOnly={locked || frozen}
          onChange={(value) => onChange(edited(row, 'linkedAs', value ? value.split(',') : undefined))}
        />
      </div>
    </details>
  );
}
