import type { CanonicalizeContext, FileImporter, Importer, ImporterResult } from 'sass-embedded';
import { settledBefore } from '../../files/disk.ts';
import { type CompileError, isCompileError, messageOf } from '../../shared/error.ts';
import { PRESETS_URL, type Presets } from '../syntax/presets.ts';
import { type Found, ImporterChain, type Step } from './importers/importer-chain.ts';
import { stemOf } from './lookup.ts';
import type { Patcher } from './patcher.ts';
import { idOf, MAX_SOURCE_BYTES, Sources, syntaxOf } from './sources.ts';
import type { DependencyTracker } from './tracker.ts';

/** Sass's own words for a load that leads nowhere. */
export const NOT_FOUND = "Can't find stylesheet to import.";

/**
 * The last importer, which fails with Sass's own message. Without it, Sass would go on to search the `SASS_PATH` that
 * its process started with, and read files that we cannot track.
 */
const NOT_FOUND_IMPORTER: Importer<'async'> = {
  canonicalize: () => Promise.reject(NOT_FOUND),
  load: () => null,
};

/**
 * The importers for one run of Sass. We read the theme's files, so that we can check, decode, hash and patch them.
 * Sass reads packages, which is faster, unless we are told to read those too.
 */
export class Loader {
  readonly sources: Sources;
  readonly chain: ImporterChain;
  /** The error with which we ended the run, if we did. It is kept here because Sass passes on only its message. */
  refusal: CompileError | undefined;
  readonly #tracker: DependencyTracker;
  readonly #presets: Presets;
  readonly #readPackages: boolean;
  readonly #found = new Map<string, Promise<Found>>();
  /** The time at which we first let Sass read a file itself. */
  #handedOverAt: number | undefined;

  constructor(tracker: DependencyTracker, patcher: Patcher, readPackages: boolean) {
    this.sources = new Sources(tracker, patcher);
    this.#tracker = tracker;
    this.#presets = patcher.presets;
    this.chain = new ImporterChain(tracker);
    this.#readPackages = readPackages;
  }

  /** The part of Sass's options that says how to load. */
  options(): { importer: Importer<'async'>; importers: (Importer<'async'> | FileImporter<'async'>)[] } {
    const importers = this.chain.steps.map((step) => this.#importerFor(step));
    const own = this.chain.steps.at(-1) as Step;
    const packages: FileImporter<'async'> = {
      findFileUrl: async (url, context) => this.#handOver(await this.#find(own, url, context)),
    };
    return {
      importer: importers.at(-1) as Importer<'async'>,
      // Sass resolves a `file:` URL without calling a file importer, so ours follows the importers that check access.
      importers: [...importers, ...(this.#readPackages ? [] : [packages]), NOT_FOUND_IMPORTER],
    };
  }

  /** Whether Sass may have read files that we know nothing of. */
  get handedOver(): boolean {
    return this.#handedOverAt !== undefined;
  }

  /**
   * Records the files that Sass read itself as dependencies. Returns false if that is not safe after the run, because
   * one of them is outside a package, is too large, or may have changed since Sass read it.
   */
  account(loadedUrls: readonly URL[]): boolean {
    const tracker = this.#tracker;
    return loadedUrls.every((url) => {
      const file = idOf(url);
      if (url.protocol !== 'file:' || this.sources.get(file)) return true;
      if (!tracker.roots.isPackage(file)) return false;
      tracker.disk.restat(file);
      const mustRead = tracker.disk.knownHash(file) === undefined;
      tracker.lookUp(stemOf(file), 'import');
      tracker.hash(file);
      const stats = mustRead ? tracker.disk.restat(file) : tracker.disk.stat(file);
      return stats !== null && stats.size <= MAX_SOURCE_BYTES && settledBefore(stats, this.#handedOverAt ?? 0);
    });
  }

  #importerFor(step: Step): Importer<'async'> {
    return {
      nonCanonicalScheme: step.nonCanonicalScheme,
      canonicalize: async (url, context) => {
        const found = await this.#find(step, url, context);
        return found && !this.#handOver(found) ? found.url : null;
      },
      load: (url) => this.#guard(() => this.#load(url)),
    };
  }

  /** The result is cached, because Sass asks again for each importing file and for each of our importers. */
  #find(step: Step, url: string, { fromImport, containingUrl }: CanonicalizeContext): Promise<Found> {
    const key = `${this.chain.steps.indexOf(step)} ${fromImport} ${url} ${containingUrl}`;
    const found =
      this.#found.get(key) ?? this.#guard(() => step.find(url, fromImport ? 'import' : 'use', containingUrl));
    this.#found.set(key, found);
    return found;
  }

  /** Returns the URL of `found` if Sass should read that file itself. */
  #handOver(found: Found): URL | null {
    if (this.#readPackages || !found?.file || !this.#tracker.roots.isPackage(found.file)) return null;
    this.#handedOverAt ??= Date.now();
    this.#tracker.hash(found.file);
    return found.url;
  }

  async #load(url: URL): Promise<ImporterResult | null> {
    const id = idOf(url);
    const { sources } = this;
    if (id === PRESETS_URL) {
      return { contents: sources.add(id, this.#presets.module(), 'scss'), syntax: 'scss', sourceMapUrl: url };
    }
    const supplied = this.chain.supply(url);
    const result: ImporterResult | null = await (supplied ?? { contents: sources.read(id), syntax: syntaxOf(id) });
    if (!result) return null;
    // Sass's map must keep the canonical URL, so that we can find the text again. `restoreMap` renames it later.
    if (result.sourceMapUrl) sources.mapIds.set(id, idOf(result.sourceMapUrl));
    const syntax = result.syntax ?? 'scss';
    return { contents: sources.add(id, result.contents, syntax), syntax, sourceMapUrl: url };
  }

  async #guard<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (isCompileError(error)) this.refusal = error;
      // Throw a string, because Sass would print an Error with its class name in front.
      throw messageOf(error);
    }
  }
}
