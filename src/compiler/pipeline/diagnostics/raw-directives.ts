// Sass passes on the directives of Tailwind and other PostCSS plugins like any CSS. No browser reads them.
import { advise, diagnose } from '../../../shared/diagnostic.ts';
import { escapeRegExp } from '../../../shared/escape.ts';
import type { Diagnostic } from '../../../shared/types/index.ts';
import type { Config } from '../../config/config.ts';
import type { Sources } from '../../load/sources.ts';
import { withoutText } from '../../syntax/css-scan.ts';

const AT_RULES =
  'tailwind|screen|variants?|responsive|config|theme|utility|plugin|source|reference|custom-(?:variant|media|selector)|define-mixin';
/** `@apply --name` is left out: that is a CSS mixin, which is meant for the browser. */
const AT_RULE = String.raw`@(?:${AT_RULES}|apply(?![\s(]*--))(?![\w-])(?<!\\@[\w-]+)`;
/** It looks back from the bracket, which is far quicker to search for than the names. */
const CALL = String.raw`\((?<=[\s:,(*/+]-?(theme|screen)\()`;
const DIRECTIVE = new RegExp(`${AT_RULE}|${CALL}`);
const IMPORT = /(?:^|[;}])\s*@import\s*["']tailwindcss(?:\/[\w-]+)?["']/m;

/** The first directive in `css` that only a PostCSS plugin understands, such as `@apply` or `theme(`. */
export function rawDirectiveIn(css: string): string | undefined {
  if (css.includes('tailwindcss') && IMPORT.test(css)) return 'tailwindcss';
  const match = DIRECTIVE.test(css) ? DIRECTIVE.exec(withoutText(css)) : null;
  return match ? `${match[1] ?? ''}${match[0]}` : undefined;
}

/** The warning `NEEDS_POSTCSS`, if the finished `css` has such a directive. */
export function findRawDirectives(css: string, sources: Sources, { postcss }: Config): Diagnostic[] {
  const found = rawDirectiveIn(css);
  if (!found) return [];
  const position = sources.locate(new RegExp(escapeRegExp(found)));
  const warning = diagnose('NEEDS_POSTCSS', { directive: found.replace('(', '()') }, position);
  return [advise(warning, postcss ? 'ADVICE_POSTCSS_PLUGIN' : 'ADVICE_POSTCSS_ON')];
}
