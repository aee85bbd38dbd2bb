// The right-to-left sheets that a theme ships, and that its own build has made by mirroring another.
import path from 'node:path';
import type { Evidence } from './evidence.ts';
import type { Proposal, TargetedEntry } from './roles.ts';
import { selectorsIn } from './selectors.ts';

/** The usual names of the mirrored twin of `cssPath`: `main.min.css` → `main.rtl.min.css`, `main-rtl.min.css` and so on. */
export function mirroredNamesOf(cssPath: string): string[] {
  const [, stem, end] = /^(.*?)((?:[.-]min)?\.css)$/s.exec(cssPath) ?? [];
  return [
    ...['.', '-', '_'].map((mark) => `${stem}${mark}rtl${end}`),
    path.posix.join(cssPath, '../rtl', path.posix.basename(cssPath)),
  ];
}

/** `proposals`, each followed by its mirrored twin if the theme ships one that has no source of its own. */
export async function withMirrored(
  { files }: Evidence,
  proposals: readonly Proposal[],
  sheets: readonly TargetedEntry[],
): Promise<Proposal[]> {
  const all: Proposal[] = [];
  for (const pair of proposals) {
    all.push(pair);
    const isFree = (file: string): boolean => ![...proposals, ...all].some(({ cssPath }) => cssPath === file);
    const twin = mirroredNamesOf(pair.cssPath).find((file) => files.has(file) && isFree(file));
    if (!twin) continue;
    const { css = '' } = sheets.find(({ entry }) => entry.scssPath === pair.scssPath)?.entry ?? {};
    const [own, theirs] = [
      await selectorsIn((await files.text(pair.cssPath)) || css),
      await selectorsIn(await files.text(twin)),
    ];
    // A file with far fewer rules was written by hand, to be loaded on top of the other.
    if (theirs.size > 0 && theirs.size < own.size / 2) continue;
    const { guess: _, ...rest } = pair;
    all.push({
      ...rest,
      cssPath: twin,
      direction: 'rtl',
      reasons: [{ code: 'ROLE_MIRRORED', params: { path: pair.cssPath } }],
    });
  }
  return all;
}
