import path from 'node:path';
import { diagnose, NOWHERE, type Position } from '../../shared/diagnostic.ts';
import { compileError, messageOf } from '../../shared/error.ts';
import { forEachPaced } from '../../shared/pace.ts';
import { relative } from '../../shared/paths.ts';
import { runInWorker } from '../../shared/worker.ts';
import { readAllowed } from '../load/sources.ts';
import { splitUrl } from '../syntax/urls.ts';
import type { Compilation } from './compilation.ts';
import { isMalformedCss, workerFailure } from './diagnostics/worker-failure.ts';
import type { SassOutput } from './sass-run.ts';
import type { MappedCss } from './workers/mappings.ts';
import type { findUrls } from './workers/urls.ts';

const URLS = new URL('./workers/urls.ts', import.meta.url);

/** Where a URL comes from: the ids of the file that wrote it and of its callers. */
interface UrlOrigin {
  readonly ids: readonly string[];
  readonly position: Position;
}

/**
 * Offers the file behind each relative `url()` to the plugins, and replaces the URL with their answer. The source map
 * tells us which partial wrote each `url()`. For compressed output it can name the wrong file, so `traced` returns the
 * stylesheet in expanded style.
 */
export async function extractAssets(compilation: Compilation, traced: () => Promise<SassOutput>): Promise<void> {
  const { css } = compilation;
  const uses = /url\(|image-set\(/i.test(css) ? await urlsIn({ css, map: null }) : [];
  if (uses.length === 0) return;
  const origins = await originsOf(await traced());
  const replacements: (string | undefined)[] = [];
  for (const { url } of uses) {
    replacements.push(await extract(compilation, url, origins.get(url)?.shift() ?? { ids: [], position: NOWHERE }));
  }
  compilation.steps.urls = replacements;
}

function urlsIn(input: MappedCss): Promise<ReturnType<typeof findUrls>> {
  return runInWorker<typeof findUrls>(URLS, 'findUrls', input).catch((error: unknown) => {
    throw isMalformedCss(error) ? compileError('CSS_UNREADABLE', { cause: messageOf(error) }) : workerFailure(error);
  });
}

/** What is to stand in place of `url`, if anything. */
async function extract(
  compilation: Compilation,
  url: string,
  { ids, position }: UrlOrigin,
): Promise<string | undefined> {
  const { tracker, roots, job } = compilation;
  const { name, query, fragment } = splitUrl(url);
  // A file that a function or a transform has added is published already.
  if (compilation.assets.has(path.posix.join(job.target, '..', name))) return undefined;
  const beside = [...ids, roots.absolute(job.source)].filter(path.isAbsolute).map((id) => path.dirname(id));
  let refused = false;
  // Bundlers take a path that starts with ~ for one into a package.
  const folders = name.startsWith('~') ? [...roots.packageFolders, ...beside] : [...beside, compilation.folder];
  for (const folder of new Set(folders)) {
    const below = roots.packageFolders.includes(folder) ? name.replace(/^~/, '') : name;
    const file = compilation.locate(path.join(folder, below));
    if (file === undefined) continue;
    if (!tracker.allows(file) || roots.isHidden(file)) {
      // A URL that already points to a file in the public folder can stay as it is.
      if (folder !== compilation.folder) refused = true;
      else if (job.publicDir && compilation.publicPathOf(file) && tracker.hash(file) !== null) return undefined;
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
    return answer ? answer + (answer.startsWith('data:') ? fragment : suffix) : undefined;
  }
  compilation.warn(diagnose(refused ? 'ASSET_REFUSED' : 'ASSET_NOT_FOUND', { url }, position));
  return undefined;
}

/** For each URL, the origin of each of its uses. */
async function originsOf({ css, map, sources }: SassOutput): Promise<Map<string, UrlOrigin[]>> {
  const origins = new Map<string, UrlOrigin[]>();
  await forEachPaced(await urlsIn({ css, map }), ({ url, positions }) => {
    // The map does not show a caller between two mixins, so also try every source that mentions the file's name.
    const literal = path.posix.basename(url);
    const mentions = sources.ids.filter((id) => sources.get(id)?.original.includes(literal));
    const origin = { ids: [...positions.map(({ id }) => id), ...mentions], position: sources.show(positions[0]) };
    origins.set(url, [...(origins.get(url) ?? []), origin]);
  });
  return origins;
}
