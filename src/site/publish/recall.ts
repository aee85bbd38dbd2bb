import path from 'node:path';
import { type OutputFile, outputFile } from '../../files/write.ts';
import { hashOf } from '../../shared/hash.ts';
import { encodePath } from '../../shared/paths.ts';
import type { Store, StoredBuild } from '../../store/store.ts';

/** The files that are about to be published as a build, the CSS first, and how they came about. */
export interface Publication {
  readonly files: readonly OutputFile[];
  readonly names: StoredBuild['names'];
  readonly contentHash: string;
  readonly durationMs: number;
  readonly design?: StoredBuild['design'];
}

/** A build from the history, ready to be published at `cssPath`. Null if it has been dropped meanwhile. */
export async function recall(
  store: Store,
  { id, files, names, contentHash, durationMs, design }: StoredBuild,
  cssPath: string,
): Promise<Publication | null> {
  const contents = await store.contents(id);
  const loaded = files.map((file) => ({ ...file, content: contents.get(file.hash) }));
  if (!loaded.every((file): file is OutputFile => file.content !== undefined)) return null;
  const publication = { files: loaded, names, contentHash, durationMs, design };
  return loaded[0]?.path === cssPath ? publication : movedTo(cssPath, publication);
}

/** A build that was made for an earlier target. Its URLs follow its assets, and its source map is left behind. */
function movedTo(cssPath: string, publication: Publication): Publication {
  const [sheet, ...others] = publication.files as [OutputFile, ...OutputFile[]];
  const assets = others.filter((file) => file.path !== `${sheet.path}.map`);
  const urlOf = (asset: OutputFile, from: string): string =>
    `"${encodePath(path.posix.relative(path.posix.dirname(from), asset.path))}`;
  // Latin-1 keeps every byte, and CSS that was found at the target may be in any encoding.
  const text = sheet.content.toString('latin1').replace(/\n*\/\*# sourceMappingURL=\S* \*\/(?=\n?$)/, '');
  const moved = assets.reduce((css, asset) => css.replaceAll(urlOf(asset, sheet.path), urlOf(asset, cssPath)), text);
  const css = Buffer.from(moved, 'latin1');
  return { ...publication, files: [outputFile(cssPath, css), ...assets], contentHash: hashOf(css) };
}
