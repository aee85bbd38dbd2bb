import type { JSX } from 'preact';
import type { Diagnostic } from '../../../src/shared/types.ts';
import { Advice } from '../controls/advice.tsx';
import { Icon } from '../controls/icon.tsx';
import { formatPlace } from '../format.ts';
import { useLanguage } from '../language.tsx';

const NOTES = ['SASS_DEPRECATION', 'MORE_WARNINGS'];

/** What needs attention in full view. Deprecations, of which a library has hundreds, are folded away. */
export function Warnings({ warnings }: { warnings: readonly Diagnostic[] }): JSX.Element {
  const { t } = useLanguage();
  const own = warnings.filter(({ code }) => !NOTES.includes(code));
  const others = warnings.filter(({ code }) => NOTES.includes(code));
  return (
    <>
      {own.map((warning, index) => (
        <div key={index} class="tscss-warning">
          <Icon name="warning" />
          <p class="tscss-warning__text">
            <strong>{t('warnings.label')}</strong> <WarningText warning={warning} />
          </p>
        </div>
      ))}
      {others.length > 0 && (
        <details class="tscss-notes">
          <summary>{t('warnings.others', { count: others.length })}</summary>
          <ul>
            {others.map((warning, index) => (
              <li key={index} class="tscss-notes__note tscss-warning__text">
                <WarningText warning={warning} />
              </li>
            ))}
          </ul>
        </details>
      )}
    </>
  );
}

function WarningText({ warning }: { warning: Diagnostic }): JSX.Element {
  const { t } = useLanguage();
  const { message, count = 1 } = warning;
  const details = [formatPlace(warning), count > 1 && t('warnings.times', { count })].filter(Boolean);
  return (
    <>
      {message.replace(/\n{2,}/g, '\n')}
      {details.length > 0 && <span class="tscss-warning__place">{details.join(' · ')}</span>}
      <Advice diagnostic={warning} />
    </>
  );
}
