import path from 'node:path';
import remapping from '@jridgewell/remapping';
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { CompileResult } from 'sass-embedded';
import { encodePath, relative } from '../../shared/paths.ts';
import type { Config } from '../config/config.ts';
import type { Roots } from '../config/roots.ts';
import { idOf, type Sources } from '../load/sources.ts';
import { CUSTOM_ID } from '../syntax/custom-scss.ts';

/** A version 3 source map. */
export interface SourceMap {
  version: 3;
  file?: string;
  sourceRoot?: string;
  sources: string[];
  sourcesContent?: (string | null)[];
  names: string[];
  mappings: string;
}

/** Makes Sass's map point into the texts as they were written. `known` gives a source's id by Sass's name for it. */
export function restoreMap(
  raw: NonNullable<CompileResult['sourceMap']>,
  sources: Sources,
  known: ReadonlyMap<string, string>,
): SourceMap {
  const ids = raw.sources.map(idOf).map((name) => known.get(name) ?? name);
  if (sources.get(CUSTOM_ID)) ids.push(CUSTOM_ID);
  const patches = ids.map((id) => sources.get(id));
  const restore = (segment: SourceMapSegment): SourceMapSegment => {
    if (segment.length === 1) return segment;
    const { id, line, column } = sources.originOf(ids[segment[1]] as string, segment[2], segment[3]);
    return [segment[0], id === CUSTOM_ID ? ids.length - 1 : segment[1], line, column];
  };
  const patched = patches.some((patch) => patch && patch.text !== patch.original);
  return {
    version: 3,
    sources: ids.map((id) => sources.mapIds.get(id) ?? id),
    sourcesContent:
      raw.sourcesContent && patches.map((patch, index) => patch?.original ?? raw.sourcesContent?.[index] ?? null),
    names: [],
    mappings: patched ? encode(decode(raw.mappings).map((line) => line.map(restore))) : raw.mappings,
  };
}

/** Replaces the sources of `map` with their indexes. Libraries treat a source as a URL, and would alter our ids. */
export function numbered(map: SourceMap): SourceMap {
  return { ...map, sources: map.sources.map((_, index) => String(index)) };
}

/** Combines `map` with `step`, the JSON source map of a later change to the CSS. */
export function composeMaps(map: SourceMap, step: string): SourceMap {
  const { sources, sourcesContent, mappings } = remapping(step, (_, { depth }) => (depth === 1 ? numbered(map) : null));
  return {
    ...map,
    sources: sources.map((source) => map.sources[Number(path.posix.basename(source ?? ''))] as string),
    sourcesContent: map.sourcesContent && sourcesContent,
    mappings: mappings as string,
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
