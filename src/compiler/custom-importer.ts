import { fileURLToPath, pathToFileURL } from 'node:url';
import type { FileImporter, Importer, ImporterResult } from 'sass-embedded';
import { hashOf } from '../hash.ts';
import { relative } from '../paths.ts';
import type { Survey } from './inputs.ts';
import type { Rule } from './lookup.ts';
import type { Roots } from './roots.ts';

/** An importer of the Sass JS API that supplies the text itself. */
export interface TextImporter extends Importer {
  /**
   * Any value that changes when the content of `url` does, such as a row's `updated_at`.
   * Without it, a freshness check calls `load` and compares the text.
   */
  version?(url: URL): unknown;
}

/** An importer in either form of the Sass JS API, sync or async. */
export type CustomImporter = TextImporter | FileImporter;

/** What an importer was asked: where a URL leads, or which content is there. It is stored as JSON. */
type Question =
  | readonly [verb: 'find', importer: number, url: string, rule: Rule, from: string | null]
  | readonly [verb: 'load', importer: number, url: string];

/** Where an importer says that a load leads: to a path to look up, or to a canonical URL with a way to load it. */
export type Answer = { stem: string } | { url: URL; load: () => Promise<ImporterResult | null> } | null;

const FAILED = 'failed';

/** Asks the custom importers on behalf of one compile, and notes each answer as a fact. */
export class CustomImporters {
  readonly #importers: readonly CustomImporter[];
  readonly #survey: Survey;

  constructor(survey: Survey) {
    this.#importers = survey.importers;
    this.#survey = survey;
  }

  /** The first answer of the importers in the options. */
  async find(url: string, rule: Rule, from: URL | null): Promise<Answer> {
    for (const [index, importer] of this.#importers.entries()) {
      const answer = importer === this.#survey.fallback ? null : await this.#find(index, url, rule, from);
      if (answer) return answer;
    }
    return null;
  }

  /** The plugins' answer for a load that nothing else has found. */
  async findFallback(url: string, rule: Rule, from: URL | null): Promise<Answer> {
    return this.#survey.fallback ? this.#find(this.#importers.length - 1, url, rule, from) : null;
  }

  async #find(index: number, url: string, rule: Rule, from: URL | null): Promise<Answer> {
    const { roots, fallback } = this.#survey;
    const importer = this.#importers[index] as CustomImporter;
    const asker = from?.protocol === 'file:' ? fromTheme(roots, from) : (from?.href ?? null);
    const question: Question = ['find', index, url, rule, asker];
    const found = await this.#noting(question, () => ask(this.#importers, roots, question));
    if (found === null) return null;
    const canonical = urlOf(roots, found);
    const isPath = !isTextImporter(importer) || (importer === fallback && canonical.protocol === 'file:');
    if (isPath) return { stem: fileURLToPath(canonical) };
    return { url: canonical, load: () => this.#load(importer, ['load', index, found]) };
  }

  async #load(importer: TextImporter, question: Question): Promise<ImporterResult | null> {
    const url = urlOf(this.#survey.roots, question[2]);
    let result: ImporterResult | null = null;
    await this.#noting(question, async () => {
      // The version is taken first: if the content changes in between, the next check sees a newer one.
      const version = importer.version && (await versionOf(importer, url));
      result = await importer.load(url);
      return version ?? hashOfResult(result);
    });
    return result;
  }

  async #noting(question: Question, answer: () => Promise<string | null>): Promise<string | null> {
    const subject = JSON.stringify(question);
    this.#survey.note(subject, FAILED);
    const value = await answer();
    this.#survey.note(subject, value);
    return value;
  }
}

/** Today's answer to a question that an earlier compile noted. */
export function askAgain(importers: readonly CustomImporter[], roots: Roots, subject: string): Promise<string | null> {
  return ask(importers, roots, JSON.parse(subject) as Question).catch(() => FAILED);
}

/** The URL that a noted question is about. */
export function urlAskedFor(subject: string): string {
  return (JSON.parse(subject) as Question)[2];
}

async function ask(importers: readonly CustomImporter[], roots: Roots, question: Question): Promise<string | null> {
  const importer = importers[question[1]];
  if (!importer) return null;
  if (question[0] === 'load') {
    if (!isTextImporter(importer)) return null;
    const url = urlOf(roots, question[2]);
    return importer.version ? versionOf(importer, url) : hashOfResult(await importer.load(url));
  }
  const [, , url, rule, from] = question;
  const context = { fromImport: rule === 'import', containingUrl: from === null ? null : urlOf(roots, from) };
  const found = await (isTextImporter(importer)
    ? importer.canonicalize(url, context)
    : importer.findFileUrl(url, context));
  return found ? (String(found).startsWith('file:') ? fromTheme(roots, found) : String(found)) : null;
}

/** Facts hold no absolute path, so a `file:` URL is noted relative to the theme. */
function fromTheme(roots: Roots, url: URL): string {
  return `./${relative(roots.theme, fileURLToPath(url))}`;
}

function urlOf(roots: Roots, noted: string): URL {
  return noted.startsWith('./') ? pathToFileURL(roots.absolute(noted)) : new URL(noted);
}

function isTextImporter(importer: CustomImporter): importer is TextImporter {
  return typeof importer.canonicalize === 'function';
}

async function versionOf(importer: TextImporter, url: URL): Promise<string> {
  const version: unknown = await importer.version?.(url);
  return hashOf(typeof version === 'object' ? JSON.stringify(version) : String(version));
}

function hashOfResult(result: ImporterResult | null): string | null {
  return result && hashOf(`${result.syntax}\n${result.contents}`);
}
