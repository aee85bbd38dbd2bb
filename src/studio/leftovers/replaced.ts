// The colours, fonts and images that a design has replaced, and what else in a theme may stand for them.

import { isStandalone, type Literal } from '../../design/overrides/index.ts';
import { snapshotWith } from '../../design/pair-config.ts';
import { type Color, formatColor, hexOf, isColorful, isColorName, parseColor } from '../../shared/color.ts';
import { own } from '../../shared/keyed.ts';
import { parseReference, type Reference } from '../../shared/references.ts';
import type { Leftover } from '../../shared/types/design.ts';
import type { Token } from '../../shared/types/tokens.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { TokenScan, Tokens } from '../tokens/tokens.ts';
import { COMPANIES, GENERIC_FAMILIES, ICON_FONTS, STATUSES, wordsOf } from '../tokens/words.ts';
import { haveSameStem, type Kinship, type Shade, shadeBetween } from './shades.ts';

/** A token that has another value than the theme gave it. */
export interface Replaced {
  readonly token: Token;
  /** The name by which a `same-as()` reference points to the token. */
  readonly key: string;
  readonly expression: string;
  /** Further overrides that must be saved for such a reference to work. */
  readonly needs: Readonly<Record<string, string>>;
  /** The value that the theme gave it. */
  readonly old: string;
  /** The colours of the tokens that are named as its shades, as `#rrggbb`. */
  readonly namedShades: ReadonlySet<string>;
  /** The same for the tokens that are named as a status. */
  readonly statuses: ReadonlySet<string>;
}

/** How a literal stands for the old value of a token. */
export interface Likeness {
  readonly replaced: Replaced;
  readonly kind: Leftover['kind'];
  readonly reference: Reference;
  /** For a shade, how sure that is. A `distant` font is another one than the token had. */
  readonly kinship?: Kinship | undefined;
}

const OTHER_BRAND = new RegExp(COMPANIES.join('|'), 'i');
const GENERIC = new RegExp(
  String.raw`^(${GENERIC_FAMILIES.join('|')}|inherit|initial|unset|revert|ui-[\w-]+|-apple-system)$`,
);
/** Fonts for code and for icons, which no font for text can stand in for. */
const SPECIAL_FONT = new RegExp([String.raw`mono(space|\b)`, 'courier', 'consolas', ...ICON_FONTS].join('|'), 'i');

/** The tokens whose colour, font or image the design has changed, the featured ones first. */
export async function replacedIn(
  tokenIndex: Tokens,
  snapshot: Snapshot,
  scan: TokenScan,
  signal?: AbortSignal,
): Promise<Replaced[]> {
  const { overrides, variables } = snapshot.design;
  const visible = scan.tokens.filter(({ kind }) => kind === 'color' || kind === 'font' || kind === 'image');
  const hasPresets = visible.some(({ preset }) => preset !== undefined);
  const bare = hasPresets
    ? (await tokenIndex.all(snapshotWith(snapshot, { ...snapshot.design, variables: {} }), signal)).originals
    : undefined;
  const statuses = colorsNamed(scan, (name) => wordsOf(name).some((word) => STATUSES.includes(word)));
  return visible.flatMap((token): Replaced | [] => {
    const override = own(overrides, token.id);
    const expression = override ?? own(variables, token.preset ?? '');
    const old = ((token.preset && bare?.get(token.id)) || scan.originals.get(token.id))?.resolved;
    if (expression === undefined || parseReference(expression) || old === undefined) return [];
    if (!isNew(token, old)) return [];
    // A reference can follow a computed value only if it is an override, so a computed preset is repeated as an override.
    const needs = override === undefined && !isStandalone(expression) ? { [token.id]: expression } : {};
    const key = override === undefined && isStandalone(expression) ? `$${token.preset}` : token.id;
    return { token, key, expression, needs, old, namedShades: namedShadesOf(token, old, scan), statuses };
  });
}

function isNew({ kind, resolved }: Token, old: string): boolean {
  if (kind === 'font') return firstFamily(old) !== firstFamily(resolved);
  return kind === 'image' ? old !== resolved : hexIn(resolved) !== undefined && hexIn(old) !== hexIn(resolved);
}

/** With `$primary: $teal`, the shades may be named after either. So every token that had the colour lends its name. */
function namedShadesOf(token: Token, old: string, scan: TokenScan): Set<string> {
  const bases = [
    token,
    ...[...scan.originals.values()].filter(({ resolved, library }) => resolved === old && !library),
  ];
  return colorsNamed(scan, (name) => bases.some((base) => haveSameStem(base.name, name)));
}

/** The colours that the theme gave to the variables and custom properties whose names pass `test`. */
function colorsNamed({ originals }: TokenScan, test: (name: string) => boolean): Set<string> {
  const named = [...originals.values()].filter(
    ({ kind, name }) => kind === 'color' && /\$|^--/.test(name) && test(name),
  );
  return new Set(named.flatMap(({ resolved }) => hexIn(resolved) ?? []));
}

