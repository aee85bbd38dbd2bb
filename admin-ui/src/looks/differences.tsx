import type { JSX } from 'preact';
import type { DesignChanges, DesignSettings } from '../../../src/shared/settings.ts';
import { isColour } from '../colour.ts';
import { type Change, differences, fieldOf, valueIn } from '../design/edits.ts';
import { partsOf } from '../design/ties.ts';
import { inWords } from '../design/wording.ts';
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
              <code>{nameOf(change)}</code>: <Value value={valueIn(site, change)} /> → <Value value={change.value} />
            </>
          )}
        </li>
      ))}
    </ul>
  );
}

function Value({ value }: { value: string | null }): JSX.Element {
  const { t } = useLanguage();
  return (
    <span>
      {value && isColour(value) && <span class="tscss-swatch" style={{ background: value }} />}
      {value === null ? t('looks.themeValue') : inWords(value, t)}
    </span>
  );
}

function nameOf({ setting, key }: Change): string {
  return setting === 'variables' ? `$${key}` : partsOf(key).name;
}
