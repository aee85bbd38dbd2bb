import { CoalescingQueue, PendingWork } from '../../shared/queue.ts';
import type { SiteWarning } from '../../shared/types/index.ts';
import type { ThemeContext } from '../context.ts';
import type { FreshnessReport } from '../status/freshness.ts';
import { noteOverwrites, overwriteWarnings } from './overwrites.ts';
import { HEARTBEAT_MS, Presence } from './presence.ts';

/** Gathers the warnings about the site as a whole, and announces each one once for as long as its cause lasts. */
export class SiteWarnings {
  readonly #theme: ThemeContext;
  readonly #presence: Presence | undefined;
  readonly #reviews = new CoalescingQueue<readonly SiteWarning[]>();
  readonly #writes = new PendingWork();
  #announced = new Set<string>();
  /** Set while the theme is running. */
  #timer: NodeJS.Timeout | undefined;
  #closed = false;
  /** How many checks have not finished with their variants yet. */
  #checks = 0;
  #hasPostponed = false;

  constructor(theme: ThemeContext) {
    const { databaseUrl, dataDir, engine } = theme.options;
    this.#theme = theme;
    // With PostgreSQL, dataDir holds nothing that is served, and each server has the theme in a folder of its own.
    this.#presence = databaseUrl ? undefined : new Presence(dataDir, engine.root);
    theme.on('checked', (results) => {
      if (results.some(({ outcome }) => outcome === 'changed')) this.#presence?.published();
    });
  }

  /** From now on the theme counts as running, and new warnings are announced without anyone asking. */
  async start(): Promise<void> {
    if (this.#closed) return;
    const review = (): void => void (this.#timer && this.current());
    this.#timer = setInterval(review, HEARTBEAT_MS).unref();
    this.#theme.on('change', review);
    this.#theme.on('checked', review);
    await this.current();
  }

  /** Remembers any CSS that `report` shows to be overwritten by someone else. */
  async note(report: FreshnessReport): Promise<void> {
    if (!this.#closed) await this.#writes.add(noteOverwrites(report));
  }

  /** The warnings that hold now. It never rejects. */
  current(): Promise<readonly SiteWarning[]> {
    return this.#reviews.next('review', async () => {
      if (this.#timer) await this.#presence?.renew();
      const { options, snapshot } = this.#theme;
      const added = snapshot.addon.warnings?.(snapshot) ?? [];
      const postponed = added.filter(
        ({ warning, isOfVariant }) => isOfVariant && this.#checks > 0 && !this.#announced.has(warning.message),
      );
      this.#hasPostponed = postponed.length > 0;
      const warnings = [
        ...((await this.#presence?.warnings()) ?? []),
        ...(await overwriteWarnings(snapshot)),
        ...options.warnings,
        ...snapshot.warnings,
        ...added.flatMap(({ warning, targets }) => (targets.length === 0 ? warning : [])),
      ];
      // The add-on's warnings about single pairs are shown on those pairs, but they belong in the log too.
      const all = new Set([...warnings, ...added.map(({ warning }) => warning)]);
      for (const { warning } of postponed) all.delete(warning);
      if (this.#timer) this.#announce([...all]);
      return warnings;
    });
  }

  /**
   * Announces nothing new about variants until `check` has ended. When a check mends the site, each variant has the old
   * error until its own turn comes, and that would look like a fault of the variant.
   */
  async postponeDuring(check: Promise<unknown>): Promise<void> {
    this.#checks++;
    await Promise.allSettled([check]);
    this.#checks--;
    if (this.#hasPostponed && this.#timer) await this.current();
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#timer);
    this.#timer = undefined;
    await Promise.all([this.#reviews.idle(), this.#writes.idle()]);
    await this.#presence?.leave();
  }

  #announce(warnings: readonly SiteWarning[]): void {
    const before = this.#announced;
    this.#announced = new Set(warnings.map(({ message }) => message));
    const added = warnings.filter(({ message }) => !before.has(message));
    for (const warning of added) this.#theme.emit('warning', warning);
    // Open admin pages load the state again on a change.
    const hasChanged = added.length > 0 || before.size !== this.#announced.size;
    if (hasChanged && this.#theme.hasReadStore) this.#theme.emit('change');
  }
}
