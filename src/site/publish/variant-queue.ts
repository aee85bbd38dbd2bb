import { codeOf } from '../../shared/error.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import { type Snapshot, variantsIn } from '../config/snapshot.ts';
import type { Variant } from '../config/target.ts';
import type { ThemeContext } from '../context.ts';
import type { FreshnessReport } from '../status/freshness.ts';
import { check, dueIn } from './check.ts';
import { keyOf } from './check-queue.ts';
import type { CheckOptions } from './update.ts';

/** A request waits for this many variants. The rest are built in the background. */
export const AWAITED = 3;

/** Decides in which order the variants are checked, once the site itself has been. */
export class VariantQueue {
  readonly #theme: ThemeContext;
  /** There are two queues, so that a variant that somebody waits for is not stuck behind the background's. */
  readonly #awaited = new CoalescingQueue<void>();
  readonly #background = new CoalescingQueue<void>();

  constructor(theme: ThemeContext) {
    this.#theme = theme;
  }

  /**
   * Checks the variants that `report` shows to be stale: `wanted` first, and then by rank.
   * Resolves after the first few, with the promise of the rest.
   */
  async check(report: FreshnessReport, options: CheckOptions, wanted?: string): Promise<{ rest: Promise<unknown> }> {
    const unused = unusedKeys(report.snapshot);
    if (unused.length > 0) await this.#theme.store.drop(unused).then(() => this.#theme.refresh());
    const stale: Variant[] = [];
    for (const variant of variantsIn(report.snapshot).values()) {
      if ((await dueIn(report, { ...options, variant: variant.name })).length > 0) stale.push(variant);
    }
    const rankOf = (variant: Variant): number => (variant.name === wanted ? -1 : variant.rank());
    const names = stale.sort((a, b) => rankOf(a) - rankOf(b)).map(({ name }) => name);
    await Promise.all(names.slice(0, AWAITED).map((name) => this.#check(this.#awaited, { ...options, variant: name })));
    return {
      rest: Promise.all(
        names.slice(AWAITED).map((name) => this.#check(this.#background, { ...options, variant: name })),
      ),
    };
  }

  async idle(): Promise<void> {
    await Promise.all([this.#awaited.idle(), this.#background.idle()]);
  }

  /** It never rejects: the site's own check has succeeded, whatever becomes of a variant. */
  #check(queue: CoalescingQueue<void>, options: CheckOptions): Promise<void> {
    return queue.next(keyOf(options), async () => {
      try {
        await check(this.#theme, options);
      } catch (error) {
        if (codeOf(error) !== 'CLOSED') this.#theme.emit('backgroundError', error);
      }
    });
  }
}

/** The store's keys of deleted variants, and of targets that a variant no longer has. */
function unusedKeys(snapshot: Snapshot): string[] {
  const { addon, targets, stored } = snapshot;
  const variants = [...variantsIn(snapshot).values()];
  const used = new Set(variants.flatMap((variant) => variant.targets.map(({ pair }) => pair.cssPath)));
  // Another process, such as the site beside a command, may have pairs that this one does not.
  const isForeign = (cssPath: string): boolean =>
    stored.outputs.has(cssPath) && !targets.some(({ pair }) => pair.cssPath === cssPath);
  return [...stored.outputs.keys()].filter((key) => {
    const unused = !used.has(key) && addon.parseKey?.(key);
    if (!unused) return false;
    const isDeleted = !variants.some(({ id }) => id === unused.id);
    return isDeleted || !isForeign(unused.cssPath);
  });
}
