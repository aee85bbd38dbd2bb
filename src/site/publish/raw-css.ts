import fs from 'node:fs/promises';
import path from 'node:path';
import { rawDirectiveIn } from '../../compiler/pipeline/index.ts';
import { hasRules } from '../../compiler/syntax/index.ts';
import { advise, diagnose } from '../../shared/diagnostic.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Store } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { Target } from '../config/target.ts';

/** The CSS that visitors have, or an empty text. */
export async function publishedCss(store: Pick<Store, 'content'>, { output }: Target): Promise<string> {
  const hash = output.build?.files[0]?.hash;
  return (hash && (await store.content(hash))?.toString()) ?? '';
}

/**
 * Whether visitors now get CSS for this pair that browsers can read: our last build, or the file that stands at its
 * `cssPath`. CSS that still needs PostCSS must not replace it.
 */
export async function hasWorkingCss(
  store: Pick<Store, 'content'>,
  { outputDir }: Snapshot,
  record: Target,
): Promise<boolean> {
  const base = record.base ?? record;
  const onDisk = await fs.readFile(path.join(outputDir, base.pair.cssPath), 'utf8').catch(() => '');
  return [onDisk, await publishedCss(store, base)].some((css) => css.includes('{') && !rawDirectiveIn(css));
}

// A file of variables, or an entry whose imports are gone, compiles without an error and yet styles nothing.

/** Whether the pair's CSS has rules today. Before its first build, that is the file which stands at its target. */
export async function hasStyles(
  store: Pick<Store, 'content'>,
  outputDir: string,
  { pair, output }: Target,
): Promise<boolean> {
  const published = output.build?.files[0];
  const css = published
    ? await store.content(published.hash)
    : await fs.readFile(path.join(outputDir, pair.cssPath)).catch(() => null);
  return hasRules(css?.toString() ?? '');
}

/**
 * The `warnings` to store when `css` is published for the pair. They include `CSS_EMPTY` from the build that loses the
 * last rule until one that has rules again. A stylesheet that was never filled gets no warning.
 */
export async function withEmptyWarning(
  store: Pick<Store, 'content'>,
  outputDir: string,
  record: Target,
  css: string,
  warnings: readonly Diagnostic[],
): Promise<Diagnostic[]> {
  // The warnings may come from a cached compile, which followed another build.
  const others = warnings.filter((warning) => !isEmptyWarning(warning));
  if (hasRules(css)) return others;
  const hadRules = record.output.warnings.some(isEmptyWarning) || (await hasStyles(store, outputDir, record));
  if (!hadRules) return others;
  return [advise(diagnose('CSS_EMPTY', { source: record.pair.scssPath }), 'ADVICE_CSS_EMPTY'), ...others];
}

function isEmptyWarning({ code }: Diagnostic): boolean {
  return code === 'CSS_EMPTY';
}
