// Scans compiled CSS in one pass over its text. Parsing Bootstrap's CSS would take fifty times as long.

/** A URL that the browser will fetch because of a stylesheet. */
export interface FetchedUrl {
  /** With CSS escapes undone. */
  readonly url: string;
  /** Whether the URL belongs to an `@import`. */
  readonly imported: boolean;
}

const STRING = String.raw`"[^"\\\n]*(?:\\[^][^"\\\n]*)*"|'[^'\\\n]*(?:\\[^][^'\\\n]*)*'`;
const BARE_URL = String.raw`[^"'()\\]*(?:\\[^][^"'()\\]*)*`;
/** A search is several times as fast if each alternative starts with plain text, so this looks back only afterwards. */
const URL_START = String.raw`url\((?<![\w-]url\()`;
const COMMENT_OR_ESCAPE = String.raw`/\*[^]*?\*/|\\[^]`;
/** Rules whose URLs are not fetched relative to the stylesheet: they are only compared, or relative to the page. */
const NOT_FETCHED = String.raw`@(?:namespace|supports|(?:-moz-)?document)\b[^{;]*|behavior:[^;}]*`;

const TOKENS = new RegExp(
  [
    COMMENT_OR_ESCAPE,
    NOT_FETCHED,
    String.raw`(?<rule>@import\s*)`,
    String.raw`${URL_START}\s*(?<url>${STRING}|${BARE_URL})\s*\)`,
    `(?<string>${STRING})`,
    String.raw`(?<set>image-set\()`,
  ].join('|'),
  'gi',
);

const TEXT = new RegExp(String.raw`${COMMENT_OR_ESCAPE}|${STRING}|${URL_START}${BARE_URL}\)`, 'gi');
const BRACES = new RegExp(`[{}]|${TEXT.source}`, 'gi');

/** Whether `url` names a file by a path from the stylesheet. */
export function isRelativeUrl(url: string): boolean {
  return !/^($|[/#?]|%23|[a-z][a-z\d+.-]*:)/i.test(url);
}

/** `text` with its CSS escapes undone. */
export function unescapeCss(text: string): string {
  return text.replace(/\\(?:([\da-f]{1,6})\s?|(.))/gi, (_, hex?: string, mark?: string) =>
    hex ? String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff)) : (mark as string),
  );
}

/** The relative URLs in `css`, each once, in order. */
export function relativeReferences(css: string): FetchedUrl[] {
  return fetchedUrls(css).filter(({ url }) => isRelativeUrl(url));
}

/** The URLs in `css` other than `data:` URLs, each once, in order. */
export function fetchedUrls(css: string): FetchedUrl[] {
  const found = new Map<string, FetchedUrl>();
  let inImageSet = false;
  let end = 0;
  let importEnd = -1;
  for (const match of css.matchAll(TOKENS)) {
    const { rule, url, string, set } = match.groups as Record<string, string | undefined>;
    // In image-set(), a bare string at the start of an option is a URL.
    const between = css.slice(end, match.index);
    inImageSet = set !== undefined || (inImageSet && !/[;}]|\)\s*(,\s*)?[\w-]+\(/.test(between.replace(/type\($/, '')));
    const isOption = inImageSet && /(^|,)\s*$/.test(between);
    const imported = match.index === importEnd;
    end = match.index + match[0].length;
    if (rule) importEnd = end;

    const written = url ?? (imported || isOption ? string : undefined);
    if (written === undefined || /^["']?data:/.test(written)) continue;
    const address = unescapeCss(written.replace(/^(["'])(.*)\1$/s, '$2')).trim();
    if (!found.has(address)) found.set(address, { url: address, imported });
  }
  return [...found.values()];
}

/** `css` with its comments, strings and URLs emptied, so that what is in them is not taken for code. */
export function withoutText(css: string): string {
  return css.replace(TEXT, (text) => (/^["']/.test(text) ? '""' : ''));
}

/** Whether `css` has at least one block. Comments and statements such as `@charset` are no rules. */
export function hasRules(css: string): boolean {
  for (const [mark] of css.matchAll(BRACES)) if (mark === '{') return true;
  return false;
}

/** `css` cut after each of its top-level blocks. */
export function splitBlocks(css: string): string[] {
  const blocks: string[] = [];
  let [start, depth] = [0, 0];
  for (const { 0: mark, index } of css.matchAll(BRACES)) {
    if (mark === '{') depth++;
    if (mark !== '}' || --depth !== 0) continue;
    blocks.push(css.slice(start, index + 1));
    start = index + 1;
  }
  return [...blocks, css.slice(start)];
}
