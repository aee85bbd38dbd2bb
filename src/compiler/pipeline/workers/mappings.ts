// Rewrites the mappings of source maps. That is slow for a large sheet, so it mostly runs in a worker thread.
import path from 'node:path';
import remapping from '@jridgewell/remapping';
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { Root } from 'postcss';
import { Patch } from '../../syntax/patch.ts';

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

/** Mappings into patched texts. */
export interface PatchedMappings {
  readonly mappings: string;
  /** The patch of each source that has one. */
  readonly patches: readonly (Pick<Patch, 'original' | 'insertions'> | undefined)[];
  /** The custom SCSS, which is the last source if there is any. */
  readonly custom: string;
}

/** The same mappings into the texts as they were written. */
export function restoreMappings({ mappings, patches, custom }: PatchedMappings): string {
  const texts = patches.map((patch) => patch && new Patch(patch.original, patch.insertions));
  const customText = new Patch(custom);
  const restore = (segment: SourceMapSegment): SourceMapSegment => {
    const origin =
      segment.length > 1 && texts[segment[1] as number]?.originOf(segment[2] as number, segment[3] as number);
    if (!origin) return segment;
    if (origin.custom === undefined) return [segment[0], segment[1] as number, origin.line, origin.column];
    const { line, column } = customText.positionOf(origin.custom);
    return [segment[0], patches.length - 1, line, column];
  };
  return encode(decode(mappings).map((line) => line.map(restore)));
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

/** CSS, and the map that leads from it to the sources. */
export interface MappedCss {
  readonly css: string;
  readonly map: SourceMap | null;
}

/** Prints a changed tree. `map` is that of the CSS which it was parsed from. */
export function print(root: Root, map: SourceMap | null): MappedCss {
  const result = root.toResult({ map: map !== null && { inline: false, annotation: false, prev: false } });
  return { css: result.css, map: map && composeMaps(map, result.map.toString()) };
}
