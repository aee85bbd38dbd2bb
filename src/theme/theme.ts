import { EventEmitter } from 'node:events';
import { Pool } from '../compiler/engine/index.ts';
import { codeOf, ThemeScssError } from '../shared/error.ts';
import { CoalescingQueue } from '../shared/queue.ts';
import type { Settings } from '../shared/settings.ts';
import { withTimeout } from '../shared/timeout.ts';
import type {
  Build,
  Context,
  Diff,
  PairInput,
  PairResult,
  PairStatus,
  Preview,
  ThemeState,
  Trigger,
  UsedFile,
  Variable,
} from '../shared/types/index.ts';
import type { Suggestion } from '../shared/types/suggestion.ts';
import type { Token } from '../shared/types/tokens.ts';
import { openStore } from '../store/open.ts';
import type { Configuration, Edit, Store } from '../store/store.ts';
import { ClusterSync } from './cluster/cluster-sync.ts';
import { checkPairs, checkSettings, editOfPairs, refuseLocked } from './config/changes.ts';
import { lastKnownSnapshot, saveLastKnown } from './config/last-known.ts';
import type { ResolvedOptions } from './config/options.ts';
import { normalizePath } from './config/pair.ts';
import { buildOf, recordOf, type Snapshot, snapshotOf } from './config/snapshot.ts';
import { validateChange } from './config/stored-settings.ts';
import type { ThemeContext, ThemeEvents } from './context.ts';
import { type SuggestOptions, suggest } from './detect/suggest.ts';
import { preload } from './preload.ts';
import { CheckQueue } from './publish/check-queue.ts';
import type { CompileOptions, ThemeScss } from './service.ts';
import { type Address, Catalog } from './status/catalog.ts';
import { compareBuilds } from './status/compare.ts';
import { Freshness, type FreshnessReport, inspect } from './status/freshness.ts';
import { noteOverwrites } from './status/overwrites.ts';
import { SiteWarnings } from './status/site-warnings.ts';
import { publicBuild, statusesOf, usedFiles } from './status/status.ts';
import { Designer } from './tokens/designer.ts';
import { entriesToRestore } from './tokens/history.ts';
import { Tokens } from './tokens/tokens.ts';
import { findVariables } from './tokens/variables.ts';
import { Watcher } from './watch/watcher.ts';

/** How long a page, or the start-up, waits for a compile before it goes on with the old CSS. */
const CHECK_WAIT_MS = 5000;

/** Who runs a theme. A `host` follows `autoCompile`, the `watch` command checks at once, and a `service` waits to be asked. */
type Role = 'host' | 'watch' | 'service';

/** The service, and the one place where its parts are wired together. */
export class Theme extends EventEmitter<ThemeEvents> implements ThemeScss, ThemeContext {
  readonly options: ResolvedOptions;
  readonly store: Store;
  readonly pool: Pool;
  readonly tokenIndex: Tokens;
  readonly designer = new Designer(this);
  readonly warnings: SiteWarnings;
  readonly #address: Address;
  readonly #checks = new CheckQueue(this);
  readonly #reads = new CoalescingQueue<Snapshot>();
  readonly #lastKnownWrites = new CoalescingQueue<void>();
  readonly #cluster: ClusterSync | undefined;
  #snapshot: Snapshot;
  #catalog: Catalog;
  #watcher: Watcher | undefined;
  #role: Role = 'service';
  #isClosed = false;

  /** Creates a theme from its last known pairs. It does not read the store, so it works while the store is down. */
  static async create(options: ResolvedOptions, address: Address = { publicUrl: '/theme' }): Promise<Theme> {
    return new Theme(options, address, await lastKnownSnapshot(options), await openStore(options));
  }

  /** Creates a theme, and rejects if its folder is missing or its store cannot be read. */
  static async open(options: ResolvedOptions): Promise<Theme> {
    const theme = await Theme.create(options);
    try {
      new Freshness(theme.snapshot);
      await theme.refresh();
      return theme;
    } catch (error) {
      await theme.close();
      throw error;
    }
  }

