import type { JSX } from 'preact';
import type { DesignChanges, DesignSettings } from '../../../src/shared/settings.ts';
import { type Change, differences, fieldOf, valueIn } from '../design/edits.ts';
import { partsOf } from '../design/ties.ts';
import { ValueChange } from '../design/value-change.tsx';
import { useLanguage } from '../language.tsx';

/** The values in which a look differs from the site. */
export function Differences({ site, changes }: { site: DesignSettings; changes: DesignChanges }): JSX.Element {
  const { t } = useLanguage();
  return (
    <ul class="tscss-differences">
      {differences(site, changes).map((change) => (
        <li key={fieldOf(change)}>
          {change.setting === 'customScss' ? (
            t('custom.label', { path: change.key })
          ) : (
            <>
              <code>{nameOf(change)}</code>:{' '}
              <ValueChange from={valueIn(site, change)} to={change.value} none={t('looks.themeValue')} />
            </>
          )}
        </li>
      ))}
    </ul>
  );
}

function nameOf({ setting, key }: Change): string {
  return setting === 'variables' ? `$${key}` : partsOf(key).name;
}
