import type { EventEmitter } from 'node:events';
import type { PairResult, SiteWarning, Trigger } from '../shared/types/index.ts';
import type { Store } from '../store/store.ts';
import type { Compiles } from './compiles.ts';
import type { ResolvedOptions } from './config/options.ts';
import type { Snapshot } from './config/snapshot.ts';
import type { Catalog } from './links/catalog.ts';
import type { FreshnessReport } from './status/freshness.ts';

/** What `compile` is asked to do. */
export interface CompileOptions {
  /** Runs Sass even for pairs that are fresh, failed or held. Default: false. */
  readonly force?: boolean;
  /** The `cssPath` of the one pair to check. Default: all pairs. */
  readonly cssPath?: string;
}

/** What a theme tells its listeners. */
export interface ThemeEvents {
  /** The pairs, the settings, a build or the site's warnings have changed, here or in another process. */
  change: [];
  /** A check in this process has finished and had work to do. */
  checked: [results: readonly PairResult[]];
  /** This server should compile, because the other servers are gone or may be behind. */
  compileNeeded: [];
  /** Background work has failed, and there is no caller to throw to. */
  backgroundError: [error: unknown];
  /** There is a new warning about the site as a whole. Only a theme that has been started says so. */
  warning: [warning: SiteWarning];
}

/** What the parts of a theme may use of `Runtime`. They cannot import that class, because it imports them. */
export interface ThemeContext extends EventEmitter<ThemeEvents> {
  readonly options: ResolvedOptions;
  readonly store: Store;
  readonly compiles: Compiles;
  /** The snapshot from the last read of the store. */
  readonly snapshot: Snapshot;
  readonly hasReadStore: boolean;
  /** Reads the store. Callers share one read. */
  refresh(): Promise<Snapshot>;
  /** Reads the store and assesses each pair's freshness. `compiled` names the targets that we have just compiled. */
  inspect(compiled?: readonly string[]): Promise<FreshnessReport>;
  /** The links and files of a snapshot. */
  catalogOf(snapshot: Snapshot): Catalog;
  /** Checks the pairs, and then the variants. With `isUrgent`, it waits only for the first few variants. */
  compile(options: CompileOptions & { readonly isUrgent?: boolean }, trigger: Trigger): Promise<PairResult[]>;
  /** Runs `work` in the queue of checks, so that it never overlaps with a check of this process. */
  betweenChecks(work: () => Promise<void>): Promise<unknown>;
}
