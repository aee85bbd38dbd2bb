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

const FAILED = 'failed';

/** Asks the custom importers on behalf of one compile, and notes each answer as a fact. */
export class CustomImporters {
  readonly #importers: readonly CustomImporter[];
  readonly #survey: Survey;

  constructor(importers: readonly CustomImporter[], survey: Survey) {
    this.#importers = importers;
    this.#survey = survey;
  }

  /** The first answer: a path to look up, or a canonical URL with a way to load it. */
  async find(
    url: string,
    rule: Rule,
    from: URL | null,
  ): Promise<{ stem: string } | { url: URL; load: () => Promise<ImporterResult | null> } | null> {
    const { roots } = this.#survey;
    const asker = from?.protocol === 'file:' ? `./${relative(roots.theme, fileURLToPath(from))}` : (from?.href ?? null);
    for (const [index, importer] of this.#importers.entries()) {
      const question: Question = ['find', index, url, rule, asker];
      const found = await this.#noting(question, () => ask(this.#importers, roots, question));
      if (found === null) continue;
      if (!isTextImporter(importer)) return { stem: fileURLToPath(found) };
      return { url: new URL(found), load: () => this.#load(importer, ['load', index, found]) };
    }
    return null;
  }

  async #load(importer: TextImporter, question: Question): Promise<ImporterResult | null> {
    const url = new URL(question[2]);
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
    const url = new URL(question[2]);
    return importer.version ? versionOf(importer, url) : hashOfResult(await importer.load(url));
  }
  const [, , url, rule, from] = question;
  const containingUrl = from?.startsWith('./') ? pathToFileURL(roots.absolute(from)) : from ? new URL(from) : null;
  const context = { fromImport: rule === 'import', containingUrl };
  const found = isTextImporter(importer) ? importer.canonicalize(url, context) : importer.findFileUrl(url, context);
  return (await found)?.toString() ?? null;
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
