import { advise, diagnose, withFix } from '../../../shared/diagnostic.ts';
import { escapeRegExp } from '../../../shared/escape.ts';
import type { Diagnostic } from '../../../shared/types/index.ts';
import type { SassVersion } from '../../../shared/types/settings.ts';
import type { Roots } from '../../config/roots.ts';
import type { Sources } from '../../load/sources.ts';
import { withoutText } from '../../syntax/css-scan.ts';
import { findUndivided } from './slashes.ts';
import { versionInManifest } from './versions.ts';

const REMOVED_FUNCTIONS =
  'red|green|blue|hue|saturation|lightness|whiteness|blackness|adjust[-_]hue|(?:de)?saturate|lighten|darken|opacify|fade[-_](?:in|out)|transparentize|feature[-_]exists';
/** This looks back from the bracket, which is quicker to search for than the names. With one argument, `saturate()` is a filter of CSS. */
const REMOVED_CALL = new RegExp(
  String.raw`\((?<=(?<![\w-])(${REMOVED_FUNCTIONS})\()(?!(?<=(?<!de)saturate\()(?:[^(),]|\((?:[^()]|\([^()]*\))*\))*\))`,
  'g',
);
/** An SVG that is embedded as text. The URL ends at its own quote, or at the bracket if it has no quotes. */
const INLINE_SVG =
  /data:image\/svg\+xml(?:(?<="[\w:/+]{18})(?:[^"\\]|\\.)*|(?<='[\w:/+]{18})(?:[^'\\]|\\.)*|(?:[^)\\]|\\.)*)/g;
/** A grid's lines are whole numbers, so a fraction there was meant as two of them. */
const DIVIDED_LINES = /[{;]\s*(grid-(?:area|row|column))\s*:\s*((?:span )?-?\d*\.\d+)\s*[;}!]/;

/** `diagnostic` with the advice, and the remedy, to use `sassVersion`. */
export function adviseVersion(diagnostic: Diagnostic, sassVersion: SassVersion): Diagnostic {
  return withFix(advise(diagnostic, `USE_SASS_${sassVersion}`), { sassVersion });
}

/** The first place at which the theme's own code divides with a slash. */
export function divisionIn(warnings: readonly Diagnostic[]): Diagnostic | undefined {
  return warnings.find(({ deprecation, library }) => deprecation === 'slash-div' && !library);
}

/** Warnings about a result that Sass has given without an error, but that the other version would get right. */
export function findSuspects(
  version: SassVersion,
  { css, sources, warnings }: { css: string; sources: Sources; warnings: readonly Diagnostic[] },
  roots: Roots,
): Diagnostic[] {
  if (version === 2) return leftoversOfSass1(css, sources).map((warning) => adviseVersion(warning, 1));
  const division = divisionIn(warnings);
  const [, property, value = ''] =
    (/grid-(?:area|row|column): ?(?:span )?-?\d*\./.test(css) && DIVIDED_LINES.exec(withoutText(css))) || [];
  if (!property && !(division && versionInManifest(roots) === 2)) return [];
  const { file, line, column, frame } = division ?? sources.locate(new RegExp(`${property}\\s*:`));
  const position = { file, line, column, frame };
  const warning = property
    ? diagnose('SLASH_DIVIDED', { property, value }, position)
    : diagnose('WRITTEN_FOR_SASS_2', {}, position);
  return [adviseVersion(warning, 2)];
}

/** Sass 2 takes what it has removed for plain CSS, and passes it on as text. */
function leftoversOfSass1(css: string, sources: Sources): Diagnostic[] {
  const code = `${withoutText(css)};${svgAttributesIn(css)}`;
  const names = new Set(Array.from(code.matchAll(REMOVED_CALL), ([, name]) => `${name}(`));
  if (code.includes('@elseif')) names.add('@elseif');
  const warnings = [...names].map((name) => {
    const position = sources.locate(new RegExp(String.raw`(?<![\w.-])${escapeRegExp(name)}`));
    return diagnose('REMOVED_IN_SASS_2', { name: name.replace('(', '()') }, position);
  });
  return [...warnings, ...findUndivided(code, sources)];
}

/** The attributes of the SVGs that `css` embeds, written as declarations so that they can be searched like the rest. */
function svgAttributesIn(css: string): string {
  const markup = (css.match(INLINE_SVG) ?? [])
    .join('')
    .replace(/%([2-7][\da-f])|\\(?=["'()])/gi, (_, hex?: string) =>
      hex ? String.fromCharCode(Number.parseInt(hex, 16)) : '',
    );
  const attributes = markup.matchAll(/\s(?!href|xmlns|id=)([\w-]+)=(["'])(.*?)\2|<style[^>]*>([^<]*)/g);
  return Array.from(attributes, ([, name = 'style', , value, rules]) =>
    name === 'style' ? `${value ?? rules};` : `${name}:${value};`,
  ).join('');
}
