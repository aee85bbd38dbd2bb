// Tells a file's format by its first bytes, never by its name.
import { decode } from '../../files/decode.ts';

export const FONT_FORMATS: readonly string[] = ['woff2', 'woff', 'ttf', 'otf'];

/** Each is matched against the start of the file in hexadecimal. */
const SIGNATURES: Readonly<Record<string, RegExp>> = {
  woff2: /^774f4632/,
  woff: /^774f4646/,
  ttf: /^(00010000|74727565)/,
  otf: /^4f54544f/,
  png: /^89504e470d0a1a0a.{8}49484452/,
  jpg: /^ffd8ff/,
  gif: /^474946383[79]61/,
  webp: /^52494646.{8}57454250/,
  avif: /^.{8}66747970(.{8})*?617669(66|73)/,
};
const PROLOG = /^(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>[]*(?:\[.*?\]\s*)?>)*/is;

/** The usual extension of the font or image in `bytes`, or undefined if it is neither. */
export function formatOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 48);
  const binary = Object.keys(SIGNATURES).find((extension) => SIGNATURES[extension]?.test(start));
  if (binary) return binary;
  const { text } = decode(bytes.subarray(0, 65_536));
  return /^<([\w.-]+:)?svg[\s/>]/.test(text.replace(PROLOG, '')) ? 'svg' : undefined;
}
