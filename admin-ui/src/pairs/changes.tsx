import type { JSX } from 'preact';
import type { Change } from '../../../src/shared/types.ts';
import { useLanguage } from '../language.tsx';

const IN_VIEW = 3;

/** What changed, such as “scss/_menu.scss changed”. A long list is folded after its first few. */
export function Changes({ changes }: { changes: readonly Change[] }): JSX.Element {
  const { t } = useLanguage();
  const texts = changes.map(({ kind, file }) => t(`change.${kind}`, { file: file ?? '' }));
  const rest = texts.slice(IN_VIEW);
  return (
    <div class="tscss-changes">
      <p>{texts.slice(0, IN_VIEW).join(' · ')}</p>
      {rest.length > 0 && (
        <details>
          <summary>{t('change.more', { count: rest.length })}</summary>
          <ul>
            {rest.map((text) => (
              <li key={text}>{text}</li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}
