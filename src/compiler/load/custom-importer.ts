import type { ImporterResult } from 'sass-embedded';
import type { TextImporter } from '../config/extensions.ts';
import { ask, FAILED, FILE_MARK, hashOfResult, type Question, urlAskedFor, versionOf } from './importer-questions.ts';
import type { Rule } from './lookup.ts';
import { fromPortable, toPortable } from './portable-url.ts';
import type { DependencyTracker } from './tracker.ts';

/** Calls the custom importers, by index, for one run of Sass. Each answer is recorded as a dependency. */
export class CustomImporters {
  /** The URL of the importer call that is still pending, if any. */
  waitingFor: string | undefined;
  readonly #tracker: DependencyTracker;

  constructor(tracker: DependencyTracker) {
    this.#tracker = tracker;
  }

  /** Returns a text importer's canonical URL, a file importer's path, or a package importer's entry-point folder. */
  async find(index: number, url: string, rule: Rule, from: URL | null): Promise<URL | null> {
    const { theme } = this.#tracker.roots;
    // Sass makes a relative load absolute before it asks, so the URL may hold the theme's path.
    const asked = url.startsWith('file:') ? FILE_MARK + toPortable(theme, new URL(url)) : url;
    const question: Question = ['find', index, asked, rule, from && toPortable(theme, from)];
    const found = await this.#record(question, () => ask(this.#tracker.importers, theme, question));
    return found === null ? null : fromPortable(theme, found);
  }

  /** Loads a canonical URL from a text importer. */
  async load(index: number, url: URL): Promise<ImporterResult | null> {
    const { theme } = this.#tracker.roots;
    const importer = this.#tracker.importers[index] as TextImporter;
    let result: ImporterResult | null = null;
    await this.#record(['load', index, toPortable(theme, url)], async () => {
      // The version is taken first: if the content changes in between, the next check sees a newer one.
      const version = importer.version && (await versionOf(importer, url));
      result = await importer.load(url);
      return version ?? hashOfResult(theme, result);
    });
    return result;
  }

  async #record(question: Question, answer: () => Promise<string | null>): Promise<string | null> {
    const subject = JSON.stringify(question);
    this.#tracker.note(subject, FAILED);
    this.waitingFor = urlAskedFor(subject);
    const value = await answer().finally(() => {
      this.waitingFor = undefined;
    });
    this.#tracker.note(subject, value);
    return value;
  }
}
