import type { JSX } from 'preact';
import { fieldOf, nameOf, valueIn } from '../../../src/shared/entries.ts';
import type { DesignChanges, DesignSettings } from '../../../src/shared/types/settings.ts';
import { differences } from '../design/edits.ts';
import { ValueChange } from '../design/value-change.tsx';
import { useLanguage } from '../language.tsx';

/** The values in which a look differs from `base`, which is the site's own design. */
export function Differences({ base, changes }: { base: DesignSettings; changes: DesignChanges }): JSX.Element {
  const { t } = useLanguage();
  return (
    <ul class="tscss-differences">
      {differences(base, changes).map((change) => (
        <li key={fieldOf(change)}>
          {change.setting === 'customScss' ? (
            t('custom.label', { path: change.key })
          ) : (
            <>
              <code>{nameOf(change)}</code>:{' '}
              <ValueChange from={valueIn(base, change)} to={change.value} none={t('looks.themeValue')} />
            </>
          )}
        </li>
      ))}
    </ul>
  );
}
