import path from 'node:path';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import type { Node } from 'postcss';
import { diagnose, NOWHERE, type Place } from '../../shared/diagnostic.ts';
import { relative } from '../../shared/paths.ts';
import { readAllowed } from '../load/sources.ts';
import { parseCss } from '../syntax/css-tree.ts';
import { relativeUrls, splitUrl, type UrlUse } from '../syntax/urls.ts';
import type { Compilation } from './compilation.ts';
import type { SassOutput } from './run.ts';
import { numbered, type SourceMap } from './source-map.ts';

/** Where a URL comes from: the ids of the file that wrote it and of its callers. */
interface Origin {
  readonly ids: readonly string[];
  readonly place: Place;
}

/**
 * Offers the file behind each relative `url()` to the plugins, and replaces the URL with their answer. The source map
 * tells us which partial wrote each `url()`. For compressed output it can name the wrong file, so `traced` returns the
 * stylesheet in expanded style.
 */
export async function extractAssets(compilation: Compilation, traced: () => Promise<SassOutput>): Promise<void> {
  const root = parseCss(compilation.css);
  const uses = relativeUrls(root);
  if (uses.length === 0) return;
  const origins = originsOf(await traced());
  for (const use of uses) await extract(compilation, use, origins.get(use.url)?.shift() ?? { ids: [], place: NOWHERE });
  const mapOptions = compilation.map !== null && { inline: false, annotation: false, prev: false };
  const { css, map } = root.toResult({ map: mapOptions });
  compilation.update(css, map);
}

async function extract(compilation: Compilation, { url, replace }: UrlUse, { ids, place }: Origin): Promise<void> {
  const { tracker, job } = compilation;
  const { roots } = tracker;
  const { name, query, fragment } = splitUrl(url);
  const beside = [...ids, roots.absolute(job.source)].filter(path.isAbsolute).map((id) => path.dirname(id));
  let refused = false;
  for (const folder of new Set([...beside, compilation.folder])) {
    const file = compilation.locate(path.join(folder, name));
    if (file === undefined) continue;
    if (!tracker.allows(file) || roots.isHidden(file)) {
      // A URL that already points to a file in the public folder can stay as it is.
      if (folder !== compilation.folder) refused = true;
      else if (job.publicDir && compilation.publicPathOf(file) && tracker.hash(file) !== null) return;
      continue;
    }
    const suffix = query + fragment;
    const layer = !roots.isPackage(file) && roots.layerOf(file);
    const reference = {
      url: url.slice(0, url.length - suffix.length),
      suffix,
      file: layer ? relative(layer, file) : roots.name(file),
      get content() {
        return readAllowed(tracker, file);
      },
    };
    const answer = await compilation.hooks.first('extractAsset', reference, compilation.sheet);
    if (answer) replace(answer + (answer.startsWith('data:') ? fragment : suffix));
    return;
  }
  compilation.warn(diagnose(refused ? 'ASSET_REFUSED' : 'ASSET_NOT_FOUND', { url }, place));
}

/** For each URL, the origin of each of its uses. */
function originsOf({ css, map, sources }: SassOutput): Map<string, Origin[]> {
  const trace = new TraceMap(numbered(map as SourceMap));
  const origins = new Map<string, Origin[]>();
  for (const { declaration, url } of relativeUrls(parseCss(css))) {
    // Sass maps a value to the variable that held it, a property to the mixin, and a selector to the mixin's caller.
    const spots = [{ node: declaration as Node, skip: declaration.prop.length + 2 }];
    for (let node: Node | undefined = declaration; node?.parent; node = node.parent) spots.push({ node, skip: 0 });
    const mapped = spots.flatMap(({ node, skip }) => {
      const { line = 1, column = 1 } = node.source?.start ?? {};
      const spot = originalPositionFor(trace, { line, column: column - 1 + skip });
      return spot.source === null ? [] : [{ ...spot, id: map?.sources[Number(spot.source)] as string }];
    });
    // The map does not show a caller between two mixins, so also try every source that mentions the file's name.
    const literal = path.posix.basename(url);
    const mentions = sources.ids.filter((id) => sources.get(id)?.original.includes(literal));
    const [first] = mapped;
    const place = first ? sources.placeAsWritten(first.id, first.line, first.column + 1) : NOWHERE;
    origins.set(url, [...(origins.get(url) ?? []), { ids: [...mapped.map(({ id }) => id), ...mentions], place }]);
  }
  return origins;
}
