// Chooses the few tokens that a site's owner is most likely to want, by their names and by how much CSS they decide.

import { partsOfId } from '../../design/overrides/index.ts';
import { isColorful, isColorName } from '../../shared/color.ts';
import type { Token, TokenRole } from '../../shared/types/tokens.ts';
import { COMPANIES, STATUSES } from './words.ts';

/** A token, with what speaks for featuring it. */
export interface Row {
  readonly token: Token;
  /** The id that the token would have with no overrides. */
  readonly placeId: string;
  /** How many declarations it decides. */
  readonly weight: number;
  /** The words of its name that tell what it is for. */
  readonly words: string;
  /** The same for each name that the CSS gives it. For a written value, the roles that its rules suggest. */
  readonly aliases: readonly string[];
  /** For a written value, the ids of its places. */
  readonly literals?: readonly string[];
}

export const MAX_FEATURED = 12;
const MAX_UNNAMED = 4;
/** A name with more words is that of a detail of one component. */
const MAX_WORDS = 3;
/** The surest name in the CSS counts a little less than the surest name in the sources. */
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

/** The words of a token's name, in lower case. */
export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/#\{[^}]*\}/g, '')
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/\p{L}+|\d+/gu) ?? []
  );
}

/** `token` as `chooseBrand` takes it. */
export function rowOf(token: Token, placeId: string, weight: number, aliases: readonly string[] = []): Row {
  const telling = (name: string): string =>
    wordsOf(name)
      .filter((word) => !FILLER.test(word))
      .join(' ');
  return { token, placeId, weight, words: telling(partsOfId(placeId).name), aliases: aliases.map(telling) };
}

/** `$link-color` → `Link color`. */
export function labelOf(name: string): string {
  const words =
    wordsOf(name)
      .filter((word) => !/^(global|palette|bs)$/.test(word))
      .join(' ') || name;
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The featured tokens, in the order of the page. `areLinked` tells whether one of two tokens passes its value to the other. */
export function chooseBrand(all: readonly Row[], areLinked: (a: string, b: string) => boolean): Token[] {
  const candidates = all.filter(
    ({ token, weight }) =>
      weight > 0 &&
      !token.places &&
      (!token.scope || /^(?!.*dark).*(light|default)/.test(token.scope.replace(/:not\([^)]*\)/g, ''))),
  );
  const chosen: Token[] = [];
  const isFree = ({ id }: Token): boolean => !chosen.some((other) => other.id === id);

  for (const [role, [kind, ...patterns]] of Object.entries(ROLES)) {
    const matches = candidates.flatMap(({ token, weight, words, aliases }) => {
      if (token.kind !== kind) return [];
      const named = patterns.findIndex((pattern) => pattern.test(words));
      // A library's palette may have a "primary" of each hue.
      const own = named >= 0 && token.library && words.split(' ').some(isColorName) ? -1 : named;
      const rank = own !== 0 && aliases.some((alias) => patterns[0]?.test(alias)) ? ALIAS_RANK : own;
      if (rank < 0 || !isFree(token) || (kind === 'color' && NOT_BRAND.test(words))) return [];
      // "Primary" also names a main text or border colour. Only the plainest names may be a grey.
      const isGrey = /primary|secondary/.test(role) && !isColorful(token.resolved);
      if ((isGrey && rank > 0) || (role === 'secondary' && token.resolved === chosen[0]?.resolved)) return [];
      return { token, score: Math.log2(1 + weight) - 4 * rank - 6 * Number(isGrey) + 2 * Number(!token.library) };
    });
    const best = matches.sort((a, b) => b.score - a.score)[0]?.token;
    if (best)
      chosen.push({
        ...best,
        featured: true,
        role: role as TokenRole,
        label: role === 'primary' ? primaryLabel(best) : best.label,
      });
  }

  // Many themes name their colours by their look or their use. Those of the theme's own that decide most come next.
  const unnamed = candidates
    .filter(
      ({ token, words }) =>
        token.kind === 'color' && !token.library && isColorful(token.resolved) && !NOT_BRAND.test(words),
    )
    .filter(({ words }) => words.split(' ').length <= MAX_WORDS)
    .sort((a, b) => b.weight - a.weight);
  const primary = candidates.find(({ token }) => chosen.some(({ id, role }) => role === 'primary' && id === token.id));
  const hasPrimary = primary !== undefined;
  const more: Token[] = [];
  for (const { token, weight } of unnamed) {
    const isDouble = [...chosen, ...more].some(({ id }) => id === token.id || areLinked(id, token.id));
    // Beside a primary colour, one that is little used or stands for a state is not part of the brand.
    const isMinor =
      primary !== undefined &&
      (weight < primary.weight / 5 ||
        candidates.some((other) => NOT_BRAND.test(other.words) && areLinked(other.token.id, token.id)));
    if (!isDouble && !isMinor && more.length < (hasPrimary ? MAX_UNNAMED - 1 : MAX_UNNAMED))
      more.push({ ...token, featured: true });
  }
  const [colors, others] = [
    chosen.filter(({ kind }) => kind === 'color'),
    chosen.filter(({ kind }) => kind !== 'color'),
  ];
  const room = more.slice(0, MAX_FEATURED - chosen.length);
  return hasPrimary ? [...colors, ...room, ...others] : [...room, ...colors, ...others];
}

function primaryLabel({ name, label }: Token): string {
  return labelOf(wordsOf(name).find((word) => /^(primary|brand|accent)$/.test(word)) ?? label);
}
