// The reasons to ask before a change is stored. An ordinary save has none, and finding that out compiles only what the
// save would wait for anyway.
import { isDeepStrictEqual } from 'node:util';
import type { StoredLook } from '../../design/stored.ts';
import { isDesignName } from '../../design/subjects.ts';
import type { Intent, Prepared } from '../../journal/editor.ts';
import { diagnose } from '../../shared/diagnostic.ts';
import type { Language } from '../../shared/messages.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { JournalItem } from '../../store/store.ts';
import type { Forecast } from './forecast.ts';
import { aboutEachLook, changesCss, looksOf } from './warnings.ts';

/** What an action was meant to do. */
type Aim = Pick<Intent, 'action'> & Pick<Prepared, 'items' | 'endedHolds'>;

/** All surprises of a change. `NOBODY_AFFECTED` is reported once the first `maxCompiled` audiences are unaffected. */
export async function surprisesOf(
  forecast: Forecast,
  aim: Aim,
  language: Language,
  maxCompiled = Infinity,
): Promise<Diagnostic[]> {
  const { action, items, endedHolds } = aim;
  // An import brings looks along that its author has not picked one by one.
  const meant = action === 'import' ? [] : keysOf(items, 'look');
  const switching = forecast.audiences.filter(({ before, after }) => before !== after);
  const losing = switching.filter(({ before }) => !meant.includes(before ?? ''));
  const gaining = switching.filter(({ after }) => !meant.includes(after ?? ''));
  const lostFiles = items.filter(({ subject, from }) => subject === 'upload' && from !== null);
  return [
    ...aboutEachLook(forecast, 'LOOK_LOSES_VISITORS', losing, 'before', language),
    ...aboutEachLook(forecast, 'LOOK_GAINS_VISITORS', gaining, 'after', language),
    ...(await otherSheets(forecast, aim)),
    ...(switching.length === 0 && (await reachesNobody(forecast, aim, maxCompiled))
      ? [diagnose('NOBODY_AFFECTED')]
      : []),
    ...(await shrinkingSheets(forecast, [null, ...forecast.looks().filter((name) => meant.includes(name))])),
    ...endedHolds.map((path) => diagnose('RESTORED_BUILD_REPLACED', { path })),
    ...lostFiles.map(({ key }) => diagnose('DELETED_FOR_GOOD', { name: key })),
    ...(await expiringBuilds(forecast)),
  ];
}

/** A restore is meant for one stylesheet, but its values are those of all. */
async function otherSheets(forecast: Forecast, { action, items }: Aim): Promise<Diagnostic[]> {
  if (action !== 'restore' || !items.some(({ subject }) => isDesignName(subject))) return [];
  return (await forecast.sheets(null))
    .filter(({ cssPath, before, after }) => before.css !== after.css && !forecast.proposal.holds?.has(cssPath))
    .map(({ cssPath }) => diagnose('OTHER_SHEET_CHANGES', { path: cssPath }));
}

/** Whether a value is set for the site or for a live look, and yet every visitor keeps the same CSS. */
async function reachesNobody(forecast: Forecast, { action, items }: Aim, maxCompiled: number): Promise<boolean> {
  const setsValue = items.some(({ subject, to }) => isDesignName(subject) && to !== null);
  const live = looksOf(forecast.audiences, 'after');
  const restyled = items.filter(
    ({ subject, key, from, to }) =>
      subject === 'look' &&
      live.includes(key) &&
      !isDeepStrictEqual((from as StoredLook | null)?.changes, (to as StoredLook | null)?.changes),
  );
  if (!(action === 'design' && setsValue) && !(action === 'look' && restyled.length > 0)) return false;
  const hasPlainVisitors = forecast.audiences.some(({ after }) => after === null);
  const looks = action === 'look' ? keysOf(restyled, 'look') : [...(hasPlainVisitors ? [null] : []), ...live];
  for (const look of looks.slice(0, maxCompiled)) if (await changesCss(forecast, look)) return false;
  return true;
}

async function shrinkingSheets(forecast: Forecast, looks: readonly (string | null)[]): Promise<Diagnostic[]> {
  const sheets = (await Promise.all(looks.map((look) => forecast.sheets(look)))).flat();
  const countRules = (css: string): number => css.match(/\{[^{}]*\}/g)?.length ?? 0;
  const shrinking = sheets.flatMap(({ cssPath, before, after, isRemoved }) => {
    const [total, kept] = [countRules(before.css), countRules(after.css)];
    const code = isRemoved ? 'SHEET_REMOVED' : 'SHEET_LOSES_RULES';
    return kept < total / 2 ? [[cssPath, diagnose(code, { path: cssPath, kept, total })] as const] : [];
  });
  return [...new Map(shrinking).values()];
}

/** Removing a pair keeps its builds, and makes room for them by deleting those of pairs that were removed long ago. */
async function expiringBuilds({
  theme: { store },
  proposal: { before, after, renames },
}: Forecast): Promise<Diagnostic[]> {
  const staying = new Set(after.stored.pairs.map(({ cssPath }) => cssPath));
  if (before.stored.pairs.every(({ cssPath }) => staying.has(renames?.get(cssPath) ?? cssPath))) return [];
  const surprises: Diagnostic[] = [];
  for (const path of await store.expiringPairs()) {
    // CSS that was found at the target is never deleted.
    const builds = await store.removedBuilds(path);
    if (builds.some(({ trigger }) => trigger !== 'found')) surprises.push(diagnose('BUILDS_DELETED', { path }));
  }
  return surprises;
}

function keysOf(items: readonly JournalItem[], subject: JournalItem['subject']): string[] {
  return items.flatMap((item) => (item.subject === subject ? item.key : []));
}
