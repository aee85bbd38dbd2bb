import { pathToFileURL } from 'node:url';
import type { CanonicalizeContext, Importer, ImporterResult, StringOptions } from 'sass-embedded';
import { type CompileError, isCompileError, messageOf } from '../../shared/error.ts';
import { PRESETS_URL } from '../syntax/presets.ts';
import { ImporterChain, requestOf, type Step } from './importer-chain.ts';
import type { Patcher } from './patcher.ts';
import { idOf, Sources, syntaxOf } from './sources.ts';
import type { DependencyTracker } from './tracker.ts';

/** Sass's own words for a load that leads nowhere. */
export const NOT_FOUND = "Can't find stylesheet to import.";

/**
 * The last importer, which fails with Sass's own message. Without it, Sass would go on to search the `SASS_PATH` that
 * its process started with, and read files that we cannot track.
 */
export const NOT_FOUND_IMPORTER: Importer<'async'> = {
  canonicalize: () => Promise.reject(NOT_FOUND),
  load: () => null,
};

/**
 * Gives one run of Sass its stylesheets. It hands Sass each text that it asks for, so that we check, decode, hash and
 * patch exactly what Sass compiles.
 */
export class Loader {
  readonly tracker: DependencyTracker;
  readonly sources: Sources;
  readonly chain: ImporterChain;
  /** The error with which we ended the run, if we did. It is kept here because Sass passes on only its message. */
  refusal: CompileError | undefined;

  constructor(tracker: DependencyTracker, patcher: Patcher) {
    this.tracker = tracker;
    this.sources = new Sources(tracker, patcher);
    this.chain = new ImporterChain(tracker);
  }

  /** The part of Sass's options that says how to load, for a run that starts from the source `root`. */
  async options(root: string): Promise<StringOptions<'async'>> {
    const importers = this.chain.steps.map((step) => this.#importerFor(step));
    return { url: pathToFileURL(root), importer: importers.at(-1), importers: [...importers, NOT_FOUND_IMPORTER] };
  }

  #importerFor({ nonCanonicalScheme, find }: Step): Importer<'async'> {
    // Sass asks again for each importing file.
    const answers = new Map<string, Promise<URL | null>>();
    const canonicalize = (url: string, context: CanonicalizeContext): Promise<URL | null> => {
      const key = `${context.fromImport} ${url} ${context.containingUrl}`;
      const found = answers.get(key) ?? this.#guard(() => find(requestOf(url, context)));
      answers.set(key, found);
      return found;
    };
    return { nonCanonicalScheme, canonicalize, load: (url) => this.#guard(() => this.load(url)) };
  }

  /** The patched text at a canonical URL. */
  protected async load(url: URL): Promise<ImporterResult | null> {
    const id = idOf(url);
    const { sources } = this;
    if (id === PRESETS_URL) return { contents: sources.addPresets(), syntax: 'scss', sourceMapUrl: url };
    const supplied = this.chain.supply(url);
    const result: ImporterResult | null = await (supplied ?? { contents: sources.read(id), syntax: syntaxOf(id) });
    if (!result) return null;
    // Sass's map must keep the canonical URL, so that we can find the text again. `restoreMap` renames it later.
    if (result.sourceMapUrl) sources.mapIds.set(id, idOf(result.sourceMapUrl));
    const syntax = result.syntax ?? 'scss';
    return { contents: await sources.add(id, result.contents, syntax), syntax, sourceMapUrl: url };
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
