// The right-to-left sheets that a theme ships, and that its own build has made by mirroring another.
import { mirroredNamesOf } from '../site/inventory/mirrored-names.ts';
import type { Evidence } from './evidence.ts';
import type { Proposal, Sheet } from './roles.ts';
import { selectorsIn } from './selectors.ts';

/** `proposals`, each followed by its mirrored pair if the theme ships one that has no source of its own. */
export async function withMirrored(
  { files }: Evidence,
  proposals: readonly Proposal[],
  sheets: readonly Sheet[],
): Promise<Proposal[]> {
  const all: Proposal[] = [];
  for (const pair of proposals) {
    all.push(pair);
    const isFree = (file: string): boolean => ![...proposals, ...all].some(({ cssPath }) => cssPath === file);
    const mirrored = mirroredNamesOf(pair.cssPath).find((file) => files.has(file) && isFree(file));
    if (!mirrored) continue;
    const { css = '' } = sheets.find(({ entry }) => entry.scssPath === pair.scssPath)?.entry ?? {};
    const [plainSelectors, mirroredSelectors] = [
      await selectorsIn((await files.text(pair.cssPath)) || css),
      await selectorsIn(await files.text(mirrored)),
    ];
    // A file with far fewer rules was written by hand, to be loaded on top of the other.
    if (mirroredSelectors.size > 0 && mirroredSelectors.size < plainSelectors.size / 2) continue;
    const { guess: _, ...rest } = pair;
    all.push({
      ...rest,
      cssPath: mirrored,
      direction: 'rtl',
      reasons: [{ code: 'ROLE_MIRRORED', params: { path: pair.cssPath } }],
    });
  }
  return all;
}
