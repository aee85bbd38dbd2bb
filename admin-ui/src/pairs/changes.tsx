import { Fragment, type JSX } from 'preact';
import type { Change } from '../../../src/shared/types/index.ts';
import { ValueChange } from '../design/value-change.tsx';
import { useLanguage } from '../language.tsx';

const IN_VIEW = 3;

/** What changed, such as “scss/_menu.scss changed”. A long list is folded after its first few. */
export function Changes({ changes }: { changes: readonly Change[] }): JSX.Element {
  const { t } = useLanguage();
  const rest = changes.slice(IN_VIEW);
  return (
    <div class="tscss-changes">
      <p>
        {changes.slice(0, IN_VIEW).map((change, index) => (
          <Fragment key={index}>
            {index > 0 && ' · '}
            <ChangeText change={change} />
          </Fragment>
        ))}
      </p>
      {rest.length > 0 && (
        <details>
          <summary>{t('change.more', { count: rest.length })}</summary>
          <ul>
            {rest.map((change, index) => (
              <li key={index}>
                <ChangeText change={change} />
              </li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}

function ChangeText({ change: { kind, file, name, from, to } }: { change: Change }): JSX.Element {
  const { t } = useLanguage();
  if (kind !== 'value') return <>{t(`change.${kind}`, { file: file ?? '' })}</>;
  return (
    <>
      <code>{name}</code>: <ValueChange from={from} to={to} none={t('change.unknown')} />
    </>
  );
}
