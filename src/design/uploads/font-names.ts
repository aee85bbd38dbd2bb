// A font's names mix its family with its weight, width and size. This file takes them apart.
import type { Font } from 'fontkit';

/** The words for weights. Longer ones come first, so that "ExtraLight" is not read as "Light". */
const WEIGHTS = Object.entries({
  '(extra|ultra) ?light': 200,
  '(semi|demi) ?light': 350,
  '(semi|demi) ?bold': 600,
  '(extra|ultra) ?bold': 800,
  'thin|hairline': 100,
  light: 300,
  medium: 500,
  bold: 700,
  'black|heavy': 900,
});
const WEIGHT_WORDS = new RegExp(` (${WEIGHTS.map(([words]) => words).join('|')})\\b`, 'gi');
const STYLE_AT_END = /( (regular|italic|oblique))+$/i;
const WIDTH_WORDS = /\b((semi|extra|ultra) ?)?(cond(ensed)?|compressed|narrow|expanded|extended|wide)\b/gi;
const SIZE_WORDS = /\b(\d+pt|caption|subhead|display)\b/gi;
const NAMELESS = 'Uploaded Font';

interface Family {
  readonly family: string;
  /** Whether the family is that of one width, as "Roboto Condensed" is. */
  readonly namesWidth?: boolean;
}

/** The weight of a static font. For the sake of old Windows, Thin and ExtraLight both claim 250, and others 400. */
export function weightOf(font: Font, weightClass: number): number {
  if (weightClass >= 100 && ![250, 275, 400].includes(weightClass)) return weightClass;
  const style = font.getName('preferredSubfamily', 'en') ?? font.postscriptName?.split('-')[1] ?? '';
  const names = weightClass === 400 ? [style] : [style, font.familyName ?? ''];
  const named = names.flatMap((name) => WEIGHTS.filter(([words]) => new RegExp(words, 'i').test(name)));
  return named[0]?.[1] ?? weightClass;
}

/** The family that a font's owner knows it by. A cut, such as Condensed, is a family of its own, so that it can be chosen. */
export function familyOf(font: Font, weight: number, fileName: string): Family {
  const own = tidy(font.getName('preferredFamily', 'en') ?? font.familyName ?? '');
  // Some foundries strip the names from their web fonts.
  const named = own || tidy(fileName.replace(/\.\w+$/, '').replace(/[_-]/g, ' ')) || NAMELESS;
  // A variable font, and each file that is made from one, is named after its default style: all weights of Montserrat
  // are "Montserrat Thin". Such files have a STAT table. In any other regular font, as in "Archivo Black", the word is
  // part of the name.
  const hasDefaultInName = 'STAT' in font || 'wght' in font.variationAxes;
  const plain = named.replace(STYLE_AT_END, '');
  const base = hasDefaultInName || weight !== 400 ? plain.replace(WEIGHT_WORDS, '') : plain;

  const style = font.getName('preferredSubfamily', 'en') ?? font.subfamilyName ?? '';
  const cuts = [...(style.match(WIDTH_WORDS) ?? []), ...(style.match(SIZE_WORDS) ?? [])];
  const whole = [base, ...cuts.filter((cut) => !base.includes(cut))].join(' ');
  const family = hasDefaultInName ? withoutDefaultCut(whole, font, fileName) : whole;
  return { family: tidy(family) || named, namesWidth: family.search(WIDTH_WORDS) >= 0 };
}

/** The family as it was read when exports had format 3. */
export function formerFamilyOf(font: Font): Family {
  const words = /( (thin|(extra|ultra|semi|demi) ?(light|bold)|light|regular|medium|bold|black|heavy|italic))+$/i;
  return {
    family: tidy(font.getName('preferredFamily', 'en') ?? font.familyName?.replace(words, '') ?? '') || NAMELESS,
  };
}

/** Only the file's name tells "DM Sans 9pt", whose size is a default, from "Inter 18pt", which is one of several cuts. */
function withoutDefaultCut(family: string, font: Font, fileName: string): string {
  const letters = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  const file = letters(fileName);
  const { wdth, opsz } = font.variationAxes;
  const isNamedAfterFamily = file.startsWith(letters(family.replace(WIDTH_WORDS, '').replace(SIZE_WORDS, '')));
  const isOmitted = (word: string): boolean => isNamedAfterFamily && !file.includes(letters(word));
  return family
    .replace(WIDTH_WORDS, (word) => (wdth || isOmitted(word) ? '' : word))
    .replace(/\b\d+pt\b/gi, (word) => (opsz || isOmitted(word) ? '' : word));
}

/** A name with only what is harmless in Sass and CSS. It is empty if no letter is left. */
function tidy(name: string): string {
  const text = name
    .replace(/[^\p{L}\p{N} .&+_-]+/gu, ' ')
    .replace(/\s+/g, ' ')
    .trim();
  return /\p{L}/u.test(text) ? text.slice(0, 100) : '';
}
