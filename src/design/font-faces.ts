// Which uploaded fonts a browser can tell apart, and the `@font-face` rules that let it.
import type { Config } from '../compiler/config/index.ts';
import type { Design, FontFace, StoredUpload } from '../shared/types/design.ts';
import { printRule } from './rule.ts';

/** The smallest format comes first. */
const FORMATS: Readonly<Record<string, string>> = { woff2: 'woff2', woff: 'woff', ttf: 'truetype', otf: 'opentype' };

/** The name of another file of the same face and format. A browser would only ever load one of the two. */
export function rivalOf({ font, extension, hash }: StoredUpload, uploads: Design['uploads']): string | undefined {
  if (!font) return undefined;
  return Object.entries(uploads).find(
    ([, other]) => other.font && other.hash !== hash && other.extension === extension && isSameFace(font, other.font),
  )?.[0];
}

/** The `@font-face` rules for the fonts among `uploads`. The files of one face are listed together. */
export function fontFaces(
  uploads: readonly StoredUpload[],
  urlOf: (upload: StoredUpload) => string,
  style: Config['outputStyle'],
): string {
  const order = Object.keys(FORMATS);
  const faces: { font: FontFace; sources: string[] }[] = [];
  const sorted = uploads.toSorted(
    (a, b) => order.indexOf(a.extension) - order.indexOf(b.extension) || (a.hash < b.hash ? -1 : 1),
  );
  for (const upload of sorted) {
    const { font, extension } = upload;
    if (!font) continue;
    const source = `url("${urlOf(upload)}") format("${FORMATS[extension]}")`;
    const known = faces.find((face) => isSameFace(face.font, font));
    if (known) known.sources.push(source);
    else faces.push({ font, sources: [source] });
  }
  faces.sort(latinLast);
  const rules = faces.map(({ font, sources }) => {
    const isSubset = faces.some((other) => other.font !== font && isSameStyle(other.font, font));
    const descriptors = {
      'font-family': `"${font.family}"`,
      'font-style': font.slant ? `oblique ${font.slant}` : font.style,
      'font-weight': font.weight,
      'font-stretch': font.stretch,
      'font-display': 'swap',
      src: sources.join(', '),
      'unicode-range': isSubset ? font.unicodeRange : undefined,
    };
    return printRule({ selectors: ['@font-face'], declarations: descriptors }, style);
  });
  return rules.join('');
}

/**
 * Orders fonts. Subsets share some characters, such as the space, and a browser tries the last rule first. With the
 * Latin one there, an English page loads no other.
 */
export function latinLast(a: Pick<StoredUpload, 'font'>, b: Pick<StoredUpload, 'font'>): number {
  return Number(mayHaveLatin(a.font?.unicodeRange)) - Number(mayHaveLatin(b.font?.unicodeRange));
}

/** `uploads` as they count for the settings hash. The range of a font that is alone is not in the CSS. */
export function withoutUnusedRange(uploads: Design['uploads']): Design['uploads'] {
  const [only, other] = Object.entries(uploads).filter(([, { font }]) => font);
  if (!only || other) return uploads;
  const [name, upload] = only;
  const { unicodeRange: _, ...font } = upload.font as FontFace;
  return { ...uploads, [name]: { ...upload, font } };
}

function isSameStyle(a: FontFace, b: FontFace): boolean {
  return (['family', 'weight', 'style', 'stretch', 'slant'] as const).every((key) => a[key] === b[key]);
}

function isSameFace(a: FontFace, b: FontFace): boolean {
  const haveSameRange = !a.unicodeRange || !b.unicodeRange || a.unicodeRange === b.unicodeRange;
  return isSameStyle(a, b) && a.characters === b.characters && haveSameRange;
}

/** Whether a font has the letter e, or does not say what it has. */
function mayHaveLatin(unicodeRange = 'U+0-10ffff'): boolean {
  return Array.from(unicodeRange.matchAll(/U\+(\w+)(?:-(\w+))?/g)).some(
    ([, from, to = from]) => Number(`0x${from}`) <= 0x65 && Number(`0x${to}`) >= 0x65,
  );
}
