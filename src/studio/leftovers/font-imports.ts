// The `@import` of a font service is a leftover too, once its font is replaced.
import { fetchedUrls } from '../../compiler/syntax/index.ts';
import { familiesIn, type Literal, literalsOf, usesFontOf } from '../../design/overrides/index.ts';
import type { Source } from '../../design/sources.ts';
import type { TokenScan } from '../tokens/tokens.ts';
import { fontLikeness, type Likeness, type Replaced } from './replaced.ts';

/** The `@import` rules in `sources` that load a replaced font, and no other font that `css` still uses. */
export function unusedImports(
  css: string,
  sources: readonly Source[],
  { tokens }: TokenScan,
  replaced: readonly Replaced[],
): { source: Source; literal: Literal; likeness: Likeness }[] {
  const imports = fetchedUrls(css).filter(({ imported }) => imported);
  return imports.flatMap(({ url }) => {
    const families = familiesIn(url);
    const likeness = families.map((family) => fontLikeness(family, replaced)).find(Boolean);
    if (!likeness || usesFontOf(url, css)) return [];
    // The URL may be in a variable, which the `@import` then names.
    const holders = tokens.filter(({ resolved }) => resolved.includes(url)).map(({ name }) => name);
    const loadsIt = ({ form, value }: Literal): boolean =>
      form === 'import' &&
      (familiesIn(value).join() === families.join() || holders.some((name) => value.includes(name)));
    return sources.flatMap((source) =>
      literalsOf(source.text, source.syntax)
        .filter(loadsIt)
        .map((literal) => ({ source, literal, likeness })),
    );
  });
}
