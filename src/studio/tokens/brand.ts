// Chooses the few tokens that a site's owner is most likely to want, by their names and by how much CSS they decide.

import { isColorful, isColorName } from '../../shared/color.ts';
import { partsOfId } from '../../shared/token-id.ts';
import type { Token, TokenRole } from '../../shared/types/tokens.ts';
import { COMPANIES, STATUSES, wordsOf } from './words.ts';

/** A token, with what speaks for featuring it. */
export interface Row {
  readonly token: Token;
  /** The id that the token would have with no overrides. */
  readonly placeId: string;
  /** How many declarations it decides. */
  readonly weight: number;
  /** The words of its name that tell what it is for. */
  readonly words: string;
  /** The same for each name that the CSS gives it. */
  readonly aliases: readonly string[];
  /** For a value that is written into rules: the ids of its places, and the roles that its rules suggest. */
  readonly written?: { readonly placeIds: readonly string[]; readonly roles: readonly TokenRole[] };
}

export const MAX_FEATURED = 12;
/** How many colours with no role may be featured, if none is the primary one. */
const MAX_UNNAMED = 4;
/** A name with more words is that of a detail of one component. */
const MAX_WORDS = 3;
/** A name in the CSS that fits a role's first pattern ranks between the first and the second pattern in the sources. */
const ALIAS_RANK = 0.5;

/** Words that names have for order's sake, and that say nothing of a token's purpose. */
const FILLER = /^(colou?rs?|clr|c|global|palette|theme|bs|site|default|var|settings?|config|tokens?|wp|preset)$/;
const STATES = ['hover', 'active', 'focus', 'visited', 'disabled', 'selection', 'mark', 'highlight'];
const CODE_PARTS = ['code', 'keyword', 'literal', 'string', 'comment', 'syntax'];
/** Colours of states, messages, code and other companies are colourful and much used, but not the site's own. */
export const NOT_BRAND = new RegExp(
  String.raw`\b(${[...STATES, ...STATUSES, ...CODE_PARTS, ...COMPANIES].join('|')})\b`,
);

/** For each role: its kind of token, and patterns for a name's words, the surest first. */
const ROLES: Readonly<Record<TokenRole, readonly [Token['kind'], ...RegExp[]]>> = {
  primary: [
    'color',
    /^(brand )?(primary|brand|accent|main)( base| 1| 500)?$/,
    /(^| )(primary|brand|accent) ?\d?$/,
    /\b(primary|brand|accent)/,
  ],
  secondary: ['color', /^(brand )?(secondary|accent ?2?)$/, /(^| )(secondary|accent ?\d?)$/],
  link: ['color', /^(text )?(links?|anchor)( text)?$/, /^\w+ link$/],
  text: [
    'color',
    /^(body|text|fg|foreground|font|ink|content)( (main|body|text|font|base|primary))?$/,
    /^(primary|main|base) (text|foreground|font)$/,
  ],
  background: ['color', /^((body|page|main|base) )?(bg|background)( (body|page|main|primary))?$/],
  font: [
    'font',
    /^(font )?(family )?(base|body|text|primary|main)( font)?( family)?$/,
    /^(font|family|font family|font stack)$/,
    /\bsans\b/,
    /^(?!.*\b(mono\w*|code|pre|fixed|icons?|head\w*)\b)/,
  ],
  headingFont: ['font', /\b(head(ing|line|er)s?|titles?|display)\b/, /\bsecondary\b/],
  size: ['size', /^((base|body|root) )?(font|text) size( (base|body|root))?$/, /^(font base|base font|base size)$/],
  radius: ['size', /^(base )?(border )?radius( (base|md))?$/, /^((button|btn|card) )?(border )?radius$/],
};

/** `token` as `chooseBrand` takes it. */
export function rowOf(token: Token, placeId: string, weight: number, aliases: readonly string[] = []): Row {
  const purposeOf = (name: string): string =>
    wordsOf(name)
      .filter((word) => !FILLER.test(word))
      .join(' ');
  return { token, placeId, weight, words: purposeOf(partsOfId(placeId).name), aliases: aliases.map(purposeOf) };
}