/** The token whose old value `literal` is, or is a shade of. `kept` has the colours that are meant to stay. */
export function likenessOf(
  literal: Pick<Literal, 'form' | 'value'>,
  all: readonly Replaced[],
  kept: ReadonlySet<string>,
): Likeness | undefined {
  const color = colorOf(literal);
  if (!color) return undefined;
  const colors = all.filter(({ token }) => token.kind === 'color');
  const hex = hexOf(color.channels);
  // Rounding moves a colour a little when it is written in HSL.
  const tolerance = literal.value.startsWith('hsl') ? 3 : 0;
  const same = colors.find(({ old }) => distanceOf(parseColor(old), color) <= tolerance);
  const near = same ? undefined : nearestBase(hex, colors, kept);
  const replaced = same ?? near?.replaced;
  if (!replaced || hex === hexIn(replaced.token.resolved)) return undefined;

  const old = hexIn(replaced.old) as string;
  const alpha = color.alpha === 1 ? '' : hexOf([Math.round(color.alpha * 255)]).slice(1);
  const isPlain = same && color.alpha === 1 && parseColor(replaced.old)?.alpha === 1;
  const shade = isPlain ? {} : { shade: (same ? old : hex) + alpha, of: old };
  const reference = { to: replaced.key, as: spellingOf(literal), ...shade };
  return { replaced, kind: same ? 'color' : 'shade', reference, kinship: near?.kinship };
}

/** The replaced colour that `hex` is most likely a shade of. */
function nearestBase(
  hex: string,
  colors: readonly Replaced[],
  kept: ReadonlySet<string>,
): (Shade & { replaced: Replaced }) | undefined {
  const shades = colors.flatMap((replaced) => {
    const shade = shadeBetween(replaced.old, hex, replaced.namedShades.has(hex));
    return shade && (shade.kinship === 'named' || !kept.has(hex)) ? { ...shade, replaced } : [];
  });
  return shades.sort(
    (a, b) => Number(b.kinship === 'named') - Number(a.kinship === 'named') || a.hueShift - b.hueShift,
  )[0];
}

function spellingOf({ form, value }: Pick<Literal, 'form' | 'value'>): Reference['as'] {
  if (form === 'channels') return value.includes(',') ? 'channels' : 'spaces';
  return value.startsWith('%') ? 'url' : undefined;
}

/** The token whose old font the list `families` starts with. */
export function fontLikeness(families: string, all: readonly Replaced[]): Likeness | undefined {
  if (GENERIC.test(firstFamily(families))) return undefined;
  const replaced = all.find(({ token, old }) => token.kind === 'font' && firstFamily(old) === firstFamily(families));
  return replaced && { replaced, kind: 'font', reference: { to: replaced.key } };
}

/** If `families` is a second font for text, as of headings, the replaced font that it may be meant to go with. */
export function secondFontLikeness(families: string, all: readonly Replaced[], scan: TokenScan): Likeness | undefined {
  const fonts = all.filter(({ token, old }) => token.kind === 'font' && !SPECIAL_FONT.test(old));
  const family = firstFamily(families);
  // Whoever changes only the headings' font means the body's font to stay.
  const chosen = [...fonts.map(({ token }) => token), ...scan.tokens.filter(({ role }) => role === 'font')];
  const isChosen = chosen.some(({ resolved }) => firstFamily(resolved) === family);
  const [replaced] = fonts;
  if (!replaced || isChosen || GENERIC.test(family) || SPECIAL_FONT.test(families)) return undefined;
  return { replaced, kind: 'font', reference: { to: replaced.key }, kinship: 'distant' };
}

/** Whether a place has another company's colour, which only looks like a shade. */
export function isOtherBrand({ kind }: Likeness, name: string, rules: string): boolean {
  return kind === 'shade' && OTHER_BRAND.test(`${name} ${rules}`);
}

/** What else the value may mean at a place. `name` is that of its token, and `rules` has the selectors around it. */
export function doubtAbout(
  { replaced, kind, kinship, reference }: Likeness,
  name: string,
  rules: string,
): Leftover['doubt'] {
  if (kind === 'font') return kinship === 'distant' ? 'secondFont' : undefined;
  const words = wordsOf(`${name} ${rules}`).filter((word) => !wordsOf(replaced.token.name).includes(word));
  if (words.some((word) => STATUSES.includes(word))) return 'status';
  if (kinship === 'named') return undefined;
  if (kind === 'shade' && replaced.statuses.has(hexIn(reference.shade ?? '') ?? '')) return 'status';
  if (kinship === 'distant') return 'palette';
  if (wordsOf(name).some((word) => isColorName(word) && !wordsOf(replaced.token.name).includes(word))) return 'palette';
  return isColorful(formatColor({ ...(parseColor(replaced.old) as Color), alpha: 1 })) ? undefined : 'neutral';
}

/** The first family of a list, in lower case and without quotes. */
function firstFamily(families: string): string {
  return families
    .replace(/,.*|["'()]/gs, '')
    .trim()
    .toLowerCase();
}

/** A colour as `#rrggbb`, whatever its opacity. */
export function hexIn(text: string): string | undefined {
  const color = parseColor(text);
  return color && hexOf(color.channels);
}

function colorOf({ form, value }: Pick<Literal, 'form' | 'value'>): Color | undefined {
  if (form === 'channels') return parseColor(`rgb(${value})`);
  const color = form === 'color' ? parseColor(value.replace('%23', '#')) : undefined;
  return color?.alpha === 0 ? undefined : color;
}

function distanceOf(a: Color | undefined, b: Color): number {
  return a ? Math.max(...a.channels.map((channel, at) => Math.abs(channel - (b.channels[at] as number)))) : Infinity;
}
