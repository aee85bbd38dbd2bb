import { isDeepStrictEqual } from 'node:util';
import { reuseOrCompile } from '../../compiler/build/index.ts';
import { Pool } from '../../compiler/engine/index.ts';
import { DependencyTracker } from '../../compiler/load/index.ts';
import { outOfDate } from '../../files/write.ts';
import type { CompileError } from '../../shared/error.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import { componentsIn } from '../layout.ts';
import type { ComponentSettings } from '../options.ts';
import { buildComponent, type Failure, hashOfSettings } from './build.ts';
import type { Cache, CachedBuild } from './cache.ts';
import { writeViteEntry } from './vite.ts';

/** The result of a check for one component. */
export interface ComponentOutcome {
  readonly skipped: boolean;
  readonly error?: CompileError;
}

/** Keeps the cached builds fresh. A failure keeps the last good build, and a repeated error stays the same object. */
export class Builder {
  readonly #settings: ComponentSettings;
  readonly #cache: Cache;
  readonly #pool = new Pool();
  readonly #runs = new CoalescingQueue<Map<string, ComponentOutcome>>();
  readonly #failures = new Map<string, Failure>();

  constructor(settings: ComponentSettings, cache: Cache) {
    this.#settings = settings;
    this.#cache = cache;
  }

  /**
   * Builds the stale components, and removes the builds of deleted ones. With `wanted`, it skips other components that
   * have never been built. Those that have been built must stay fresh, because every page includes their styles.
   */
  check(wanted?: string): Promise<Map<string, ComponentOutcome>> {
    const { config, scripts, outputDir } = this.#settings;
    const { builds } = this.#cache;
    // Vite reloads the page when its entry gains an import.
    const only = scripts === 'vite' ? undefined : wanted;
    return this.#runs.next(only === undefined ? 'all' : `only ${only}`, async () => {
      const names = componentsIn(config.root);
      for (const name of [...builds.keys()]) if (!names.includes(name)) await this.#cache.remove(name);
      const tracker = new DependencyTracker(config);
      const settings = hashOfSettings(this.#settings, tracker);
      const due = names.filter((name) => (only ?? name) === name || builds.has(name));
      const outcomes = await Promise.all(
        due.map(async (name) => [name, await this.#renew(name, tracker, settings)] as const),
      );
      if (scripts === 'vite') await writeViteEntry(outputDir, [...builds.keys()]);
      return new Map(outcomes);
    });
  }

  async close(): Promise<void> {
    await this.#pool.close();
    await this.#runs.idle();
  }

  async #renew(name: string, tracker: DependencyTracker, settings: string): Promise<ComponentOutcome> {
    const last = await this.#cache.onDisk(name, tracker.disk);
    const before = this.#failures.get(name);
    return reuseOrCompile<Failure | CachedBuild, ComponentOutcome>(tracker, settings, {
      kept: [before, last],
      reuse: (kept) => {
        if ('error' in kept) return { skipped: true, error: kept.error };
        this.#failures.delete(name);
        return outOfDate(tracker.disk, this.#settings.outputDir, kept.files).length > 0 ? undefined : { skipped: true };
      },
      compile: async () => {
        this.#failures.delete(name);
        const failure = await this.#build(name);
        if (!failure) return { skipped: false };
        const error =
          before && isDeepStrictEqual(before.error.diagnostic, failure.error.diagnostic) ? before.error : failure.error;
        this.#failures.set(name, { ...failure, error });
        return { skipped: false, error };
      },
    });
  }

  async #build(name: string): Promise<Failure | undefined> {
    const attempt = await buildComponent(this.#pool, this.#settings, name);
    if ('error' in attempt) return attempt;
    return this.#cache.save(name, attempt.build, attempt.files).then(
      () => undefined,
      (error: CompileError) => ({ error, inputs: null }),
    );
  }
}
