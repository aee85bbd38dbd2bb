// Every stylesheet URL that was ever linked keeps answering, because caches hold pages for longer than we hold builds.

import type { FileRef } from '../../files/write.ts';
import { shortHash } from '../../shared/hash.ts';
import { remember } from '../../shared/remember.ts';
import type { Output } from '../../store/store.ts';
import { type Snapshot, variantsIn } from '../config/snapshot.ts';

/** What we can serve at one path below `publicUrl`. */
export interface ServedFile {
  /** The hash of the content that is at this path now. A stylesheet's former path has none. */
  hash?: string;
  /** The hashes of the contents that were linked at this path and are still kept, by the URL's `h` value. */
  readonly kept: Map<string, string>;
  /** The `cssPath` of the pair whose stylesheet is or was at this path. */
  cssPath?: string;
}

/** The outputs whose builds pages link now: those of the pairs, and then those of the variants. */
export function linkedOutputs(snapshot: Snapshot): Output[] {
  const { addon, targets, stored } = snapshot;
  const ids = new Set([...variantsIn(snapshot).values()].map(({ id }) => id));
  const ofVariants = [...stored.outputs].filter(([key]) => ids.has(addon.parseKey?.(key)?.id ?? ''));
  return [...targets.map(({ output }) => output), ...ofVariants.map(([, output]) => output)];
}

/** The files of all kept builds, and those of the add-on, by path. */
export function servedFilesOf(snapshot: Snapshot): Map<string, ServedFile> {
  const { addon, targets, stored } = snapshot;
  const served = new Map<string, ServedFile>();
  const at = (path: string): ServedFile => remember(served, path, () => ({ kept: new Map() }));
  const keep = ({ path, hash }: FileRef): unknown => at(path).kept.set(shortHash(hash), hash);

  const published = linkedOutputs(snapshot).flatMap(({ build }) => build?.files ?? []);
  // An old stylesheet needs its assets. Its map is left out, since it would describe the wrong CSS.
  const earlierAssets = [...stored.outputs.values()]
    .flatMap(({ history }) => history)
    .flatMap(({ files: [sheet, ...others] }) => others.filter(({ path }) => path !== `${sheet?.path}.map`));
  for (const file of [...published, ...earlierAssets, ...(addon.servedFiles?.(snapshot) ?? [])]) {
    at(file.path).hash ??= file.hash;
    keep(file);
  }

  // A build follows its pair through a rename, so it may have been linked at any path that the pair has had.
  for (const output of stored.outputs.values()) {
    for (const path of pathsOf(output)) for (const { hash } of sheetsOf(output)) keep({ path, hash });
  }
  for (const { pair, output } of targets) for (const path of pathsOf(output)) at(path).cssPath ??= pair.cssPath;
  // A path that one pair has left and another has taken is the new pair's.
  for (const { pair } of targets) if (served.has(pair.cssPath)) at(pair.cssPath).cssPath = pair.cssPath;
  return served;
}

function sheetsOf({ history }: Output): FileRef[] {
  return history.flatMap(({ files }) => files.slice(0, 1));
}

function pathsOf(output: Output): Set<string> {
  return new Set([...sheetsOf(output), ...output.formerFiles].map(({ path }) => path));
}
