// Reads what a font says of itself. It runs in a worker thread.
import { MessageChannel } from 'node:worker_threads';
import { create, type Font } from 'fontkit';
import type { FontFace } from '../../shared/types/design.ts';
import { familyOf, formerFamilyOf, weightOf } from './font-names.ts';

/** The percentages of the width classes 1 to 9. */
const WIDTHS = [50, 62.5, 75, 87.5, 100, 112.5, 125, 150, 200];
/** A large font has thousands of gaps. A range may span gaps: for a missing character, a browser tries the next file. */
const MAX_RANGES = 200;

interface FontFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Gives the face that the site of an export of format 3 had stored, since its values name that family. */
  readonly asFormat3?: boolean;
}

/** Reads the worker's own copy of a font file, and frees it. */
export function readFontCopy(file: FontFile): FontFace {
  try {
    return readFont(file);
  } finally {
    // A worker rarely collects garbage, so it would keep every font of an import. Sent to a closed port, one is freed at once.
    const { port1 } = new MessageChannel();
    port1.close();
    port1.postMessage(null, [file.bytes.buffer as ArrayBuffer]);
  }
}

/** The face of a font file. Throws if it is damaged. */
export function readFont({ name, bytes, asFormat3 }: FontFile): FontFace {
  const font = create(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)) as Font;
  if (font.characterSet.length === 0) throw new Error('The font has no characters.');
  const metrics = font['OS/2'] as Font['OS/2'] | undefined;
  const { wght, wdth, slnt } = font.variationAxes;
  const weightClass = Math.min(1000, metrics?.usWeightClass || 400);
  const weight = asFormat3 ? weightClass : weightOf(font, weightClass);
  const { family, namesWidth } = asFormat3 ? formerFamilyOf(font) : familyOf(font, weight, name);
  const isItalic = metrics?.fsSelection.italic || metrics?.fsSelection.oblique || font.italicAngle !== 0;
  const face: FontFace = {
    family,
    weight: wght ? `${Math.round(wght.min)} ${Math.round(wght.max)}` : String(weight),
    style: isItalic ? 'italic' : 'normal',
    fallback: fallbackOf(family, metrics?.panose ?? []),
    characters: font.characterSet.length,
  };
  if (asFormat3) return face;

  const width = (!namesWidth && WIDTHS[(metrics?.usWidthClass ?? 5) - 1]) || 100;
  const stretch = wdth ? `${Math.round(wdth.min)}% ${Math.round(wdth.max)}%` : `${width}%`;
  return {
    ...face,
    ...(stretch !== '100%' && { stretch }),
    // CSS counts angles the other way round.
    ...(slnt && !isItalic && { slant: `${Math.round(-slnt.max)}deg ${Math.round(-slnt.min)}deg` }),
    unicodeRange: unicodeRangeOf(font.characterSet),
  };
}

function fallbackOf(family: string, [kind, serifs = 0, , proportion]: readonly number[]): string {
  if (/\b(mono|code)\b/i.test(family) || (kind === 2 && proportion === 9)) return 'monospace';
  const isSerif = /serif|slab/i.test(family) ? !/sans/i.test(family) : kind === 2 && serifs >= 2 && serifs <= 10;
  return isSerif ? 'serif' : 'sans-serif';
}

function unicodeRangeOf(characters: readonly number[]): string {
  // A font's table of characters ends with U+FFFF, which is none.
  const codes = characters.filter((code) => code !== 0xffff && code <= 0x10ffff).sort((a, b) => a - b);
  for (let step = 1; ; step *= 2) {
    const ranges: [number, number][] = [];
    for (const code of codes) {
      const last = ranges.at(-1);
      if (last && code - last[1] <= step) last[1] = code;
      else ranges.push([code, code]);
    }
    if (ranges.length > MAX_RANGES) continue;
    return ranges.map((ends) => `U+${[...new Set(ends)].map((code) => code.toString(16)).join('-')}`).join(',');
  }
}
