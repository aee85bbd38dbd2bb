import { pathToFileURL } from 'node:url';
import type { CanonicalizeContext, FileImporter, Importer, ImporterResult } from 'sass-embedded';
import { messageOf } from '../error.ts';
import { CompileError } from './compile-error.ts';
import { type Answer, CustomImporters } from './custom-importer.ts';
import { settledBefore } from './disk.ts';
import type { Survey } from './inputs.ts';
import { type Rule, stemOf } from './lookup.ts';
import { PRESETS_URL, type Presets } from './presets.ts';
import { findBeside, findByName, findFirst } from './resolver.ts';
import { idOf, MAX_SOURCE_BYTES, Sources, syntaxOf } from './sources.ts';

/** Where a load leads: to a file, or to a URL whose text comes from elsewhere. */
type Found = { readonly url: URL; readonly file?: string } | null;

/**
 * The importers for one run of Sass. We read the theme's files, so that we can check, decode, hash and patch them.
 * Sass reads packages, which is faster, unless we are told to read those too.
 */
export class Loader {
  readonly sources: Sources;
  /** Our reason, if it was we who ended the run. Sass passes on only its text. */
  refusal: CompileError | undefined;
  readonly #survey: Survey;
  readonly #presets: Presets;
  readonly #custom: CustomImporters;
  readonly #readPackages: boolean;
  readonly #found = new Map<string, Promise<Found>>();
  readonly #elsewhere = new Map<string, () => Promise<ImporterResult | null>>();
  /** When we first let Sass read on its own. */
  #handedOverAt: number | undefined;

  constructor(survey: Survey, presets: Presets, readPackages: boolean) {
    this.sources = new Sources(survey, presets);
    this.#survey = survey;
    this.#presets = presets;
    this.#custom = new CustomImporters(survey);
    this.#readPackages = readPackages;
  }

  /** The part of Sass's options that says how to load. */
  options(): { importer: Importer<'async'>; importers: (Importer<'async'> | FileImporter<'async'>)[] } {
    const importer: Importer<'async'> = {
      nonCanonicalScheme: 'pkg',
      canonicalize: async (url, context) => {
        const found = await this.#find(url, context);
        return found && !this.#isForSass(found) ? found.url : null;
      },
      load: (url) => this.#guard(() => this.#load(url)),
    };
    const packages: FileImporter<'async'> = {
      findFileUrl: async (url, context) => {
        const found = await this.#find(url, context);
        if (!found || !this.#isForSass(found)) return null;
        this.#handedOverAt ??= Date.now();
        this.#survey.hash(found.file as string);
        return found.url;
      },
    };
    return { importer, importers: this.#readPackages ? [importer] : [packages, importer] };
  }

  /** Whether Sass may have read files that we know nothing of. */
  get handedOver(): boolean {
    return this.#handedOverAt !== undefined;
  }

  /**
   * Makes facts of the files that Sass read on its own. Returns false if that cannot be done after the event: one of
   * them is no package's, is too large, or may have changed since Sass read it.
   */
  account(loadedUrls: readonly URL[]): boolean {
    const survey = this.#survey;
    return loadedUrls.every((url) => {
      const file = idOf(url);
      if (url.protocol !== 'file:' || this.sources.get(file)) return true;
      if (!survey.roots.isPackage(file)) return false;
      survey.disk.restat(file);
      const mustRead = survey.disk.knownHash(file) === undefined;
      survey.lookUp(stemOf(file), 'import');
      survey.hash(file);
      const stats = mustRead ? survey.disk.restat(file) : survey.disk.stat(file);
      return stats !== null && stats.size <= MAX_SOURCE_BYTES && settledBefore(stats, this.#handedOverAt ?? 0);
    });
  }

  #isForSass({ file }: NonNullable<Found>): boolean {
    return !this.#readPackages && file !== undefined && this.#survey.roots.isPackage(file);
  }

  /** Sass puts one question to each of our importers in turn, so the answer is kept. */
  #find(url: string, { fromImport, containingUrl }: CanonicalizeContext): Promise<Found> {
    const key = `${fromImport} ${url} ${containingUrl}`;
    const found =
      this.#found.get(key) ?? this.#guard(() => this.#resolve(url, fromImport ? 'import' : 'use', containingUrl));
    this.#found.set(key, found);
    return found;
  }

  async #resolve(url: string, rule: Rule, asker: URL | null): Promise<Found> {
    if (url === PRESETS_URL) return { url: new URL(url) };
    const request = { url, rule, from: asker?.protocol === 'file:' ? idOf(asker) : null };
    const beside = findBeside(this.#survey, request);
    if (beside || url.startsWith('file:')) return atFile(beside);
    const found =
      this.#take(await this.#custom.find(url, rule, asker), rule) ?? atFile(findByName(this.#survey, request));
    return found ?? this.#take(await this.#custom.findFallback(url, rule, asker), rule);
  }

  #take(answer: Answer, rule: Rule): Found {
    if (!answer || 'stem' in answer) return atFile(answer && findFirst(this.#survey, [answer.stem], rule));
    this.#elsewhere.set(idOf(answer.url), answer.load);
    return answer;
  }

  async #load(url: URL): Promise<ImporterResult | null> {
    const id = idOf(url);
    const { sources } = this;
    if (id === PRESETS_URL) {
      return { contents: sources.add(id, this.#presets.module(), 'scss'), syntax: 'scss', sourceMapUrl: url };
    }
    const load = this.#elsewhere.get(id);
    const result = load ? await load() : { contents: sources.read(id), syntax: syntaxOf(id) };
    const syntax = result?.syntax ?? 'scss';
    return result && { contents: sources.add(id, result.contents, syntax), syntax, sourceMapUrl: url };
  }

  async #guard<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof CompileError) this.refusal = error;
      // Sass would print an Error with its class in front.
      throw messageOf(error);
    }
  }
}

function atFile(file: string | null): Found {
  return file === null ? null : { url: pathToFileURL(file), file };
}
