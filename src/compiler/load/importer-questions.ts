// What a custom importer was asked is recorded, so that a freshness check can ask it again.
import { pathToFileURL } from 'node:url';
import type { FileImporter, ImporterResult } from 'sass-embedded';
import { hashOf } from '../../shared/hash.ts';
import { withTimeout } from '../../shared/timeout.ts';
import { type CustomImporter, entryPointOf, isTextImporter, type TextImporter } from '../config/extensions.ts';
import type { Rule } from './lookup.ts';
import { fromPortable, toPortable } from './portable-url.ts';

/** One call to an importer, which either resolves a URL or loads it. It is stored as JSON. */
export type Question =
  | readonly [verb: 'find', importer: number, url: string, rule: Rule, from: string | null]
  | readonly [verb: 'load', importer: number, url: string];

export const FAILED = 'failed';
/** Prefixes a `file:` URL that was made portable, to tell it from an import that was written as `./name`. */
export const FILE_MARK = 'file:';

/**
 * Returns a function that repeats an importer call that an earlier compile recorded. An importer that takes longer than
 * `timeoutMs` counts as failed and is not called again, because it may have hundreds of calls left.
 */
export function askingAgain(
  importers: readonly CustomImporter[],
  theme: string,
  timeoutMs: number,
): (subject: string) => Promise<string | null> {
  const timedOut = new Set<number>();
  return async (subject) => {
    const question = JSON.parse(subject) as Question;
    if (timedOut.has(question[1])) return FAILED;
    const answer = await withTimeout(timeoutMs, ask(importers, theme, question)).catch(() => FAILED);
    if (answer !== undefined) return answer;
    timedOut.add(question[1]);
    return FAILED;
  };
}

/** The URL that a recorded importer call was about. */
export function urlAskedFor(subject: string): string {
  return withoutMark((JSON.parse(subject) as Question)[2]);
}

function withoutMark(url: string): string {
  return url.startsWith(FILE_MARK) ? url.slice(FILE_MARK.length) : url;
}

export async function ask(
  importers: readonly CustomImporter[],
  theme: string,
  question: Question,
): Promise<string | null> {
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

export async function versionOf(importer: TextImporter, url: URL): Promise<string> {
  const version: unknown = await importer.version?.(url);
  return hashOf(typeof version === 'object' ? JSON.stringify(version) : String(version));
}

export function hashOfResult(theme: string, result: ImporterResult | null): string | null {
  if (!result) return null;
  const mapUrl = result.sourceMapUrl ? ` ${toPortable(theme, new URL(result.sourceMapUrl))}` : '';
  return hashOf(`${result.syntax}${mapUrl}\n${result.contents}`);
}
