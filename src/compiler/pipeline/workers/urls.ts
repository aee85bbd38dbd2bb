// Finds and replaces the relative URLs in compiled CSS. It runs in a worker thread.

import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import postcss, { type Node, type Root } from 'postcss';
import type { SourcePosition } from '../../load/sources.ts';
import { relativeUrls } from '../../syntax/urls.ts';
import { type MappedCss, numbered } from './mappings.ts';

/** Each relative URL in order. With a map, `positions` are where its value, its property and the rules around it were written. */
export function findUrls({ css, map }: MappedCss): { url: string; positions: SourcePosition[] }[] {
  const trace = map && new TraceMap(numbered(map));
  return relativeUrls(postcss.parse(css, { map: false })).map(({ declaration, url }) => {
    // Sass maps a value to the variable that held it, a property to the mixin, and a selector to the mixin's caller.
    const starts = [{ node: declaration as Node, skip: declaration.prop.length + 2 }];
    for (let node: Node | undefined = declaration; node?.parent; node = node.parent) starts.push({ node, skip: 0 });
    const positions = starts.flatMap(({ node, skip }) => {
      const { line = 1, column = 1 } = node.source?.start ?? {};
      const origin = trace && originalPositionFor(trace, { line, column: column - 1 + skip });
      if (!origin || origin.source === null) return [];
      return { id: map?.sources[Number(origin.source)] as string, line: origin.line - 1, column: origin.column };
    });
    return { url, positions };
  });
}

/** Replaces the URLs in the order of `findUrls`. One whose replacement is undefined stays. */
export function replaceUrls(root: Root, replacements: readonly (string | undefined)[]): void {
  for (const [index, { replace }] of relativeUrls(root).entries()) {
    const url = replacements[index];
    if (url !== undefined) replace(url);
  }
}