  private constructor(options: ResolvedOptions, address: Address, snapshot: Snapshot, store: Store) {
    super();
    this.options = options;
    this.#address = address;
    this.#snapshot = snapshot;
    this.#catalog = new Catalog(snapshot, address);
    this.store = store;
    this.pool = new Pool(options.dataDir);
    this.tokenIndex = new Tokens(this.pool);
    this.warnings = new SiteWarnings(this);
    this.#cluster = store.peers && new ClusterSync(this, store.peers);
    this.on('compileNeeded', () => {
      if (this.#role === 'host' && this.#snapshot.settings.autoCompile) void this.check('check');
      else this.#watcher?.nudge();
    });
    // A failed read is ignored: visitors keep the current CSS, and the next admin request reports the error.
    this.store.subscribe(
      () => void this.refresh().catch(() => undefined),
      (error) => {
        this.emit('backgroundError', error);
        // Whatever deleted the database may have deleted the CSS too.
        this.emit('compileNeeded');
      },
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
      if (changed) this.#snapshot = snapshotOf(this.options, stored);
      // The link of a pair that has no build, and what becomes of a former target, follow the files on disk.
      if (changed || this.#snapshot.records.some(({ output }) => !output.build || output.formerFiles.length > 0)) {
        this.#catalog = new Catalog(this.#snapshot, this.#address);
      }
      if (changed) {
        this.emit('change');
        void this.#lastKnownWrites.next('save', () => saveLastKnown(this.options, this.#snapshot.stored));
      }
      return this.#snapshot;
    });
  }

  async inspect(compiled: readonly string[] = []): Promise<FreshnessReport> {
    const report = await inspect(await this.refresh());
    await noteOverwrites(report);
    return this.#cluster?.rollout.review(report, compiled) ?? report;
  }

  betweenChecks(work: () => Promise<void>): Promise<unknown> {
    return this.#checks.between(work);
  }

