import type { JSX } from 'preact';
import type { Diff, RuleChange } from '../../../src/shared/types/index.ts';
import { Swatch } from '../controls/swatch.tsx';
import { useLanguage } from '../language.tsx';

/** How two stylesheets differ, rule by rule. */
export function DiffView({ diff: { rules, total, reordered } }: { diff: Diff }): JSX.Element {
  const { t } = useLanguage();
  const summary = [
    total === 0 && !reordered && t('diff.none'),
    total === 1 && t('diff.one'),
    total > 1 && t('diff.many', { count: total }),
    total > rules.length && t('diff.cut', { count: rules.length }),
    reordered && t('diff.reordered'),
  ];
  return (
    <div class="tscss-diff">
      <p class="tscss-diff__summary">{summary.filter(Boolean).join(' ')}</p>
      {rules.length > 0 && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a long list scrolls, and a keyboard must be able to scroll it.
        <ul class="tscss-diff__rules" tabIndex={0} aria-label={t('diff.rules')}>
          {rules.map((rule, index) => (
            <Rule key={index} rule={rule} />
          ))}
        </ul>
      )}
    </div>
  );
}

function Rule({ rule: { kind, path, lines } }: { rule: RuleChange }): JSX.Element {
  const { t } = useLanguage();
  return (
    <li class="tscss-diff__rule">
      <p class="tscss-diff__path">
        {path.length > 1 && <span class="tscss-diff__around">{`${path.slice(0, -1).join(' › ')} › `}</span>}
        {path.at(-1)}
        {kind !== 'changed' && <span class="tscss-tag">{t(`diff.${kind}`)}</span>}
      </p>
      {lines.map((line, index) => (
        <p key={index} class={`tscss-diff__line tscss-diff__line--${line.kind}`}>
          <span class="tscss-diff__sign" role="img" aria-label={t(`diff.${line.kind}`)}>
            {line.kind === 'added' ? '+' : '−'}
          </span>
          <span>
            {line.text}
            <Swatch value={valueOfDeclaration(line.text)} />
          </span>
        </p>
      ))}
    </li>
  );
}

function valueOfDeclaration(text: string): string {
  return text.slice(text.indexOf(':') + 1).replace(/\s*(!important)?;?$/, '');
}
