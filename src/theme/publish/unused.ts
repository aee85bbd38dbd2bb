import type { FileRef } from '../../files/write.ts';
import type { Snapshot } from '../config/snapshot.ts';

/**
 * The files beside the CSS that `before` had on disk and `after` does not need. An asset stays for as long as a kept
 * build refers to it, for pages in caches. A map belongs to the published build alone.
 */
export function unusedFiles(before: Snapshot, after: Snapshot): FileRef[] {
  const needed = new Set(
    [...after.stored.outputs].flatMap(([cssPath, { build, history }]) =>
      history.flatMap((one) =>
        one.files.map(({ path }) => path).filter((path) => one === build || path !== `${cssPath}.map`),
      ),
    ),
  );
  return [...before.stored.outputs]
    .filter(([cssPath]) => after.stored.outputs.has(cssPath))
    .flatMap(([, { history }]) => history.flatMap(({ files }) => files.slice(1)))
    .filter(({ path }) => !needed.has(path));
}
