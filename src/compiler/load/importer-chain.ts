import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { CanonicalizeContext, ImporterResult } from 'sass-embedded';
import { encodePart, encodePath, relative } from '../../shared/paths.ts';
import type { CustomImporter, TextImporter } from '../config/extensions.ts';
import { entryPointOf, isTextImporter } from '../config/extensions.ts';
import { PRESETS_URL } from '../syntax/presets.ts';
import type { LoadRequest } from './resolver.ts';
import { findAsBundlersDo, findBeside, findByGlob, findByName, findFirst, findPackage, schemeOf } from './resolver.ts';
import { idOf } from './sources.ts';
import type { DependencyTracker } from './tracker.ts';

/** A load as Sass asks for it. Unlike `from`, the `containingUrl` may also be that of an importer's text. */
type SassRequest = LoadRequest & { readonly containingUrl: URL | null };

/** One way to resolve a load to a canonical URL. Sass sees each step as a separate importer. */
export interface Step {
  /** The URL schemes for which Sass should pass the `containingUrl`. */
  readonly nonCanonicalScheme?: string | string[];
  find(request: SassRequest): Promise<URL | null>;
}

/** The URL schemes that each file importer has seen. They are kept so that a new scheme costs only one extra run. */
const seenSchemes = new WeakMap<CustomImporter, Set<string>>();

/**
 * The steps that resolve imports in one run of Sass. Each custom importer is a separate step, so that Sass's own rules
 * decide which importer gets a relative import, and when it receives the `containingUrl`.
 */
export class ImporterChain {
  /** Our own resolver. It is the last step, and also the entry's importer. */
  readonly own: Step = { nonCanonicalScheme: 'pkg', find: (request) => this.#search(request) };
  readonly steps: readonly Step[];
  /** Whether a file importer was skipped because Sass passed no `containingUrl`. The next run will pass it. */
  metNewScheme = false;
  /** The load that our own search has last failed to find. */
  missing: LoadRequest | undefined;
  /** The stylesheets that stand for loads with wildcards, by source id. */
  readonly #globs = new Map<string, ImporterResult>();
  /** The index of the importer that supplies each text, by source id. */
  readonly #suppliers = new Map<string, number>();
  readonly #tracker: DependencyTracker;

  constructor(tracker: DependencyTracker) {
    this.#tracker = tracker;
    const custom = tracker.importers.given.map((importer, index) =>
      isTextImporter(importer) ? this.#textStep(importer, index) : this.#fileStep(importer, index),
    );
    // Relative imports come first. Inside a parent theme, they can only be resolved once we know the importing file.
    const beside: Step = { find: async (request) => (request.url.startsWith('file:') ? null : this.#beside(request)) };
    this.steps = custom.length > 0 ? [beside, ...custom, this.own] : [this.own];
  }

  /** The text at `url` if it comes from a custom importer or a wildcard. Undefined if it is to be read from a file. */
  supply(url: URL): Promise<ImporterResult | null> | ImporterResult | undefined {
    const index = this.#suppliers.get(idOf(url));
    return index === undefined ? this.#globs.get(idOf(url)) : this.#tracker.importers.load(index, url);
  }

  #textStep({ nonCanonicalScheme }: TextImporter, index: number): Step {
    return { nonCanonicalScheme, find: async (request) => this.#suppliedBy(index, await this.#ask(index, request)) };
  }

  /**
   * We read a file importer's files ourselves, so Sass sees it as a text importer. A text importer receives the
   * `containingUrl` only for the schemes that it declares, but a file importer expects it for all of them. So we
   * declare every scheme that we have seen so far.
   */
  #fileStep(importer: CustomImporter, index: number): Step {
    const tracker = this.#tracker;
    const seen = seenSchemes.get(importer) ?? new Set(['pkg']);
    seenSchemes.set(importer, seen);
    const declared = [...seen];
    const isForPackages = entryPointOf(importer) !== undefined;
    return {
      nonCanonicalScheme: declared,
      find: async (request) => {
        const scheme = schemeOf(request.url);
        if (scheme === 'file') return this.#beside(request);
        if (scheme && !isForPackages && !declared.includes(scheme)) {
          seen.add(scheme);
          this.metNewScheme = true;
          return null;
        }
        const answer = await this.#ask(index, request);
        if (!answer) return null;
        const found = fileURLToPath(answer);
        return urlOf(isForPackages ? findPackage(tracker, request, found) : findFirst(tracker, [found], request.rule));
      },
    };
  }

  #beside(request: SassRequest): URL | null {
    if (request.url === PRESETS_URL) return new URL(PRESETS_URL);
    // An importer resolves the relative imports in its own text, even if that text has a `file:` URL.
    if (request.containingUrl && this.#suppliers.has(idOf(request.containingUrl))) return null;
    return urlOf(findBeside(this.#tracker, request));
  }

  async #search(request: SassRequest): Promise<URL | null> {
    const tracker = this.#tracker;
    const beside = this.#beside(request);
    if (beside || request.url.startsWith('file:')) return beside;
    // An importer that gives its texts `file:` URLs may leave their relative imports for us to find on disk.
    const file = findByName(tracker, request) ?? findBeside(tracker, request);
    if (file) return urlOf(file);
    const found = (await this.#fallback(request)) ?? this.#glob(request) ?? urlOf(findAsBundlersDo(tracker, request));
    this.missing = found ? undefined : request;
    return found;
  }

  /** A load with wildcards becomes a stylesheet beside the importing file, which loads each match. */
  #glob(request: LoadRequest): URL | null {
    const files = findByGlob(this.#tracker, request);
    if (!files) return null;
    const from = this.#tracker.roots.overlay(request.from as string)[0] as string;
    const id = `${from} (@${request.rule} ${encodePart(request.url)})`;
    const keyword = request.rule === 'import' ? 'import' : 'forward';
    const lines = files.map((file) => `@${keyword} "./${encodePath(relative(path.dirname(from), file))}";\n`);
    this.#globs.set(id, { contents: lines.join(''), syntax: 'scss' });
    return urlOf(id);
  }

  /** Asks the plugins' `importNotFound` hook. */
  async #fallback(request: SassRequest): Promise<URL | null> {
    const index = this.#tracker.importers.fallbackIndex;
    if (index === undefined) return null;
    const answer = await this.#ask(index, request);
    if (answer?.protocol === 'file:') return urlOf(findFirst(this.#tracker, [fileURLToPath(answer)], request.rule));
    return this.#suppliedBy(index, answer);
  }

  #ask(index: number, { url, rule, containingUrl }: SassRequest): Promise<URL | null> {
    return this.#tracker.importers.find(index, url, rule, containingUrl);
  }

  #suppliedBy(index: number, url: URL | null): URL | null {
    if (url) this.#suppliers.set(idOf(url), index);
    return url;
  }
}

/** The arguments that Sass gives an importer, as a request for a step. */
export function requestOf(url: string, { fromImport, containingUrl }: CanonicalizeContext): SassRequest {
  const from = containingUrl?.protocol === 'file:' ? idOf(containingUrl) : null;
  return { url, rule: fromImport ? 'import' : 'use', from, containingUrl };
}

function urlOf(file: string | null): URL | null {
  return file === null ? null : pathToFileURL(file);
}
