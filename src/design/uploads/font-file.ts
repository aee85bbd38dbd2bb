// Reads what a font says of itself. It runs in a worker thread.
import { create, type Font } from 'fontkit';
import type { FontFace } from '../../shared/types/design.ts';

const WEIGHT_WORDS = /( (thin|(extra|ultra|semi|demi) ?(light|bold)|light|regular|medium|bold|black|heavy|italic))+$/i;

/** The face of the font in `bytes`. Throws if it is damaged. */
export function readFont(bytes: Uint8Array): FontFace {
  const font = create(Buffer.from(bytes)) as Font;
  if (font.characterSet.length === 0) throw new Error('The font has no characters.');
  const metrics = font['OS/2'] as Font['OS/2'] | undefined;
  // The plain family name has the weight in it, unless that is regular or bold: "Inter SemiBold".
  const named = font.getName('preferredFamily', 'en') ?? font.familyName?.replace(WEIGHT_WORDS, '') ?? '';
  const family = named
    .replace(/[^\p{L}\p{N} .&+_-]+/gu, ' ')
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, 100);
  const axis = font.variationAxes.wght;
  const weight = axis
    ? `${Math.round(axis.min)} ${Math.round(axis.max)}`
    : String(Math.min(1000, metrics?.usWeightClass || 400));
  const isItalic = metrics?.fsSelection.italic || metrics?.fsSelection.oblique || font.italicAngle !== 0;
  const [kind, serifs = 0, , proportion] = metrics?.panose ?? [];
  const isSerif = /serif|slab/i.test(family) ? !/sans/i.test(family) : kind === 2 && serifs >= 2 && serifs <= 10;
  const fallback =
    /\b(mono|code)\b/i.test(family) || (kind === 2 && proportion === 9)
      ? 'monospace'
      : isSerif
        ? 'serif'
        : 'sans-serif';
  // Some foundries strip the names from their web fonts.
  return {
    family: /\p{L}/u.test(family) ? family : 'Uploaded Font',
    weight,
    style: isItalic ? 'italic' : 'normal',
    fallback,
    characters: font.characterSet.length,
  };
}
