import type { JSX } from 'preact';
import type { ChangeSummary } from '../../../src/shared/types/history.ts';
import { ValueChange } from '../design/value-change.tsx';
import { formatTime } from '../format.ts';
import { useLanguage } from '../language.tsx';
import type { MessageKey } from '../messages.ts';

interface SummariesProps {
  readonly changes: readonly ChangeSummary[];
  readonly total?: number;
  readonly inView?: number;
}

/** The stored things that an entry of the journal or an import changes. Those after the first `inView` are folded. */
export function Summaries({ changes, total = changes.length, inView = 4 }: SummariesProps): JSX.Element {
  const { t } = useLanguage();
  const linesOf = (some: readonly ChangeSummary[]): JSX.Element[] =>
    some.map((change, at) => (
      <p key={at}>
        <Summary change={change} />
      </p>
    ));
  return (
    <div class="tscss-summaries">
      {linesOf(changes.slice(0, inView))}
      {total > inView && (
        <details>
          <summary>{t('change.more', { count: total - inView })}</summary>
          {linesOf(changes.slice(inView))}
          {total > changes.length && <p>…</p>}
        </details>
      )}
    </div>
  );
}

function Summary({ change }: { change: ChangeSummary }): JSX.Element {
  const { t, language } = useLanguage();
  const { subject, name, from, to, themeValue } = change;
  const step = from === null ? 'added' : to === null ? 'removed' : 'changed';
  if (subject === 'order') return <>{t('summary.order')}</>;
  if (subject === 'share')
    return <>{to ? t('summary.shared', { name, time: formatTime(to, language) }) : t('summary.unshared', { name })}</>;
  if (subject === 'pair' && from && to) return <PairChange from={JSON.parse(from)} to={JSON.parse(to)} />;
  if (subject === 'pair' || subject === 'look' || subject === 'upload' || subject === 'customScss')
    return <>{t(`summary.${subject}.${step}`, { name })}</>;
  if (subject === 'build') return <BuildChange {...change} />;
  const shown = (value: string | null): string | undefined =>
    subject === 'setting' && (value === 'true' || value === 'false') ? t(`summary.${value}`) : (value ?? themeValue);
  return (
    <>
      {subject === 'setting' ? t(`setting.${name}` as MessageKey) : <code>{name}</code>}:{' '}
      <ValueChange from={shown(from)} to={shown(to)} none={t('summary.unset')} />
    </>
  );
}

/** A restore has a build in `from` and in `to`. A failure has only its error in `to`, and a recovery only in `from`. */
function BuildChange({ name, from, to }: ChangeSummary): JSX.Element {
  const { t } = useLanguage();
  // The journal names a build by its version and its hash.
  const [before, after] = [from, to].map((text) => text?.replace(/ [\da-f]{12}$/, ''));
  if (!before || !after) return <>{`${name}: ${after ?? t('summary.compiles')}`}</>;
  return (
    <>
      <code>{name}</code>:{' '}
      {before === after ? (
        t('summary.otherBuild', { version: after })
      ) : (
        <ValueChange from={before} to={after} none="" />
      )}
    </>
  );
}

function PairChange(pairs: Record<'from' | 'to', object>): JSX.Element {
  const { t } = useLanguage();
  const textsOf = (pair: object): Record<string, string> =>
    Object.fromEntries(Object.entries(pair).map(([field, value]) => [field, [value].flat().join(', ')]));
  const [from, to] = [textsOf(pairs.from), textsOf(pairs.to)];
  const fields = Object.keys({ ...from, ...to }).filter((field) => from[field] !== to[field]);
  return (
    <>
      {t('summary.pair.changed', { name: to.cssPath ?? '' })}
      {fields.map((field) => (
        <span key={field}>
          {' · '}
          <ValueChange from={from[field]} to={to[field]} none={t('summary.unset')} />
        </span>
      ))}
    </>
  );
}
