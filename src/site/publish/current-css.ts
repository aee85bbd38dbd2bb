// The CSS that visitors get now, and what a new build would take away from them.
import fs from 'node:fs/promises';
import path from 'node:path';
import { rawDirectiveIn } from '../../compiler/pipeline/index.ts';
import { hasRules } from '../../compiler/syntax/index.ts';
import { advise, diagnose } from '../../shared/diagnostic.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Store } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { Target } from '../config/target.ts';

/** The CSS of the published build, or an empty text. */
export async function publishedCss(store: Pick<Store, 'content'>, { output }: Target): Promise<string> {
  const hash = output.build?.files[0]?.hash;
  return (hash && (await store.content(hash))?.toString()) ?? '';
}

/** Whether the pair has CSS that browsers can read. CSS that still needs PostCSS must not replace it. */
export async function hasWorkingCss(store: Store, snapshot: Snapshot, target: Target): Promise<boolean> {
  const base = target.base ?? target;
  const candidates = [await cssOnDisk(snapshot, base), await publishedCss(store, base)];
  return candidates.some((css) => css.includes('{') && !rawDirectiveIn(css));
}

/** Whether the pair's CSS has rules now. Before its first build, that is the file at its `cssPath`. */
export async function hasStyles(store: Store, snapshot: Snapshot, target: Target): Promise<boolean> {
  return hasRules(await (target.output.build ? publishedCss(store, target) : cssOnDisk(snapshot, target)));
}

/**
 * A file of variables, or an entry whose imports are gone, compiles without an error and styles nothing. This gives
 * `CSS_EMPTY` from the build that loses the last rule until one that has rules again.
 */
export async function emptyWarnings(
  store: Store,
  snapshot: Snapshot,
  target: Target,
  css: string,
): Promise<Diagnostic[]> {
  if (hasRules(css)) return [];
  const hadRules = target.output.warnings.some(isEmptyWarning) || (await hasStyles(store, snapshot, target));
  return hadRules ? [advise(diagnose('CSS_EMPTY', { source: target.pair.scssPath }), 'ADVICE_CSS_EMPTY')] : [];
}

export function isEmptyWarning({ code }: Diagnostic): boolean {
  return code === 'CSS_EMPTY';
}

function cssOnDisk({ outputDir }: Snapshot, { pair }: Target): Promise<string> {
  return fs.readFile(path.join(outputDir, pair.cssPath), 'utf8').catch(() => '');
}
