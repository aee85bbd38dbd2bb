// The files of builds in the history: how they come back, and when they leave the disk.
import path from 'node:path';
import { type OutputFile, outputFile, removeWritten } from '../../files/write.ts';
import { hashOf } from '../../shared/hash.ts';
import { encodePath } from '../../shared/paths.ts';
import type { Store, StoredBuild } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';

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

/** Moves a build to another `cssPath`. Its assets stay put, so their URLs change. Its source map is dropped. */
function movedTo(cssPath: string, publication: Publication): Publication {
  const [sheet, ...others] = publication.files as [OutputFile, ...OutputFile[]];
  const assets = others.filter((file) => file.path !== `${sheet.path}.map`);
  const urlOf = (asset: OutputFile, from: string): string =>
    `"${encodePath(path.posix.relative(path.posix.dirname(from), asset.path))}`;
  // CSS that we did not write may be in any encoding, and Latin-1 keeps every byte.
  const text = sheet.content.toString('latin1').replace(/\n*\/\*# sourceMappingURL=\S* \*\/(?=\n?$)/, '');
  const moved = assets.reduce((css, asset) => css.replaceAll(urlOf(asset, sheet.path), urlOf(asset, cssPath)), text);
  const css = Buffer.from(moved, 'latin1');
  return { ...publication, files: [outputFile(cssPath, css), ...assets], contentHash: hashOf(css) };
}

/**
 * Removes the assets and source maps that `before` had on disk and `after` does not need. An asset stays while any kept
 * build has it, because cached pages may still ask for it. Only the published build keeps its map.
 */
export async function removeUnusedFiles(before: Snapshot, after: Snapshot): Promise<void> {
  const needed = new Set<string>();
  for (const { build, history } of after.stored.outputs.values()) {
    for (const one of history) {
      for (const { path } of one.files) if (one === build || path !== `${one.files[0]?.path}.map`) needed.add(path);
    }
  }
  const unused = [...before.stored.outputs]
    .filter(([cssPath]) => after.stored.outputs.has(cssPath))
    .flatMap(([, { history }]) => history.flatMap(({ files }) => files.slice(1)))
    .filter(({ path }) => !needed.has(path));
  await removeWritten(after.outputDir, unused);
}