  async setPairs(given: readonly PairInput[], base?: readonly string[]): Promise<void> {
    const pairs = checkPairs(given, this.options);
    await this.#configure((stored) => {
      const edit = editOfPairs(pairs, stored, base);
      // Custom SCSS from code or the environment is listed by target, and we cannot move it.
      const fixed = Object.keys(this.options.settings.customScss ?? {});
      if (fixed.some((cssPath) => edit.renames?.has(cssPath))) refuseLocked(this.options.locked, ['customScss']);
      return edit;
    });
  }

  async suggest(options?: SuggestOptions): Promise<Suggestion> {
    return suggest(this.pool, await this.refresh(), this.options.locked, options);
  }

  /** Stores a first set of pairs together with its settings, and compiles it. Pairs that exist by then stay as they are. */
  async setUp(given: {
    readonly pairs: readonly PairInput[];
    readonly settings: Partial<Settings>;
  }): Promise<PairResult[]> {
    const pairs = checkPairs(given.pairs, this.options);
    const settings = checkSettings(given.settings, this.options, this.#snapshot);
    await this.#configure((stored) => {
      if (stored.pairs.length > 0) throw new ThemeScssError('ALREADY_SET_UP');
      return { ...editOfPairs(pairs, stored), settings };
    });
    return this.compile({}, 'manual');
  }

  async updateSettings(given: Partial<Settings>, { trial = false } = {}): Promise<void> {
    const settings = await this.designer.review(checkSettings(given, this.options, this.#snapshot), trial);
    await this.#configure(() => ({ settings }));
  }

  /** Runs `store`, and then compiles what it has made stale. */
  async publish(store: () => Promise<void>): Promise<PairResult[]> {
    const before = await this.refresh();
    await store();
    // A page load or the watcher may have been first, and the caller still wants to know what its change did.
    return (await this.compile({}, 'manual')).map((result) => {
      const last = before.stored.outputs.get(result.cssPath)?.build;
      const wasFirst = result.outcome === 'skipped' && result.build && result.build.hash !== last?.hash;
      return wasFirst ? { ...result, outcome: result.error ? 'failed' : 'changed' } : result;
    });
  }

  async status(): Promise<PairStatus[]> {
    return this.#statuses(await this.inspect());
  }

  /** Everything that the admin page shows. */
  async state(): Promise<ThemeState> {
    const report = await this.inspect();
    const warnings = await this.warnings.current();
    return { settings: report.snapshot.settings, locked: this.options.locked, pairs: this.#statuses(report), warnings };
  }

  async compile(
    { force = false, cssPath }: CompileOptions = {},
    trigger: Trigger = force ? 'manual' : 'check',
  ): Promise<PairResult[]> {
    const only = cssPath === undefined ? undefined : recordOf(await this.refresh(), cssPath).pair.cssPath;
    // An automatic check must not publish a half-uploaded file. The watcher checks again after the upload.
    const watcher =
      this.#snapshot.settings.watch && (trigger === 'watch' || trigger === 'page') ? this.#watcher : undefined;
    return this.#checks.check({ force, only, trigger, isPremature: watcher?.isPremature.bind(watcher) });
  }

  async history(cssPath: string): Promise<Build[]> {
    const record = recordOf(await this.refresh(), cssPath);
    return record.output.history.map((build) => ({
      ...publicBuild(build),
      hasOtherSettings: entriesToRestore(record, build).length > 0,
    }));
  }

  async restore(cssPath: string, buildId: number, { settings = false } = {}): Promise<PairResult> {
    return this.#checks.restore(recordOf(await this.refresh(), cssPath).pair.cssPath, buildId, settings);
  }

  async diff(cssPath: string, fromBuildId: number, toBuildId: number): Promise<Diff> {
    const record = recordOf(await this.refresh(), cssPath);
    return compareBuilds(this.store, buildOf(record, fromBuildId), buildOf(record, toBuildId));
  }

  async files(cssPath: string): Promise<UsedFile[]> {
    const snapshot = await this.refresh();
    return usedFiles(snapshot, recordOf(snapshot, cssPath));
  }

  async tokens(search = ''): Promise<Token[]> {
    return [...(await this.tokenIndex.list(await this.refresh(), search)).tokens];
  }

  async variables(search = ''): Promise<Variable[]> {
    return findVariables(this.pool, await this.refresh(), search);
  }

  async preview(given: Settings['variables']): Promise<Preview[]> {
    const { settings } = await this.refresh();
    const { variables = {} } = validateChange({ variables: given ?? null }, settings);
    const removed = Object.fromEntries(Object.keys(settings.variables).map((name) => [name, null]));
    return (await this.designer.preview({ variables: { ...removed, ...variables } })).previews;
  }

  /** Starts a theme that stays running. It makes the first check, follows the `watch` setting and announces its warnings. */
  async start(role: Role): Promise<void> {
    this.#role = role;
    await preload();
    if (role === 'host') await this.check('startup');
    // The store is down, so the first check is still to be made.
    if (role === 'host' && !this.hasReadStore) this.once('change', () => void this.check('startup'));
    // The host does not wait for all of this, and may have closed meanwhile.
    if (this.#isClosed) return;
    const watcher = new Watcher(this, this.options.settings.watch === true);
    this.#watcher = watcher;
    // Deferred, so that updating the watchers does not delay requests that wait for the new CSS.
    this.on('change', () => setImmediate(() => watcher.follow()));
    watcher.follow();
    await this.warnings.start();
    if (role !== 'service') watcher.nudge();
  }

  /** With `autoCompile`, checks the pairs and waits a while for the result. It never rejects. */
  async check(trigger: Trigger = 'page'): Promise<void> {
    const checked = this.refresh()
      .then(({ settings }) => (settings.autoCompile ? this.compile({}, trigger) : []))
      .catch((error: unknown) => codeOf(error) === 'CLOSED' || this.emit('backgroundError', error));
    await withTimeout(CHECK_WAIT_MS, checked);
  }

  linkTags(context: Context = 'frontend'): string {
    const links = [...this.#catalog.links.values()].filter((link) => link.context === context);
    return links.map(({ tag }) => tag).join('\n');
  }

  styleUrl(cssPath: string): string {
    const link = this.#catalog.linkOf(normalizePath(cssPath));
    if (!link) throw new ThemeScssError('UNKNOWN_PAIR', { path: cssPath });
    return link.url;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#watcher?.close();
    this.#cluster?.close();
    await Promise.all([this.pool.close(), this.store.close(), this.warnings.close()]);
    await this.#checks.idle();
    await this.#reads.idle();
    await this.#lastKnownWrites.idle();
  }

  async #configure(edit: (stored: Configuration) => Edit): Promise<void> {
    // Read first, so that we never write to a store that we cannot read.
    await this.refresh();
    await this.store.configure(edit);
    await this.refresh();
  }

  #statuses(report: FreshnessReport): PairStatus[] {
    return statusesOf(report, this.catalogOf(report.snapshot));
  }

  catalogOf(snapshot: Snapshot): Catalog {
    return snapshot === this.#snapshot ? this.#catalog : new Catalog(snapshot, this.#address);
  }
}
