import type { FontChoice } from '../../../src/shared/types/tokens.ts';

type Face = FontChoice['faces'][number];

/** Font stacks that need no download, because every system has one of their fonts. */
export const SYSTEM_STACKS = {
  system: 'system-ui, sans-serif',
  grotesque: '"Helvetica Neue", Helvetica, Arial, sans-serif',
  humanist: 'Seravek, "Gill Sans Nova", Ubuntu, Calibri, "DejaVu Sans", sans-serif',
  transitional: 'Charter, "Bitstream Charter", Cambria, Georgia, serif',
  oldStyle: '"Iowan Old Style", "Palatino Linotype", Palatino, P052, serif',
  monospace: 'ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace',
} as const;

const INSTALLED =
  /^(serif|sans-serif|monospace|cursive|fantasy|inherit|initial|unset|null|ui-.*|-apple-system|blinkmacsystemfont|arial( black)?|helvetica|verdana|tahoma|trebuchet ms|georgia|times( new roman)?|courier( new)?|impact|comic sans ms|var\b.*)$/i;

const families = new Map<string, string>();

/** The first family of a list, without quotes. */
export function firstFamily(list: string): string {
  return list.replace(/,.*|["'()]/gs, '').trim();
}

/** Whether two lists begin with the same family. */
export function isSameFont(one: string, other: string): boolean {
  return firstFamily(one).toLowerCase() === firstFamily(other).toLowerCase();
}

/** Whether visitors get the first font of `list`, or one like it, without loading a file. */
export function isInstalled(list: string): boolean {
  return INSTALLED.test(firstFamily(list)) || Object.values(SYSTEM_STACKS).some((stack) => isSameFont(stack, list));
}

/** The face that is nearest to regular. Among equal ones the last wins, because a font's Latin subset comes last. */
export function plainFace(faces: readonly Face[]): Face | undefined {
  const distance = ({ weight, style }: Face): number => {
    const [from = 400, to = from] = weight.split(' ').map((word) => (word === 'bold' ? 700 : Number(word) || 400));
    return Math.max(from - 400, 400 - to, 0) + (style === 'normal' ? 0 : 1000);
  };
  return faces.toReversed().sort((a, b) => distance(a) - distance(b))[0];
}

/** A family under which this page can show a font file. Its name is our own, so that the page's text keeps its font. */
export function familyOf({ url }: Face): string {
  if (!families.has(url)) {
    const family = `tscss-face-${families.size}`;
    families.set(url, family);
    // The browser loads the file when a text needs it.
    document.fonts.add(new FontFace(family, `url(${JSON.stringify(url)})`));
  }
  return `${families.get(url)}, sans-serif`;
}
