// What a change's author is told about looks, by the dry run and by the real call alike.
import { type DesignEntry, differences, entriesOf, fieldOf, nameOf } from '../../design/changes.ts';
import { extrasOf } from '../../design/stored.ts';
import { findingsOf } from '../../design/transform.ts';
import { diagnose } from '../../shared/diagnostic.ts';
import { own } from '../../shared/keyed.ts';
import type { Code, Language } from '../../shared/messages.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { type Snapshot, snapshotOf } from '../../site/config/snapshot.ts';
import { type Audience, describeAudiences } from './audience.ts';
import { valueChanges } from './effects.ts';
import type { Forecast } from './forecast.ts';

/** `LOOK_GOES_LIVE` and `HIDDEN_BY_LOOK`, for each look that they apply to. It compiles `maxCompiled` looks at most. */
export async function lookWarnings(
  forecast: Forecast,
  language: Language,
  maxCompiled = Infinity,
): Promise<Diagnostic[]> {
  const gaining = forecast.audiences.filter(({ before, after }) => before !== after);
  return [
    ...aboutEachLook(forecast, 'LOOK_GOES_LIVE', gaining, 'after', language),
    ...(await hidingLooks(forecast, language, maxCompiled)),
  ];
}

/** The site's warnings as they will be after the change, given those of `today`. It compiles every look in force. */
export async function siteWarningsAfter(forecast: Forecast, today: readonly Diagnostic[]): Promise<Diagnostic[]> {
  const { before, after, holds } = forecast.proposal;
  const outputs = new Map(after.stored.outputs);
  for (const { pair, output } of after.targets) {
    if (holds?.has(pair.cssPath)) outputs.set(pair.cssPath, { ...output, held: true });
  }
  for (const look of [null, ...forecast.looks()]) {
    for (const change of await forecast.sheets(look)) {
      const { target, sheet, error, inputs } = change.after.compiled ?? {};
      if (!target || !inputs) continue;
      const state = error
        ? { sourceError: { error: error.diagnostic, inputs }, held: false }
        : { ...findingsOf(sheet), sourceError: null, held: false };
      outputs.set(target.pair.cssPath, { ...target.output, ...state });
    }
  }
  const warningsIn = (snapshot: Snapshot): Diagnostic[] => [
    ...snapshot.warnings,
    ...(snapshot.addon.warnings?.(snapshot) ?? []).flatMap(({ warning, targets }) =>
      targets.length === 0 ? warning : [],
    ),
  ];
  const expected = warningsIn(snapshotOf(forecast.theme.options, { ...after.stored, outputs }, after.addon));
  const outdated = new Set([...warningsIn(before), ...expected].map(({ code }) => code));
  return [...today.filter(({ code }) => !outdated.has(code)), ...expected];
}

/** One message for each look that some of `audiences` have on that `side` of the change. */
export function aboutEachLook(
  forecast: Forecast,
  code: Code,
  audiences: readonly Audience[],
  side: 'before' | 'after',
  language: Language,
): Diagnostic[] {
  return looksOf(audiences, side).map((name) => {
    const some = audiences.filter((audience) => audience[side] === name);
    return diagnose(code, { name, audience: describeAudiences(some, forecast.audiences, language) });
  });
}

/** The names of the looks that `audiences` have on that `side` of the change. */
export function looksOf(audiences: readonly Audience[], side: 'before' | 'after'): string[] {
  return [...new Set(audiences.flatMap((audience) => audience[side] ?? []))];
}

/** Whether any CSS changes in a look, or with null in the site's own design. */
export async function changesCss(forecast: Forecast, look: string | null): Promise<boolean> {
  return (await forecast.sheets(look)).some(({ before, after }) => before.css !== after.css);
}

/**
 * A look hides a value if it sets that value itself, or if its CSS stays the same while the site's changes. The second
 * test takes a compile, so it is made only for the first `maxCompiled` looks.
 */
async function hidingLooks(forecast: Forecast, language: Language, maxCompiled: number): Promise<Diagnostic[]> {
  const { before, after } = forecast.proposal;
  const changed = differences(before.design, after.design);
  if (changed.length === 0) return [];
  const live = new Set(looksOf(forecast.audiences, 'after'));
  const names = forecast.looks().filter((name) => live.has(name));
  const warnings = names.map(async (name, at) => {
    const entries = entriesOf(own(extrasOf(after.stored).looks, name)?.changes ?? {});
    let hidden = changed.filter((one) =>
      entries.some((entry) => fieldOf(entry) === fieldOf(one) && entry.value !== one.value),
    );
    if (hidden.length === 0 && at < maxCompiled && (await absorbs(forecast, name, changed))) hidden = changed;
    if (hidden.length === 0) return [];
    const some = forecast.audiences.filter((audience) => audience.after === name);
    return diagnose('HIDDEN_BY_LOOK', {
      name,
      values: new Intl.ListFormat(language).format(new Set(hidden.map(nameOf))),
      audience: describeAudiences(some, forecast.audiences, language),
    });
  });
  return (await Promise.all(warnings)).flat();
}

/** Whether a look's CSS comes out as it was, although the `changed` values alter the site's. */
async function absorbs(forecast: Forecast, name: string, changed: readonly DesignEntry[]): Promise<boolean> {
  const site = await forecast.sheets(null);
  const names = new Set(changed.map(nameOf));
  // If the site's CSS has other reasons to change, such as a restored build, we cannot tell what the values do to it.
  const hasOtherCause =
    forecast.proposal.holds?.size ||
    forecast.proposal.before.targets.some(({ output }) => output.held) ||
    site.flatMap(valueChanges).some((value) => !names.has(value.name));
  if (hasOtherCause || !(await changesCss(forecast, null)) || (await changesCss(forecast, name))) return false;
  const look = await forecast.sheets(name);
  const differsFromSite = look.some(({ after }, at) => after.css !== site[at]?.after.css);
  return differsFromSite && !look.some(({ after }) => after.compiled?.error);
}
