// `$brand: red;` in custom SCSS looks as if it changed the brand, but it comes after all rules that use the variable.
import { canonicalName, placesOf, type ValuePlace } from '../../compiler/syntax/index.ts';
import { advise, diagnose } from '../../shared/diagnostic.ts';
import type { Diagnostic } from '../../shared/types/index.ts';

/** Functions and pseudo-classes of CSS and Sass. Any other function may be the theme's, and read one of its variables. */
const BUILT_IN =
  /^((math|color|string|list|map)\..+|rgba?|hsla?|hwb|(ok)?l(ab|ch)|color-mix|darken|lighten|mix|url|var|env|calc|min|max|clamp|minmax|repeat|format|cubic-bezier|[\w-]+-gradient|(translate|rotate|scale)[xyz]?|not|is|has|where|nth-[\w-]+)$/i;

/** The assignments in custom SCSS that nothing after them can read. */
export function idleAssignments(text = ''): ValuePlace[] {
  const isRead = ({ name, statement }: ValuePlace): boolean => {
    const rest = text.slice(statement.end);
    const names = rest.match(/\$[\p{L}\d_-]+(?![\p{L}\d_-]|\s*:)/gu) ?? [];
    const called = rest.match(/(?<![\p{L}\d_.-])[\p{L}\d_.-]+(?=\()/gu) ?? [];
    return (
      called.some((one) => !BUILT_IN.test(one)) ||
      /@(include|import)\b/.test(rest) ||
      names.some((one) => canonicalName(one) === canonicalName(name.replace(/^[\w-]+\./, '')))
    );
  };
  try {
    return placesOf(text, 'scss').filter((place) => place.type === 'variable' && !isRead(place));
  } catch {
    // Sass says what is wrong with the text.
    return [];
  }
}

/** A warning for each assignment in custom SCSS that has no effect. */
export function idleWarnings(text: string | undefined): Diagnostic[] {
  return idleAssignments(text)
    .slice(0, 10)
    .map(({ name, line }) => advise(diagnose('CUSTOM_VARIABLE_IDLE', { name, line }), 'MAKE_OVERRIDE'));
}
