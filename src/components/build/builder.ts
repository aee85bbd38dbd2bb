import { isDeepStrictEqual } from 'node:util';
import { settingsHash } from '../../compiler/config/index.ts';
import { Pool } from '../../compiler/engine/index.ts';
import { type Dependency, DependencyTracker, type Inputs, readAllowed } from '../../compiler/load/index.ts';
import { decode } from '../../files/decode.ts';
import { realPath } from '../../files/disk.ts';
import { encodingWarnings } from '../../files/encoding-warning.ts';
import { type FileRef, type OutputFile, outOfDate, refOf } from '../../files/write.ts';
import { type CompileError, isCompileError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import { relative } from '../../shared/paths.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import { componentsIn, sourceOf } from '../layout.ts';
import type { ComponentSettings } from '../options.ts';
import { blocksOf, ComponentSource } from '../parse/blocks.ts';
import { parseServerScript } from '../parse/javascript.ts';
import { ServerScript } from '../parse/server-script.ts';
import { pack } from './browser-module.ts';
import type { Cache, CachedBuild } from './cache.ts';
import { type CompiledBlock, compileBlock } from './styles.ts';
import { writeViteEntry } from './vite.ts';

/** The result of a check for one component. */
export interface ComponentOutcome {
  readonly skipped: boolean;
  readonly error?: CompileError;
}

/** A failed build. It has `inputs` only if Sass reported the error, and can then be cached. */
interface Failure {
  readonly error: CompileError;
  readonly inputs: Inputs | null;
}

type BuildOutcome = { readonly build: CachedBuild; readonly files: readonly OutputFile[] } | Failure;

/** Keeps the cached builds fresh. A component that fails keeps its last good build. */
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
    // Vite reloads the page when its entry gains an import, so for Vite all components are built at once.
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
    if (before && (await tracker.confirms(before.inputs, settings))) return { skipped: true, error: before.error };
    const isFresh = last && (await tracker.confirms(last.inputs, settings));
    this.#failures.delete(name);
    if (isFresh && outOfDate(tracker.disk, this.#settings.outputDir, last.files).length === 0) return { skipped: true };

    const failure = await this.#build(name);
    if (!failure) return { skipped: false };
    // A repeated error stays the same object, so that it is reported only once.
    const isRepeated = before && isDeepStrictEqual(before.error.diagnostic, failure.error.diagnostic);
    const error = isRepeated ? before.error : failure.error;
    this.#failures.set(name, { ...failure, error });
    return { skipped: false, error };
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

/** A hash of all that can change a build, other than files. */
function hashOfSettings(
  { config, styles, scripts, outputDir }: ComponentSettings,
  { roots }: DependencyTracker,
): string {
  // A module for Vite imports its sources by a relative path.
  const outputPath = scripts === 'vite' && relative(roots.theme, realPath(outputDir));
  return hashOf(JSON.stringify([settingsHash(config, roots), styles, scripts, outputPath]));
}

/** Builds one component, and writes nothing. */
async function buildComponent(pool: Pool, settings: ComponentSettings, name: string): Promise<BuildOutcome> {
  const tracker = new DependencyTracker(settings.config);
  const file = sourceOf(name);
  const inputsWith = (styles: readonly CompiledBlock[]): Inputs => ({
    source: file,
    settings: hashOfSettings(settings, tracker),
    facts: distinct([...tracker.facts, ...styles.flatMap((block) => block.dependencies ?? [])]),
  });
  try {
    const decoded = decode(readAllowed(tracker, tracker.roots.absolute(file)));
    const source = new ComponentSource(file, decoded.text);
    const blocks = blocksOf(source);
    const server = parseServerScript(source, blocks.server);
    await new ServerScript(settings.config.root, source, server).check();

    const styles = await Promise.all(blocks.styles.map((block) => compileBlock(pool, settings, source, block)));
    const error = styles.find((block) => block.error)?.error;
    if (error) return { error, inputs: styles.every((block) => block.dependencies) ? inputsWith(styles) : null };

    const sheets = styles.map((block) => block.css);
    const packed = await pack(tracker, settings, source, blocks.browser, sheets);
    const assets = new Map(styles.flatMap((block) => block.assets.map((one) => [one.path, one])));
    const files = [...packed.files, ...assets.values()];
    const refs = files.map(refOf) as [FileRef, ...FileRef[]];
    const warnings = [...encodingWarnings(file, decoded), ...styles.flatMap((block) => block.warnings)];
    return { build: { inputs: inputsWith(styles), server, css: packed.css, files: refs, warnings }, files };
  } catch (error) {
    if (isCompileError(error)) return { error, inputs: null };
    throw error;
  }
}

/** Sorted, for a stable cache file. A file that changed during the build is listed twice, so the build is stale. */
function distinct(dependencies: readonly Dependency[]): Dependency[] {
  const texts = new Set(dependencies.map((one) => JSON.stringify(one)));
  return [...texts].sort().map((text) => JSON.parse(text) as Dependency);
}
