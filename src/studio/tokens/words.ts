// The words by which the studio guesses what a colour or a font is for. All are in lower case.

/** Companies whose own colours a theme uses for their buttons and icons. */
export const COMPANIES = ['facebook', 'twitter', 'google', 'linkedin', 'instagram', 'youtube', 'pinterest', 'github'];

/** Kinds of messages, whose colours have a fixed meaning. */
export const STATUSES = [
  'success',
  'info',
  'warning',
  'warn',
  'status',
  'positive',
  'negative',
  'critical',
  'destructive',
  'danger',
  'error',
  'alert',
  'notice',
  'callout',
  'valid',
  'invalid',
];

/** The font families that CSS defines, one of which usually ends a font stack. */
export const GENERIC_FAMILIES = ['sans-serif', 'serif', 'monospace', 'cursive', 'fantasy', 'system-ui'];

/** Parts of the names of icon fonts. */
export const ICON_FONTS = ['icon', 'awesome', 'glyph', 'symbol', 'slick', 'fontello', 'icomoon'];

/** The words of a token's name, in lower case. */
export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/#\{[^}]*\}/g, '')
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/\p{L}+|\d+/gu) ?? []
  );
}
