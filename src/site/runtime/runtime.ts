import { EventEmitter } from 'node:events';
import { Pool } from '../../compiler/engine/index.ts';
import { codeOf } from '../../shared/error.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import { withTimeout } from '../../shared/timeout.ts';
import type { PairResult, PairStatus, ThemeState, Trigger } from '../../shared/types/index.ts';
import type { Store } from '../../store/store.ts';
import { ClusterSync } from '../cluster/cluster-sync.ts';
import { Compiles } from '../compiles.ts';
import { saveLastKnown } from '../config/last-known.ts';
import type { ResolvedOptions } from '../config/options.ts';
import { type Snapshot, snapshotOf, targetOf } from '../config/snapshot.ts';
import type { CompileOptions, ThemeContext, ThemeEvents } from '../context.ts';
import { type Address, Catalog } from '../links/catalog.ts';
import { Sightings } from '../links/sightings.ts';
import { CheckQueue } from '../publish/check-queue.ts';
import { VariantQueue } from '../publish/variant-queue.ts';
import { type FreshnessReport, inspect } from '../status/freshness.ts';
import { statusesOf } from '../status/status.ts';
import { SiteWarnings } from '../warnings/site-warnings.ts';
import { Watcher } from '../watch/watcher.ts';

/** How long a page, or the start-up, waits for a compile before it goes on with the old CSS. */
const CHECK_WAIT_MS = 5000;

/** A `host` follows `autoCompile`, the `watch` command checks at once, and a `service` waits to be asked. */
type Runner = 'host' | 'watch' | 'service';

/** The compile job of one theme. It creates the parts, holds the current snapshot, and decides when to check. */
export class Runtime extends EventEmitter<ThemeEvents> implements ThemeContext {
  readonly options: ResolvedOptions;
  readonly store: Store;
  readonly pool: Pool;
  readonly compiles: Compiles;
  readonly warnings: SiteWarnings;
  readonly sightings = new Sightings(this);
  protected readonly checks = new CheckQueue(this);
  readonly #variants = new VariantQueue(this);
  readonly #address: Address;
  readonly #reads = new CoalescingQueue<Snapshot>();
  readonly #lastKnownWrites = new CoalescingQueue<void>();
  readonly #cluster: ClusterSync | undefined;
  #snapshot: Snapshot;
  #catalog: Catalog;
  #watcher: Watcher | undefined;
  #runner: Runner = 'service';
  /** How many saved changes are waiting to be published. */
  #saves = 0;
  #isClosed = false;

