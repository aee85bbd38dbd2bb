// What is done to the plugins' result, so that it is like the CSS that Sass gave them.
import { fileURLToPath } from 'node:url';
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { TraceMap, traceSegment } from '@jridgewell/trace-mapping';
import type { Root } from 'postcss';
import { numbered, type SourceMap } from '../workers/mappings.ts';

/** A map as PostCSS writes it with `absolute: true`: a source is a `file:` URL, or a note such as `<no source>`. */
interface StepMap {
  readonly sources: readonly string[];
  readonly sourcesContent?: readonly string[] | undefined;
  readonly mappings: string;
}

/** Takes the white space and the plain comments out of what plugins have added to compressed CSS. */
export function compress(root: Root): void {
  root.raws = { after: '', semicolon: false };
  root.walk((node) => {
    if (node.type === 'comment' && !node.text.startsWith('!')) return void node.remove();
    // Older browsers need the blank in an empty custom property.
    const colon = node.type === 'decl' && node.value === '' ? ': ' : ':';
    Object.assign(node.raws, { before: '', between: node.type === 'decl' ? colon : '', after: '', semicolon: false });
    if (node.type === 'rule') node.selector = node.selectors.join(',');
  });
}

/**
 * Combines Sass's `map` with `step`, which leads from the plugins' result back to the CSS named `from`. Code that a
 * plugin took from another file is mapped to that file, and code that it made up is mapped to nothing.
 */
export function mapThrough(map: SourceMap, step: StepMap, from: string): SourceMap {
  const earlier = new TraceMap(numbered(map));
  const files = step.sources.map((source) => (source.startsWith('file:') ? fileURLToPath(source) : undefined));
  const added = files.filter((file): file is string => file !== undefined && file !== from);
  const trace = ([at, source = -1, line = 0, column = 0]: SourceMapSegment): SourceMapSegment => {
    const file = files[source];
    if (file === undefined) return [at];
    if (file !== from) return [at, map.sources.length + added.indexOf(file), line, column];
    const origin = traceSegment(earlier, line, column);
    return origin && origin.length !== 1 ? [at, origin[1], origin[2], origin[3]] : [at];
  };
  const contents = added.map((file) => step.sourcesContent?.[files.indexOf(file)] ?? null);
  return {
    ...map,
    sources: [...map.sources, ...added],
    sourcesContent: map.sourcesContent && [...map.sourcesContent, ...contents],
    mappings: encode(decode(step.mappings).map((line) => line.map(trace))),
  };
}
