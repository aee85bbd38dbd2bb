import { pathOfUpload } from '../../compiler/design/index.ts';
import { shortHash } from '../../shared/hash.ts';
import type { Snapshot } from '../config/snapshot.ts';
import { lookIdIn } from '../looks/variants.ts';

/** A path that builds have written: the hash of its published content, and the kept hashes by the URL's `h` value. */
export interface ServedFile {
  readonly hash: string;
  readonly kept: ReadonlyMap<string, string>;
  /** Whether a published build has this file, and not only an earlier one. */
  readonly published: boolean;
}

export function servedFilesOf(
  { records, design, stored }: Snapshot,
  aliases: ReadonlyMap<string, unknown>,
): Map<string, ServedFile> {
  const entries = new Map<string, ServedFile & { kept: Map<string, string> }>();
  const published = records.flatMap(({ output }) => output.build?.files ?? []);
  // Old stylesheets and their assets stay reachable for cached pages. An old map would describe the wrong CSS.
  const earlier = records.flatMap(({ pair, output: { build, history, formerFiles } }) => {
    const sheets = [...history.flatMap(({ files }) => files.slice(0, 1)), ...formerFiles].filter(
      ({ path, hash }) =>
        (path === pair.cssPath || aliases.has(path)) && history.some(({ files }) => files[0]?.hash === hash),
    );
    const assets = history.flatMap(({ files }) =>
      files.slice(1).filter(({ path }) => path !== `${files[0]?.path}.map`),
    );
    return build ? [...sheets, ...assets] : [];
  });
  // An upload is served before any build uses it, so that the page and a preview can show it.
  const uploaded = Object.values(design.uploads).map((upload) => ({ path: pathOfUpload(upload), hash: upload.hash }));
  const looks = [...stored.outputs].flatMap(([cssPath, { history }]) =>
    lookIdIn(cssPath) ? history.flatMap(({ files }) => files) : [],
  );
  for (const [index, { path, hash }] of [...published, ...earlier, ...uploaded, ...looks].entries()) {
    const entry = entries.get(path) ?? { hash, kept: new Map(), published: index < published.length };
    entries.set(path, entry);
    entry.kept.set(shortHash(hash), hash);
  }
  return entries;
}