  constructor(options: ResolvedOptions, address: Address, snapshot: Snapshot, store: Store) {
    super();
    this.options = options;
    this.#address = address;
    this.#snapshot = snapshot;
    this.#catalog = new Catalog(snapshot, address);
    this.store = store;
    this.pool = new Pool(options.dataDir);
    this.compiles = new Compiles(this.pool, store);
    this.warnings = new SiteWarnings(this);
    this.#cluster = store.peers && new ClusterSync(this, store.peers);
    this.on('compileNeeded', () => {
      if (this.#runner === 'host' && this.#snapshot.settings.autoCompile) void this.check('check');
      else this.#watcher?.nudge();
    });
    // A failed read is ignored: visitors keep the current CSS, and the next admin request reports the error.
    this.store.subscribe(
      () => void this.refresh().catch(() => undefined),
      (error) => void this.#recoverFrom(error),
    );
  }

  get snapshot(): Snapshot {
    return this.#snapshot;
  }

  get hasReadStore(): boolean {
    return this.#snapshot.stored.revision >= 0;
  }

  get catalog(): Catalog {
    return this.#catalog;
  }

  refresh(): Promise<Snapshot> {
    return this.#reads.next('read', async () => {
      const stored = await this.store.read();
      const changed = stored !== this.#snapshot.stored;
      if (changed) this.#snapshot = snapshotOf(this.options, stored, this.#snapshot.addon);
      // The link of a pair with no build, and that of a former `cssPath`, depend on files that may change at any time.
      const readsDisk = this.#snapshot.targets.some(({ output }) => !output.build || output.formerFiles.length > 0);
      if (changed || readsDisk) this.#catalog = new Catalog(this.#snapshot, this.#address);
      if (changed) {
        this.emit('change');
        void this.#lastKnownWrites.next('save', () => saveLastKnown(this.options, this.#snapshot.stored));
      }
      return this.#snapshot;
    });
  }

  async inspect(compiled: readonly string[] = []): Promise<FreshnessReport> {
    const report = await inspect(await this.refresh());
    await this.warnings.note(report);
    return this.#cluster?.rollout.review(report, compiled) ?? report;
  }

  async status(): Promise<PairStatus[]> {
    return this.#statusesOf(await this.inspect());
  }

  /** Everything that the admin page shows. */
  async state(): Promise<ThemeState> {
    const report = await this.inspect();
    const pairs = this.#statusesOf(report);
    const warnings = [...(await this.warnings.current()), ...this.sightings.warnings];
    return { settings: report.snapshot.settings, locked: this.options.locked, pairs, warnings };
  }

  betweenChecks(work: () => Promise<void>): Promise<unknown> {
    return this.checks.between(work);
  }

  catalogOf(snapshot: Snapshot): Catalog {
    return snapshot === this.#snapshot ? this.#catalog : new Catalog(snapshot, this.#address);
  }

  async compile(
    options: CompileOptions & { readonly isUrgent?: boolean } = {},
    trigger: Trigger = options.force ? 'manual' : 'check',
  ): Promise<PairResult[]> {
    const { results, rest } = await this.#compile(options, trigger);
    // Neither the watcher nor an admin's request waits for every variant.
    if (trigger !== 'watch' && !options.isUrgent) await rest;
    return results;
  }

  /** Builds the variants that are stale, and `variant` first. The site stays as it is. */
  async checkVariants(variant?: string): Promise<void> {
    await this.#variants.check(await this.inspect(), { force: false, trigger: 'save' }, variant);
  }

  /** Runs `save`, and then compiles what it has made stale. */
  async publish(save: () => Promise<unknown>): Promise<PairResult[]> {
    const before = await this.refresh();
    await save();
    this.#saves++;
    const { results } = await this.#compile({}, 'save').finally(() => this.#saves--);
    // Another check may have published the change before ours ran. The caller still wants to know what it did.
    return results.map((result) => {
      const last = before.stored.outputs.get(result.cssPath)?.build;
      const wasPublished = result.outcome === 'skipped' && result.build && result.build.hash !== last?.hash;
      return wasPublished ? { ...result, outcome: result.error ? 'failed' : 'changed' } : result;
    });
  }

  /** For a theme that stays running: makes the first check, follows the `watch` setting, and announces warnings. */
  async start(runner: Runner): Promise<void> {
    this.#runner = runner;
    if (runner === 'host') await this.check('startup');
    // The store is down, so the first check is still to be made.
    if (runner === 'host' && !this.hasReadStore) this.once('change', () => void this.check('startup'));
    // The host does not wait for all of this, and may have closed meanwhile.
    if (this.#isClosed) return;
    const watcher = new Watcher(this, this.options.settings.watch === true);
    this.#watcher = watcher;
    // Deferred, so that updating the watchers does not delay requests that wait for the new CSS.
    this.on('change', () => setImmediate(() => watcher.follow()));
    watcher.follow();
    await this.warnings.start();
    if (runner !== 'service') watcher.nudge();
  }

  /** With `autoCompile`, checks the pairs and then `variant`, and waits a while for both. It never rejects. */
  async check(trigger: Trigger = 'page', variant?: string): Promise<void> {
    const checked = this.refresh()
      .then(({ settings }) => (settings.autoCompile ? this.#compile({}, trigger, variant) : undefined))
      .catch((error: unknown) => codeOf(error) === 'CLOSED' || this.emit('backgroundError', error));
    await withTimeout(CHECK_WAIT_MS, checked);
  }

  /** Once this has resolved, nothing is written any more, not even by calls that are still under way. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#watcher?.close();
    this.#cluster?.close();
    await Promise.all([this.pool.close(), this.store.close(), this.warnings.close()]);
    await this.checks.idle();
    await this.#variants.idle();
    await this.#reads.idle();
    await this.#lastKnownWrites.idle();
  }

  /** Checks the site's pairs, and then the variants. `rest` settles when the variants in the background are built. */
  async #compile(
    { force = false, cssPath }: CompileOptions,
    trigger: Trigger,
    variant?: string,
  ): Promise<{ results: PairResult[]; rest: Promise<unknown> }> {
    const only = cssPath === undefined ? undefined : targetOf(await this.refresh(), cssPath).pair.cssPath;
    // An automatic check must not publish a half-uploaded file. The watcher checks again after the upload.
    const watcher =
      this.#snapshot.settings.watch && (trigger === 'watch' || trigger === 'page') ? this.#watcher : undefined;
    // The watcher or a page load may get to a saved change first, but the save is its cause.
    const cause = this.#saves > 0 && !force ? 'save' : trigger;
    const options = { force, only, trigger: cause, isPremature: watcher?.isPremature.bind(watcher) };
    const checked = this.checks.check(options).then(async ({ results, report }) => {
      const { rest } = await this.#variants.check(report, options, variant);
      return { results, rest };
    });
    void this.warnings.postponeDuring(checked.then(({ rest }) => rest));
    return checked;
  }

  #statusesOf(report: FreshnessReport): PairStatus[] {
    return statusesOf(report, this.catalogOf(report.snapshot)).map((status) => this.sightings.addTo(status));
  }

  /** Follows up on a database that was deleted or replaced while we ran. */
  async #recoverFrom(loss: Error): Promise<void> {
    this.emit('backgroundError', loss);
    // If something cannot be put back, the next compile that needs it reports that.
    await this.refresh()
      .then((snapshot) => snapshot.addon.recover?.(this.store, snapshot))
      .catch(() => undefined);
    // Whatever deleted the database may have deleted the CSS too.
    this.emit('compileNeeded');
  }
}
