import { CoalescingQueue } from '../../shared/queue.ts';
import type { PairResult, SiteWarning } from '../../shared/types.ts';
import type { ResolvedOptions } from '../config/options.ts';
import type { Snapshot } from '../config/snapshot.ts';
import { overwriteWarnings } from './overwrites.ts';
import { HEARTBEAT_MS, Presence } from './presence.ts';

/** What the warnings need of their theme. */
export interface Site {
  readonly options: ResolvedOptions;
  readonly snapshot: Snapshot;
  readonly hasReadStore: boolean;
  on(event: 'change', listener: () => void): unknown;
  on(event: 'checked', listener: (results: readonly PairResult[]) => void): unknown;
  emit(event: 'warning', warning: SiteWarning): unknown;
  emit(event: 'change'): unknown;
}

/** Gathers the warnings about the site as a whole, and announces each one once for as long as its cause lasts. */
export class SiteWarnings {
  readonly #site: Site;
  readonly #presence: Presence | undefined;
  readonly #reviews = new CoalescingQueue<readonly SiteWarning[]>();
  #announced = new Set<string>();
  /** Set while the theme is running. */
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(site: Site) {
    const { databaseUrl, dataDir, engine } = site.options;
    this.#site = site;
    // With PostgreSQL, dataDir holds nothing that is served, and each server has the theme in a folder of its own.
    this.#presence = databaseUrl ? undefined : new Presence(dataDir, engine.root);
    site.on('checked', (results) => {
      if (results.some(({ outcome }) => outcome === 'changed')) this.#presence?.published();
    });
  }

  /** From now on the theme counts as running, and new warnings are announced without anyone asking. */
  async start(): Promise<void> {
    if (this.#closed) return;
    const review = (): void => void (this.#timer && this.current());
    this.#timer = setInterval(review, HEARTBEAT_MS).unref();
    this.#site.on('change', review);
    this.#site.on('checked', review);
    await this.current();
  }

  /** The warnings that hold now. It never rejects. */
  current(): Promise<readonly SiteWarning[]> {
    return this.#reviews.next('review', async () => {
      if (this.#timer) await this.#presence?.renew();
      const { options, snapshot } = this.#site;
      const warnings = [
        ...((await this.#presence?.warnings()) ?? []),
        ...(await overwriteWarnings(snapshot)),
        ...options.warnings,
        ...snapshot.warnings,
      ];
      if (this.#timer) this.#announce(warnings);
      return warnings;
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#timer);
    this.#timer = undefined;
    await this.#reviews.idle();
    await this.#presence?.leave();
  }

  #announce(warnings: readonly SiteWarning[]): void {
    const before = this.#announced;
    this.#announced = new Set(warnings.map(({ message }) => message));
    const added = warnings.filter(({ message }) => !before.has(message));
    for (const warning of added) this.#site.emit('warning', warning);
    // Open admin pages load the state again on a change.
    if (this.#site.hasReadStore && (added.length > 0 || before.size !== this.#announced.size))
      this.#site.emit('change');
  }
}
