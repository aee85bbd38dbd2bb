import { pathToFileURL } from 'node:url';
import type { FileImporter, Importer, ImporterResult, NodePackageImporter } from 'sass-embedded';
import { hashOf } from '../../shared/hash.ts';
import { within } from '../../shared/timeout.ts';
import { entryPointOf } from '../config/extensions.ts';
import type { Rule } from './lookup.ts';
import { fromPortable, toPortable } from './portable-url.ts';
import type { Survey } from './tracker.ts';

/** An importer of the Sass JS API that supplies the text itself. */
export interface TextImporter extends Importer {
  /**
   * Any value that changes when the content of `url` does, such as a row's `updated_at`.
   * Without it, a freshness check calls `load` and compares the text.
   */
  version?(url: URL): unknown;
}

/** An importer in any form of the Sass JS API, sync or async. */
export type CustomImporter = TextImporter | FileImporter | NodePackageImporter;

/** What an importer was asked: where a URL leads, or which content is there. It is stored as JSON. */
type Question =
  | readonly [verb: 'find', importer: number, url: string, rule: Rule, from: string | null]
  | readonly [verb: 'load', importer: number, url: string];

const FAILED = 'failed';
/** Stands before a `file:` URL that was made portable, to tell it from a load that was written as `./name`. */
const FILE_MARK = 'file:';

/** Whether `importer` supplies the text itself, as opposed to pointing at a file. */
export function isTextImporter(importer: CustomImporter): importer is TextImporter {
  return 'canonicalize' in importer && typeof importer.canonicalize === 'function';
}

/** Asks the custom importers, by their position, on behalf of one run of Sass. Each answer becomes a fact. */
export class CustomImporters {
  /** The URL about which an importer has been asked and has not answered yet. */
  waitingFor: string | undefined;
  readonly #survey: Survey;
  readonly #theme: string;

  constructor(survey: Survey) {
    this.#survey = survey;
    this.#theme = survey.roots.theme;
  }

  /** A text importer's canonical URL, a file importer's path, or a package importer's entry-point folder. */
  async find(index: number, url: string, rule: Rule, from: URL | null): Promise<URL | null> {
    const theme = this.#theme;
    // Sass makes a relative load absolute before it asks, so the URL may hold the theme's path.
    const asked = url.startsWith('file:') ? FILE_MARK + toPortable(theme, new URL(url)) : url;
    const question: Question = ['find', index, asked, rule, from && toPortable(theme, from)];
    const found = await this.#noting(question, () => ask(this.#survey.importers, theme, question));
    return found === null ? null : fromPortable(theme, found);
  }

  /** What a text importer has at a canonical URL. */
  async load(index: number, url: URL): Promise<ImporterResult | null> {
    const importer = this.#survey.importers[index] as TextImporter;
    let result: ImporterResult | null = null;
    await this.#noting(['load', index, toPortable(this.#theme, url)], async () => {
      // The version is taken first: if the content changes in between, the next check sees a newer one.
      const version = importer.version && (await versionOf(importer, url));
      result = await importer.load(url);
      return version ?? hashOfResult(this.#theme, result);
    });
    return result;
  }

  async #noting(question: Question, answer: () => Promise<string | null>): Promise<string | null> {
    const subject = JSON.stringify(question);
    this.#survey.note(subject, FAILED);
    this.waitingFor = urlAskedFor(subject);
    const value = await answer().finally(() => {
      this.waitingFor = undefined;
    });
    this.#survey.note(subject, value);
    return value;
  }
}

/**
 * Makes a function that gives today's answer to a question that an earlier compile noted. An importer that takes longer
 * than `timeoutMs` has failed, and is not waited for again: it may have hundreds of questions left.
 */
export function askingAgain(
  importers: readonly CustomImporter[],
  theme: string,
  timeoutMs: number,
): (subject: string) => Promise<string | null> {
  const silent = new Set<number>();
  return async (subject) => {
    const question = JSON.parse(subject) as Question;
    if (silent.has(question[1])) return FAILED;
    const answer = await within(timeoutMs, ask(importers, theme, question)).catch(() => FAILED);
    if (answer !== undefined) return answer;
    silent.add(question[1]);
    return FAILED;
  };
}

/** The URL that a noted question is about. */
export function urlAskedFor(subject: string): string {
  return withoutMark((JSON.parse(subject) as Question)[2]);
}

function withoutMark(url: string): string {
  return url.startsWith(FILE_MARK) ? url.slice(FILE_MARK.length) : url;
}

async function ask(importers: readonly CustomImporter[], theme: string, question: Question): Promise<string | null> {
  const importer = importers[question[1]];
  if (!importer) return null;
  if (question[0] === 'load') {
    if (!isTextImporter(importer)) return null;
    const url = fromPortable(theme, question[2]);
    return importer.version ? versionOf(importer, url) : hashOfResult(theme, await importer.load(url));
  }
  const [, , asked, rule, from] = question;
  const url = asked.startsWith(FILE_MARK) ? fromPortable(theme, withoutMark(asked)).href : asked;
  const entryPoint = entryPointOf(importer);
  if (entryPoint) return url.startsWith('pkg:') ? toPortable(theme, pathToFileURL(entryPoint)) : null;
  const context = { fromImport: rule === 'import', containingUrl: from === null ? null : fromPortable(theme, from) };
  const found = await (isTextImporter(importer)
    ? importer.canonicalize(url, context)
    : (importer as FileImporter).findFileUrl(url, context));
  return found ? toPortable(theme, new URL(found)) : null;
}

async function versionOf(importer: TextImporter, url: URL): Promise<string> {
  const version: unknown = await importer.version?.(url);
  return hashOf(typeof version === 'object' ? JSON.stringify(version) : String(version));
}

function hashOfResult(theme: string, result: ImporterResult | null): string | null {
  if (!result) return null;
  const mapUrl = result.sourceMapUrl ? ` ${toPortable(theme, new URL(result.sourceMapUrl))}` : '';
  return hashOf(`${result.syntax}${mapUrl}\n${result.contents}`);
}
