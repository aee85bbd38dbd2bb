// Rewrites the mappings of source maps. That is slow for a large sheet, so it mostly runs in a worker thread.

import path from 'node:path';
import { fileURLToPath } from 'node:url';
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
interface PatchedMappings {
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

/** The map of a source that leads nowhere, such as PostCSS's `<no source>` for code that a plugin made up. */
const UNMAPPED: SourceMap = { version: 3, sources: [], names: [], mappings: 'A' };

/**
 * Combines `map` with `step`, the JSON source map of a later change to the CSS. If `step` can also lead to other
 * files, `cssFile` is the absolute path by which it names the CSS.
 */
export function composeMaps(map: SourceMap, step: string, cssFile?: string): SourceMap {
  const { sources, sourcesContent, mappings } = remapping(step, (source, context) => {
    // At depth 1 the library asks for the map of each source of `step`. Below that are the numbered sources of `map`.
    if (context.depth > 1) {
      context.source = map.sources[Number(path.posix.basename(source))] as string;
      return null;
    }
    if (cssFile === undefined) return numbered(map);
    if (!source.startsWith('file:')) return UNMAPPED;
    context.source = fileURLToPath(source);
    return context.source === cssFile ? numbered(map) : null;
  });
  const contents = map.sourcesContent && sourcesContent;
  return { ...map, sources: sources as string[], sourcesContent: contents, mappings: mappings as string };
}

/** CSS, and the map that leads from it to the sources. */
export interface MappedCss {
  readonly css: string;
  readonly map: SourceMap | null;
}

/** Prints a changed tree. `map` is that of the CSS which it was parsed from, and `from` the path that this was given. */
export function print(root: Root, map: SourceMap | null, from?: string): MappedCss {
  const options = { inline: false, annotation: false, prev: false, absolute: from !== undefined };
  const result = root.toResult({ from, to: from, map: map !== null && options });
  return { css: result.css, map: map && composeMaps(map, result.map.toString(), from) };
}
