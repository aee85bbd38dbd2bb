import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { ImporterResult } from 'sass-embedded';
import { encodePart, encodePath, relative } from '../../shared/paths.ts';
import { type CustomImporter, entryPointOf, isTextImporter, type TextImporter } from '../config/extensions.ts';
import { PRESETS_URL } from '../syntax/presets.ts';
import { CustomImporters } from './custom-importer.ts';
import type { Rule } from './lookup.ts';
import {
  findAsBundlersDo,
  findBeside,
  findByGlob,
  findByName,
  findFirst,
  findPackage,
  type LoadRequest,
  schemeOf,
} from './resolver.ts';
import { idOf } from './sources.ts';
import type { DependencyTracker } from './tracker.ts';

/** A resolved import: either a file, or a URL whose text comes from elsewhere. */
export type ResolvedImport = { readonly url: URL; readonly file?: string } | null;

/** One way to resolve an import. Sass sees each step as a separate importer. */
export interface Step {
  /** The URL schemes for which Sass should pass the `containingUrl`. */
  readonly nonCanonicalScheme?: string | string[];
  find(url: string, rule: Rule, containingUrl: URL | null): Promise<ResolvedImport>;
}

/** The URL schemes that each file importer has seen. They are kept so that a new scheme costs only one extra run. */
const seenSchemes = new WeakMap<CustomImporter, Set<string>>();

/**
 * The steps that resolve imports in one run of Sass. Each custom importer is a separate step, so that Sass's own rules
 * decide which importer gets a relative import, and when it receives the `containingUrl`.
 */
export class ImporterChain {
  /** The last step is our own resolver, which is also the entry's importer. */
  readonly steps: readonly Step[];
  readonly custom: CustomImporters;
  /** Whether a file importer was skipped because Sass passed no `containingUrl`. The next run will pass it. */
  metNewScheme = false;
  /** The load that our own search has last failed to find. */
  missing: LoadRequest | undefined;
  readonly #globs = new Map<string, ImporterResult>();
  readonly #tracker: DependencyTracker;
  /** The index of the importer that supplies each text, by source id. */
  readonly #suppliers = new Map<string, number>();

  constructor(tracker: DependencyTracker) {
    this.#tracker = tracker;
    this.custom = new CustomImporters(tracker);
    const own: Step = { nonCanonicalScheme: 'pkg', find: (...load) => this.#search(...load) };
    const custom = tracker.importers
      .filter((importer) => importer !== tracker.fallback)
      .map((importer, index) =>
        isTextImporter(importer) ? this.#textStep(importer, index) : this.#fileStep(importer, index),
      );
    // Relative imports come first. Inside a parent theme, they can only be resolved once we know the importing file.
    const beside: Step = {
      find: async (url, ...rest) => (url.startsWith('file:') ? null : this.#beside(url, ...rest)),
    };
    this.steps = custom.length > 0 ? [beside, ...custom, own] : [own];
  }

  /** Loads the text at `url` if a custom importer supplies it. */
  supply(url: URL): Promise<ImporterResult | null> | ImporterResult | undefined {
    const index = this.#suppliers.get(idOf(url));
    return index === undefined ? this.#globs.get(idOf(url)) : this.custom.load(index, url);
  }

  #textStep({ nonCanonicalScheme }: TextImporter, index: number): Step {
    return {
      nonCanonicalScheme,
      find: async (...load) => this.#suppliedBy(index, await this.custom.find(index, ...load)),
    };
  }

  /**
   * We read a file importer's files ourselves, so Sass sees it as a text importer. A text importer receives the
   * `containingUrl` only for the schemes that it declares, but a file importer expects it for all of them. So we
   * declare every scheme that we have seen so far.
   */
  #fileStep(importer: CustomImporter, index: number): Step {
    const tracker = this.#tracker;
    const met = seenSchemes.get(importer) ?? new Set(['pkg']);
    seenSchemes.set(importer, met);
    const named = [...met];
    const isForPackages = entryPointOf(importer) !== undefined;
    return {
      nonCanonicalScheme: named,
      find: async (url, rule, containingUrl) => {
        const scheme = schemeOf(url);
        if (scheme === 'file') return this.#beside(url, rule, containingUrl);
        if (scheme && !isForPackages && !named.includes(scheme)) {
          met.add(scheme);
          this.metNewScheme = true;
          return null;
        }
        const answer = await this.custom.find(index, url, rule, containingUrl);
        if (!answer) return null;
        const fullPath = fileURLToPath(answer);
        if (isForPackages) return atFile(findPackage(tracker, requestOf(url, rule, containingUrl), fullPath));
        return atFile(findFirst(tracker, [fullPath], rule));
      },
    };
  }

  #beside(url: string, rule: Rule, containingUrl: URL | null): ResolvedImport {
    if (url === PRESETS_URL) return { url: new URL(url) };
    // An importer resolves the relative imports in its own text, even if that text has a `file:` URL.
    if (containingUrl && this.#suppliers.has(idOf(containingUrl))) return null;
    return atFile(findBeside(this.#tracker, requestOf(url, rule, containingUrl)));
  }

  async #search(url: string, rule: Rule, containingUrl: URL | null): Promise<ResolvedImport> {
    const tracker = this.#tracker;
    const beside = this.#beside(url, rule, containingUrl);
    if (beside || url.startsWith('file:')) return beside;
    const request = requestOf(url, rule, containingUrl);
    // An importer that gives its texts `file:` URLs may leave their relative imports for us to find on disk.
    const file = findByName(tracker, request) ?? findBeside(tracker, request);
    if (file) return atFile(file);
    const found =
      (await this.#fallback(url, rule, containingUrl)) ??
      this.#glob(request) ??
      atFile(findAsBundlersDo(tracker, request));
    this.missing = found ? undefined : request;
    return found;
  }

  /** A load with wildcards becomes a stylesheet beside the importing file, which loads each match. */
  #glob(request: LoadRequest): ResolvedImport {
    const files = findByGlob(this.#tracker, request);
    if (!files) return null;
    const from = this.#tracker.roots.overlay(request.from as string)[0] as string;
    const id = `${from} (@${request.rule} ${encodePart(request.url)})`;
    const keyword = request.rule === 'import' ? 'import' : 'forward';
    const lines = files.map((file) => `@${keyword} "./${encodePath(relative(path.dirname(from), file))}";\n`);
    this.#globs.set(id, { contents: lines.join(''), syntax: 'scss' });
    return { url: pathToFileURL(id) };
  }

  async #fallback(url: string, rule: Rule, containingUrl: URL | null): Promise<ResolvedImport> {
    const tracker = this.#tracker;
    if (!tracker.fallback) return null;
    const index = tracker.importers.length - 1;
    const answer = await this.custom.find(index, url, rule, containingUrl);
    if (answer?.protocol === 'file:') return atFile(findFirst(tracker, [fileURLToPath(answer)], rule));
    return this.#suppliedBy(index, answer);
  }

  #suppliedBy(index: number, url: URL | null): ResolvedImport {
    if (url) this.#suppliers.set(idOf(url), index);
    return url && { url };
  }
}

function requestOf(url: string, rule: Rule, containingUrl: URL | null): LoadRequest {
  return { url, rule, from: containingUrl?.protocol === 'file:' ? idOf(containingUrl) : null };
}

function atFile(file: string | null): ResolvedImport {
  return file === null ? null : { url: pathToFileURL(file), file };
}
