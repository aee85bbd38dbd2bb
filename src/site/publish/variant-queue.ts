import { codeOf } from '../../shared/error.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import { type Snapshot, variantsIn } from '../config/snapshot.ts';
import type { Variant } from '../config/target.ts';
import type { ThemeContext } from '../context.ts';
import type { FreshnessReport } from '../status/freshness.ts';
import { type CheckedTheme, check, dueIn } from './check.ts';
import type { CheckOptions } from './update.ts';

/** A caller who is in a hurry waits for this many variants. The rest are built behind it. */
export const AWAITED = 3;

/** Decides in which order the variants are checked, once the site itself has been. */
export class VariantQueue {
  readonly #theme: CheckedTheme & Pick<ThemeContext, 'emit'>;
  readonly #queue = new CoalescingQueue<void>();
  /** Runs beside the queue, for callers who wait. */
  readonly #express = new CoalescingQueue<void>();

  constructor(theme: CheckedTheme & Pick<ThemeContext, 'emit'>) {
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
    const enqueue = (queue: CoalescingQueue<void>, name: string): Promise<void> =>
      queue.next(`${options.force} ${name}`, () => this.#check(name, options));
    await Promise.all(names.slice(0, AWAITED).map((name) => enqueue(this.#express, name)));
    return { rest: Promise.all(names.slice(AWAITED).map((name) => enqueue(this.#queue, name))) };
  }

  async idle(): Promise<void> {
    await Promise.all([this.#express.idle(), this.#queue.idle()]);
  }

  /** It never rejects: the site's own check has succeeded, whatever becomes of a variant. */
  async #check(name: string, options: CheckOptions): Promise<void> {
    try {
      await check(this.#theme, { ...options, variant: name });
    } catch (error) {
      if (codeOf(error) !== 'CLOSED') this.#theme.emit('backgroundError', error);
    }
  }
}

/** The store's keys of deleted variants, and of targets that a variant no longer has. */
function unusedKeys(snapshot: Snapshot): string[] {
  const { addon, records, stored } = snapshot;
  const variants = [...variantsIn(snapshot).values()];
  const used = new Set(variants.flatMap(({ targets }) => targets.map(({ pair }) => pair.cssPath)));
  // Another process, such as the site beside a command, may have pairs that this one does not.
  const isForeign = (cssPath: string): boolean =>
    stored.outputs.has(cssPath) && !records.some(({ pair }) => pair.cssPath === cssPath);
  return [...stored.outputs.keys()].filter((key) => {
    const parts = !used.has(key) && addon.parseKey?.(key);
    return parts && !(variants.some(({ id }) => id === parts.id) && isForeign(parts.cssPath));
  });
}
