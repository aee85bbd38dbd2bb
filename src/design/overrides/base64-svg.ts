// Colours inside an SVG that is embedded as base64. Four characters there stand for three bytes, so a colour can be
// replaced by rewriting only the groups of four that it touches.

import type { Span } from '../../compiler/syntax/index.ts';
import { excerptOf } from '../../shared/shorten.ts';

/** What the groups that hold a colour have besides it, and some of the picture's text around it. */
export interface Encoded {
  readonly before: string;
  readonly after: string;
  readonly excerpt: string;
}

const PAYLOAD = /(?<=image\/svg\+xml;(?:[\w=-]{1,20};)?base64,)[\da-z+/]+/gi;
/** Any other `#abc` in a picture is an id. */
const PAINT = /(?<=(?:fill|stroke|color)\s?[=:]\s?["']?)(?:#(?:[\da-f]{3}){1,2}(?![\w-])|rgb\([\d\s,]{5,20}\))/gi;
const EXCERPT_REACH = 30;

/** The colours in the embedded pictures of `text`. Each span is that of the groups which hold one. */
export function encodedColorsIn(text: string): (Span & { value: string; encoded: Encoded })[] {
  return Array.from(text.matchAll(PAYLOAD)).flatMap(({ 0: payload, index: offset }) => {
    const svg = decoded(payload);
    return Array.from(svg.matchAll(PAINT), ({ 0: value, index }) => {
      const end = index + value.length;
      const [first, last] = [Math.floor(index / 3), Math.ceil(end / 3)];
      const excerpt = excerptOf(svg, index, end, EXCERPT_REACH);
      const encoded = { before: svg.slice(first * 3, index), after: svg.slice(end, last * 3), excerpt };
      return { start: offset + first * 4, end: offset + last * 4, value, encoded };
    });
  });
}

/** The groups for another colour. Blanks after it fill the last group, so that the rest of the picture stays as it is. */
export function encodeColor({ before, after }: Encoded, color: string): string {
  const length = Math.ceil((before + color + after).length / 3) * 3;
  return Buffer.from((before + color).padEnd(length - after.length) + after, 'latin1').toString('base64');
}

/** `css` with its embedded pictures written out, for searching it. */
export function withPicturesDecoded(css: string): string {
  return css.replace(PAYLOAD, decoded);
}

function decoded(payload: string): string {
  return Buffer.from(payload, 'base64').toString('latin1');
}
