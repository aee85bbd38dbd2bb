// Lists how each stylesheet of the site and of its looks would change.
import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import { POOL_SIZE } from '../../compiler/engine/index.ts';
import { differences, NO_DESIGN, nameOf, themeValueOf, valueIn } from '../../design/changes.ts';
import { own } from '../../shared/keyed.ts';
import type { Language } from '../../shared/messages.ts';
import type { Effect, ValueChange } from '../../shared/types/effects.ts';
import type { Progress } from '../../shared/types/suggestion.ts';
import { type BuildDesign, shortened } from '../../store/store.ts';
import { compareCss } from '../diff/compare.ts';
import { describeSchedule, scheduleOf } from './audience.ts';
import type { Forecast, SheetChange } from './forecast.ts';

/** How the effects are worked out. */
export interface EffectOptions {
  readonly language?: Language | undefined;
  /** Aborts the compiles that have not begun. */
  readonly signal?: AbortSignal | undefined;
  /** Counts the site and each look. */
  readonly onProgress?: (progress: Progress) => void;
}

/** The effects on the site, followed by those on each look that is live or scheduled. */
export async function effectsOf(forecast: Forecast, options: EffectOptions = {}): Promise<Effect[]> {
  const { language = 'en', signal, onProgress } = options;
  const looks = [null, ...forecast.looks()];
  let done = 0;
  onProgress?.({ done, total: looks.length });
  const effects = await pLimit(POOL_SIZE).map(looks, async (look) => {
    signal?.throwIfAborted();
    const audience = look === null ? undefined : audienceChange(forecast, look, language);
    const found: Effect[] = [];
    for (const sheet of await forecast.sheets(look, signal)) {
      const { total: rules, reordered } = await compareCss(sheet.before.css, sheet.after.css);
      // A new pair may compile to the file that is there already, but only from now on do pages get its link.
      if (rules > 0 || reordered || audience || sheet.isNew)
        found.push({ look, cssPath: sheet.cssPath, rules, values: valueChanges(sheet), ...audience });
    }
    onProgress?.({ done: ++done, total: looks.length });
    return found;
  });
  return effects.flat();
}

/** The values that a stylesheet is built with, as far as they change. */
export function valueChanges({ cssPath, before, after, isRemoved }: SheetChange): ValueChange[] {
  if (isRemoved) return [];
  // A build lists its custom SCSS under the path that it had, which may be a look's or a former one.
  const designOf = (design: BuildDesign = NO_DESIGN): BuildDesign => ({
    ...design,
    customScss: Object.fromEntries(Object.values(design.customScss).map((text) => [cssPath, text])),
  });
  const was = designOf(before.design);
  return differences(was, designOf(after.design)).map((entry) => ({
    name: nameOf(entry),
    from: shortened(valueIn(was, entry)),
    to: shortened(entry.value),
    themeValue: themeValueOf(entry.anchor ?? own(was.anchors, entry.key)),
  }));
}

function audienceChange(
  { proposal }: Forecast,
  look: string,
  language: Language,
): Pick<Effect, 'audience' | 'schedule'> | undefined {
  const [from, to] = [scheduleOf(proposal.before.stored, look), scheduleOf(proposal.after.stored, look)];
  if (isDeepStrictEqual(from, to)) return undefined;
  return {
    audience: { from: from && describeSchedule(from, language), to: to && describeSchedule(to, language) },
    schedule: { from, to },
  };
}
