// The fonts that a site loads: by `@font-face`, or by the `@import` of a font service. We never ask such a service.
import { fetchedUrls } from '../compiler/syntax/index.ts';
import { latinLast } from '../design/font-faces.ts';
import { familiesIn } from '../design/overrides/index.ts';
import { listUploads } from '../design/uploads/uploads.ts';
import { escapeRegExp } from '../shared/escape.ts';
import type { FontChoice } from '../shared/types/tokens.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import type { ThemeContext } from '../site/context.ts';
import type { Link } from '../site/links/catalog.ts';
import { publishedCss } from '../site/publish/current-css.ts';
import { GENERIC_FAMILIES, ICON_FONTS } from './tokens/words.ts';

const ICONS = new RegExp(ICON_FONTS.join('|'), 'i');
/** Old browsers do not know `system-ui`, so a stack goes on after it. */
const FALLBACKS = GENERIC_FAMILIES.filter((family) => family !== 'system-ui');
const OWN_ORIGIN = 'http://own.invalid';

/** The fonts that an admin can choose from, besides those of the system. */
export async function fontsOf(
  theme: Pick<ThemeContext, 'store' | 'catalogOf'>,
  snapshot: Snapshot,
): Promise<FontChoice[]> {
  const fonts = new Map<string, FontChoice>();
  const add = (choice: Omit<FontChoice, 'faces'>, faces: FontChoice['faces']): void => {
    const known = fonts.get(choice.family.toLowerCase()) ?? { ...choice, faces: [] };
    if (known.source === choice.source)
      fonts.set(choice.family.toLowerCase(), { ...known, faces: [...known.faces, ...faces] });
  };
  for (const { font, value, url } of listUploads(theme, snapshot).sort(latinLast)) {
    if (font) add({ family: font.family, value, source: 'upload' }, [{ url, weight: font.weight, style: font.style }]);
  }
  for (const target of snapshot.targets.filter(({ pair }) => pair.context !== 'admin')) {
    const css = await publishedCss(theme.store, target);
    const base = OWN_ORIGIN + (theme.catalogOf(snapshot).links.get(target.pair.cssPath) as Link).ownUrl;
    const imports = fetchedUrls(css).filter(({ imported }) => imported);
    const imported = imports.flatMap(({ url }) => familiesIn(url)).map((family) => ({ family, faces: [] }));
    for (const { family, faces } of [...facesIn(css, base), ...imported]) {
      // Take the font's generic fallback, such as `serif`, from the theme's own rules.
      const fallback =
        new RegExp(`${escapeRegExp(family)}["']?,[^;}]*?(${FALLBACKS.join('|')})`, 'i').exec(css)?.[1] ?? 'sans-serif';
      if (/^[^"\\#]+$/.test(family) && !ICONS.test(family))
        add({ family, value: `"${family}", ${fallback}`, source: 'theme' }, faces);
    }
  }
  return [...fonts.values()];
}

function facesIn(css: string, base: string): Pick<FontChoice, 'family' | 'faces'>[] {
  return Array.from(css.matchAll(/@font-face\s*\{([^}]*)\}/g), ([, body = '']) => {
    const descriptor = (name: string): string | undefined =>
      new RegExp(`font-${name}\\s*:\\s*([^;]+)`).exec(body)?.[1]?.replace(/["']/g, '').trim();
    const url = fetchedUrls(body)
      .filter(({ url }) => /\.(woff2?|[ot]tf)\b/.test(url))
      .map(({ url: file }) => (URL.canParse(file, base) ? new URL(file, base) : undefined))
      .find((one) => one?.origin === OWN_ORIGIN);
    const face = { weight: descriptor('weight') ?? '400', style: descriptor('style') ?? 'normal' };
    return { family: descriptor('family') ?? '', faces: url ? [{ url: url.pathname + url.search, ...face }] : [] };
  });
}
