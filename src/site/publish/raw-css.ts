import fs from 'node:fs/promises';
import path from 'node:path';
import { rawDirectiveIn } from '../../compiler/pipeline/index.ts';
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
