import type { FileRef } from '../../files/write.ts';
import type { Snapshot } from '../config/snapshot.ts';

/**
 * Lists the assets and maps that `before` had on disk and `after` does not need. An asset stays while any kept build
 * refers to it, because cached pages may still ask for it. Only the published build keeps its map.
 */
export function unusedFiles(before: Snapshot, after: Snapshot): FileRef[] {
  const needed = new Set<string>();
  for (const { build, history } of after.stored.outputs.values()) {
    for (const one of history) {
      for (const { path } of one.files) if (one === build || path !== `${one.files[0]?.path}.map`) needed.add(path);
    }
  }
  return [...before.stored.outputs]
    .filter(([cssPath]) => after.stored.outputs.has(cssPath))
    .flatMap(([, { history }]) => history.flatMap(({ files }) => files.slice(1)))
    .filter(({ path }) => !needed.has(path));
}
