import type { JSX } from 'preact';
import type { DryRun, Effect } from '../../../src/shared/types/effects.ts';
import { Notice } from '../controls/notice.tsx';
import { ValueChange } from '../design/value-change.tsx';
import { useLanguage } from '../language.tsx';
import { withoutRepeats } from '../publish.ts';
import { Audience } from './audience.tsx';

/** What changes for the visitors of the site's own design, or of the looks that change alike. */
interface Group {
  /** Empty for the site's own design. */
  readonly looks: string[];
  readonly schedule: Effect['schedule'];
  readonly values: Effect['values'];
  readonly sheets: readonly Pick<Effect, 'cssPath' | 'rules'>[];
}

/** Whether visitors would notice an effect. */
export function isNoticeable({ rules, values, audience }: Effect): boolean {
  return rules > 0 || values.length > 0 || audience !== undefined;
}

/** What visitors get after an action, with its surprises and warnings first. Nothing is folded. */
export function Effects(props: Partial<DryRun>): JSX.Element {
  const { effects = [], surprises = [], warnings = [] } = props;
  const { t } = useLanguage();
  const groups = groupsOf(effects.filter(isNoticeable));
  const hasSurprise = (code: string): boolean => surprises.some((surprise) => surprise.code === code);
  const otherWarnings = withoutRepeats(warnings).filter(
    ({ code }) => code !== 'LOOK_GOES_LIVE' || !hasSurprise('LOOK_GAINS_VISITORS'),
  );
  const notes = new Set(
    [...surprises, ...otherWarnings].map(({ message, advice }) => `${message} ${advice?.message ?? ''}`),
  );
  return (
    <div class="tscss-effects">
      {notes.size > 0 && (
        <Notice tone="warning">
          {[...notes].map((note) => (
            <p key={note}>{note}</p>
          ))}
        </Notice>
      )}
      {groups.length === 0 && !hasSurprise('NOBODY_AFFECTED') && <p>{t('effects.none')}</p>}
      {groups.map((group) => (
        <div key={group.looks.join()}>
          <Audience looks={group.looks} schedule={group.schedule} />
          {group.values.map((value, at) => (
            <Value key={at} {...value} isCustomScss={effects.some(({ cssPath }) => cssPath === value.name)} />
          ))}
          {group.sheets.map(({ cssPath, rules }) => (
            <p key={cssPath} class="tscss-effects__rules">
              {t(rules === 1 ? 'effects.rules.one' : 'effects.rules.many', { count: rules, path: cssPath })}
            </p>
          ))}
        </div>
      ))}
    </div>
  );
}

function Value(props: Effect['values'][number] & { isCustomScss: boolean }): JSX.Element {
  const { name, from, to, themeValue, isCustomScss } = props;
  const { t } = useLanguage();
  if (isCustomScss) return <p>{t('summary.customScss.changed', { name })}</p>;
  return (
    <p>
      <code>{name}</code>: <ValueChange from={from ?? themeValue} to={to ?? themeValue} none={t('looks.themeValue')} />
    </p>
  );
}

// A change of the site reaches most looks in the same way, and fifty equal paragraphs would bury the one that differs.
function groupsOf(effects: readonly Effect[]): Group[] {
  const groups = new Map<string, Group>();
  for (const look of new Set(effects.map((effect) => effect.look))) {
    const own = effects.filter((effect) => effect.look === look);
    const schedule = own.find((effect) => effect.schedule)?.schedule;
    const values = [...new Map(own.flatMap(({ values }) => values).map((one) => [JSON.stringify(one), one])).values()];
    const sheets = own.filter(({ rules }) => rules > 0).map(({ cssPath, rules }) => ({ cssPath, rules }));
    const key = JSON.stringify(look === null || schedule ? [look] : [values, sheets]);
    const group = groups.get(key) ?? { looks: [], schedule, values, sheets };
    if (look !== null) group.looks.push(look);
    groups.set(key, group);
  }
  // A look that comes or goes matters most.
  return [...groups.values()].sort((a, b) => Number(Boolean(b.schedule)) - Number(Boolean(a.schedule)));
}
