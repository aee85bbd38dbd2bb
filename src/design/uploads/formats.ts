// Tells a file's format by its first bytes, never by its name.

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
const PROLOG = /^\uFEFF?(?:\s|<\?xml\s[^>]*>|<!--[\s\S]*?-->|<!DOCTYPE[^>[]*(?:\[[^\]]*\])?\s*>)*/;

/** The ways in which an SVG that is opened by itself can run a script, or bring in a document that does. */
const ACTIVE = [
  /<([\w.-]+:)?(script|foreignObject|iframe|embed|object|handler)\b/i,
  /[\s"'/]([\w.-]+:)?on[a-z]+\s*=/i,
  /<\?xml-stylesheet|<!ATTLIST|<!ENTITY(?!\s+[\w-]+\s+"https?:[^"<&%]*"\s*>)/i,
  /attributeName\s*=\s*["']\s*([\w.-]+:)?(href|on)/i,
  /www\.w3\.org\/1999\/xhtml|encoding\s*=\s*["'](?!utf-8|us-ascii|iso-8859-1["'])/i,
];
const SCRIPT_URL = /["'=;](javascript:|vbscript:|data:(?!image\/(png|jpe?g|gif|webp|avif)|(application\/(x-)?)?font))/i;

/** The usual extension of the font or image in `bytes`, or undefined if it is neither. */
export function formatOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 48);
  const binary = Object.keys(SIGNATURES).find((extension) => SIGNATURES[extension]?.test(start));
  return binary ?? (/^<svg[\s>]/.test(bytes.toString('utf8', 0, 16_384).replace(PROLOG, '')) ? 'svg' : undefined);
}

/** Our own route forbids scripts by a header too, but a host that serves `outputDir` does not. */
export function isHarmlessSvg(svg: string): boolean {
  const text = svg.replace(/&#(x?)([\da-f]+);/gi, (_, hex: string, digits: string) =>
    String.fromCharCode(Number.parseInt(digits, hex ? 16 : 10)),
  );
  return !ACTIVE.some((pattern) => pattern.test(text)) && !SCRIPT_URL.test(text.replace(/[\s\p{Cc}]+/gu, ''));
}
