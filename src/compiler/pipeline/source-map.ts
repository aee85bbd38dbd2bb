import path from 'node:path';
import type { CompileResult } from 'sass-embedded';
import { encodePath, relative } from '../../shared/paths.ts';
import { runInWorker } from '../../shared/worker.ts';
import type { Config } from '../config/config.ts';
import type { Roots } from '../config/roots.ts';
import { idOf, type Sources } from '../load/sources.ts';
import { CUSTOM_ID } from '../syntax/custom-scss.ts';
import type { restoreMappings, SourceMap } from './workers/mappings.ts';

const MAPPINGS = new URL('./workers/mappings.ts', import.meta.url);

/** Makes Sass's map point into the texts as they were written. `known` gives a source's id by Sass's name for it. */
export async function restoreMap(
  raw: NonNullable<CompileResult['sourceMap']>,
  sources: Sources,
  known: ReadonlyMap<string, string>,
): Promise<SourceMap> {
  const ids = raw.sources.map(idOf).map((name) => known.get(name) ?? name);
  if (sources.get(CUSTOM_ID)) ids.push(CUSTOM_ID);
  const patches = ids.map((id) => sources.get(id));
  const input = {
    mappings: raw.mappings,
    patches: patches.map((patch) => (patch?.insertions.length ? patch : undefined)),
    custom: sources.get(CUSTOM_ID)?.original ?? '',
  };
  return {
    version: 3,
    sources: ids.map((id) => sources.mapIds.get(id) ?? id),
    sourcesContent:
      raw.sourcesContent && patches.map((patch, index) => patch?.original ?? raw.sourcesContent?.[index] ?? null),
    names: [],
    mappings: input.patches.some(Boolean)
      ? await runInWorker<typeof restoreMappings>(MAPPINGS, 'restoreMappings', input)
      : raw.mappings,
  };
}

/** `map` with its sources relative to `folder`. */
export function relativeMap(map: SourceMap, folder: string, roots: Roots): SourceMap {
  const locate = (id: string): string => encodePath(relative(folder, roots.absolute(roots.name(id))));
  return { ...map, sources: map.sources.map((id) => (path.isAbsolute(id) ? locate(id) : id)) };
}

/** Adds the `sourceMappingURL` comment to the CSS file `name`, and sets the map's `file` and `sourceRoot`. */
export function attachMap(
  css: string,
  map: SourceMap | null,
  name: string,
  { sourceMap, sourceMapOptions: { url = '[file]', sourceRoot }, outputStyle }: Config,
): { css: string; map: SourceMap | null } {
  if (!map) return { css, map };
  const file = path.posix.basename(name);
  const finished = { ...map, file, sourceRoot };
  const address =
    sourceMap === 'inline'
      ? `data:application/json;charset=utf-8;base64,${Buffer.from(JSON.stringify(finished)).toString('base64')}`
      : url.replaceAll('[file]', `${encodePath(file)}.map`).replace(/[\s*]/g, encodePath);
  const gap = outputStyle === 'compressed' ? '' : '\n\n';
  return { css: `${css}${gap}/*# sourceMappingURL=${address} */`, map: finished };
}