/** `$link-color` → `Link color`. */
export function labelOf(name: string): string {
  const words =
    wordsOf(name)
      .filter((word) => !/^(global|palette|bs)$/.test(word))
      .join(' ') || name;
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Whether one of two tokens, given by their ids, passes its value to the other. */
type AreLinked = (a: string, b: string) => boolean;

/** The featured variables and custom properties, in the order of the page. */
export function chooseBrand(all: readonly Row[], areLinked: AreLinked): Token[] {
  const isDefaultMode = (scope: string): boolean =>
    /^(?!.*dark).*(light|default)/.test(scope.replace(/:not\([^)]*\)/g, ''));
  const rows = all.filter(
    ({ token, weight, written }) => weight > 0 && !written && (!token.scope || isDefaultMode(token.scope)),
  );
  const chosen: Token[] = [];
  for (const role of Object.keys(ROLES) as TokenRole[]) {
    const best = bestFor(role, rows, chosen);
    if (best) chosen.push({ ...best, role, label: role === 'primary' ? primaryLabel(best) : best.label });
  }
  const unnamed = unnamedColors(rows, chosen, areLinked).slice(0, MAX_FEATURED - chosen.length);
  const colors = chosen.filter(({ kind }) => kind === 'color');
  const others = chosen.filter(({ kind }) => kind !== 'color');
  return chosen[0]?.role === 'primary' ? [...colors, ...unnamed, ...others] : [...unnamed, ...colors, ...others];
}

/** The token that fits `role` best, by its name first and then by how much CSS it decides. */
function bestFor(role: TokenRole, rows: readonly Row[], chosen: readonly Token[]): Token | undefined {
  const [kind, ...patterns] = ROLES[role];
  const scored = rows.flatMap(({ token, weight, words, aliases }) => {
    if (token.kind !== kind || chosen.some(({ id }) => id === token.id)) return [];
    // A library's palette may have a "primary" of each hue.
    const isInPalette = token.library && words.split(' ').some(isColorName);
    const nameRank = isInPalette ? -1 : patterns.findIndex((pattern) => pattern.test(words));
    const rank = nameRank !== 0 && aliases.some((alias) => patterns[0]?.test(alias)) ? ALIAS_RANK : nameRank;
    if (rank < 0 || (kind === 'color' && NOT_BRAND.test(words))) return [];
    // "Primary" also names a main text or border colour. Only the plainest names may be a grey.
    const isGrey = /primary|secondary/.test(role) && !isColorful(token.resolved);
    if ((isGrey && rank > 0) || (role === 'secondary' && token.resolved === chosen[0]?.resolved)) return [];
    return { token, score: Math.log2(1 + weight) - 4 * rank - 6 * Number(isGrey) + 2 * Number(!token.library) };
  });
  return scored.sort((a, b) => b.score - a.score)[0]?.token;
}

/** Many themes name their colours by their look or their use. These are those of the theme's own that decide most. */
function unnamedColors(rows: readonly Row[], chosen: readonly Token[], areLinked: AreLinked): Token[] {
  const primary = rows.find(({ token }) => chosen.some(({ id, role }) => role === 'primary' && id === token.id));
  // In a theme with no primary colour, "highlight" is often the name for it, and not that of a state.
  const isBrand = (words: string): boolean => !NOT_BRAND.test(primary ? words : words.replace('highlight', ''));
  const candidates = rows
    .filter(({ token }) => token.kind === 'color' && !token.library && isColorful(token.resolved))
    .filter(({ words }) => isBrand(words) && words.split(' ').length <= MAX_WORDS)
    .sort((a, b) => b.weight - a.weight);
  const found: Token[] = [];
  for (const { token, weight } of candidates) {
    const isRepeat = [...chosen, ...found].some(({ id }) => id === token.id || areLinked(id, token.id));
    // Beside a primary colour, one that is little used or stands for a state is not part of the brand.
    const isState = (): boolean => rows.some((row) => NOT_BRAND.test(row.words) && areLinked(row.token.id, token.id));
    if (!isRepeat && !(primary && (weight < primary.weight / 5 || isState()))) found.push(token);
  }
  return found.slice(0, primary ? MAX_UNNAMED - 1 : MAX_UNNAMED);
}

function primaryLabel({ name, label }: Token): string {
  return labelOf(wordsOf(name).find((word) => /^(primary|brand|accent)$/.test(word)) ?? label);
}
