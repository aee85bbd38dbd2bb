import { fileURLToPath, pathToFileURL } from 'node:url';
import type { ImporterResult } from 'sass-embedded';
import { type CustomImporter, entryPointOf, isTextImporter, type TextImporter } from '../config/extensions.ts';
import { PRESETS_URL } from '../syntax/presets.ts';
import { CustomImporters } from './custom-importer.ts';
import type { Rule } from './lookup.ts';
import { findBeside, findByName, findFirst, findPackage, type Request, schemeOf } from './resolver.ts';
import { idOf } from './sources.ts';
import type { DependencyTracker } from './tracker.ts';

/** Where a load leads: to a file, or to a URL whose text comes from elsewhere. */
export type Found = { readonly url: URL; readonly file?: string } | null;

/** One place to look for a load. Sass sees each as an importer of its own. */
export interface Step {
  /** The schemes for which Sass is to tell which stylesheet asks. */
  readonly nonCanonicalScheme?: string | string[];
  find(url: string, rule: Rule, asker: URL | null): Promise<Found>;
}

/** The URL schemes that each file importer has met, kept so that a scheme costs one further run and not one each time. */
const schemesMet = new WeakMap<CustomImporter, Set<string>>();

/**
 * The places in which one run of Sass looks for a load. Each custom importer is a step of its own, so Sass applies its
 * own rules to it: which importer gets a relative load, and when it is told the `containingUrl`.
 */
export class ImporterChain {
  /** In order. The last one is our own search, which is also the entry's importer. */
  readonly steps: readonly Step[];
  readonly custom: CustomImporters;
  /** Whether a file importer was passed over, because Sass did not tell who asked. In the next run it will. */
  metNewScheme = false;
  readonly #tracker: DependencyTracker;
  /** The position of the importer that supplies each text, by the text's id. */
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
    // A load beside the file that asks comes first. In a parent theme, it can only be answered once we know who asks.
    const beside: Step = {
      find: async (url, rule, asker) => (url.startsWith('file:') ? null : this.#beside(url, rule, asker)),
    };
    this.steps = custom.length > 0 ? [beside, ...custom, own] : [own];
  }

  /** The text at `url`, if it is an importer that supplies it. */
  supply(url: URL): Promise<ImporterResult | null> | undefined {
    const index = this.#suppliers.get(idOf(url));
    return index === undefined ? undefined : this.custom.load(index, url);
  }

  #textStep({ nonCanonicalScheme }: TextImporter, index: number): Step {
    return {
      nonCanonicalScheme,
      find: async (...load) => this.#suppliedBy(index, await this.custom.find(index, ...load)),
    };
  }

  /**
   * We read a file importer's files ourselves, so to Sass it is a text importer. Such a one is told who asks only for
   * the schemes that it names in advance, whereas a file importer is told for all. So we name those that we have met.
   */
  #fileStep(importer: CustomImporter, index: number): Step {
    const tracker = this.#tracker;
    const met = schemesMet.get(importer) ?? new Set(['pkg']);
    schemesMet.set(importer, met);
    const named = [...met];
    const isForPackages = entryPointOf(importer) !== undefined;
    return {
      nonCanonicalScheme: named,
      find: async (url, rule, asker) => {
        const scheme = schemeOf(url);
        if (scheme === 'file') return this.#beside(url, rule, asker);
        if (scheme && !isForPackages && !named.includes(scheme)) {
          met.add(scheme);
          this.metNewScheme = true;
          return null;
        }
        const answer = await this.custom.find(index, url, rule, asker);
        if (!answer) return null;
        const place = fileURLToPath(answer);
        return atFile(
          isForPackages ? findPackage(tracker, requestOf(url, rule, asker), place) : findFirst(tracker, [place], rule),
        );
      },
    };
  }

  #beside(url: string, rule: Rule, asker: URL | null): Found {
    if (url === PRESETS_URL) return { url: new URL(url) };
    // What lies beside an importer's text is that importer's to say, even if the text has a `file:` URL.
    if (asker && this.#suppliers.has(idOf(asker))) return null;
    return atFile(findBeside(this.#tracker, requestOf(url, rule, asker)));
  }

  async #search(url: string, rule: Rule, asker: URL | null): Promise<Found> {
    const tracker = this.#tracker;
    const beside = this.#beside(url, rule, asker);
    if (beside || url.startsWith('file:')) return beside;
    const request = requestOf(url, rule, asker);
    // An importer that gives its texts `file:` URLs may leave their neighbours on the disk to us.
    const file = findByName(tracker, request) ?? findBeside(tracker, request);
    if (file || !tracker.fallback) return atFile(file);
    const index = tracker.importers.length - 1;
    const answer = await this.custom.find(index, url, rule, asker);
    if (answer?.protocol === 'file:') return atFile(findFirst(tracker, [fileURLToPath(answer)], rule));
    return this.#suppliedBy(index, answer);
  }

  #suppliedBy(index: number, url: URL | null): Found {
    if (url) this.#suppliers.set(idOf(url), index);
    return url && { url };
  }
}

function requestOf(url: string, rule: Rule, asker: URL | null): Request {
  return { url, rule, from: asker?.protocol === 'file:' ? idOf(asker) : null };
}

function atFile(file: string | null): Found {
  return file === null ? null : { url: pathToFileURL(file), file };
}
