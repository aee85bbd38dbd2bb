// The colours and fonts that a design has replaced, and what else in a theme may stand for them.

import { isStandalone, type Literal, parseReference, type Reference } from '../../design/overrides/index.ts';
import { snapshotWith } from '../../design/pair-config.ts';
import { type Color, culori, formatColor, hexOf, isColorful, isColorName, parseColor } from '../../shared/color.ts';
import { own } from '../../shared/keyed.ts';
import type { Leftover } from '../../shared/types/design.ts';
import type { Token } from '../../shared/types/tokens.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import { wordsOf } from '../tokens/brand.ts';
import type { TokenScan, Tokens } from '../tokens/tokens.ts';
import { COMPANIES, GENERIC_FAMILIES, STATUSES } from '../tokens/words.ts';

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
}

/** How a literal stands for the old value of a token. */
export interface Likeness {
  readonly replaced: Replaced;
  readonly kind: Leftover['kind'];
  readonly reference: Reference;
}

/** A shade has about the hue of its colour, in degrees of OKLCH, and is no grey. */
const MAX_HUE_SHIFT = 10;
const MIN_CHROMA = 0.015;
const OTHER_BRAND = new RegExp(COMPANIES.join('|'), 'i');
const GENERIC = new RegExp(String.raw`^(${GENERIC_FAMILIES.join('|')}|inherit|ui-[\w-]+|-apple-system)$`);

/** The tokens whose colour or font the design has changed, the featured ones first. */
export async function replacedIn(
  tokenIndex: Tokens,
  snapshot: Snapshot,
  scan: TokenScan,
  signal?: AbortSignal,
): Promise<Replaced[]> {
  const { overrides, variables } = snapshot.design;
  const visible = scan.tokens.filter(({ kind }) => kind === 'color' || kind === 'font');
  const hasPresets = visible.some(({ preset }) => preset !== undefined);
  const bare = hasPresets
    ? (await tokenIndex.all(snapshotWith(snapshot, { ...snapshot.design, variables: {} }), signal)).originals
    : undefined;
  return visible.flatMap((token): Replaced | [] => {
    const override = own(overrides, token.id);
    const expression = override ?? own(variables, token.preset ?? '');
    const old = ((token.preset && bare?.get(token.id)) || scan.originals.get(token.id))?.resolved;
    if (expression === undefined || parseReference(expression) || old === undefined) return [];
    const isNew =
      token.kind === 'font'
        ? !GENERIC.test(firstFamily(old)) && firstFamily(old) !== firstFamily(token.resolved)
        : hexIn(old) !== hexIn(token.resolved) && hexIn(token.resolved);
    // A reference can follow a computed value only if it is an override, so a computed preset is repeated as an override.
    const needs = override === undefined && !isStandalone(expression) ? { [token.id]: expression } : {};
    const key = override === undefined && isStandalone(expression) ? `$${token.preset}` : token.id;
    return isNew ? { token, key, expression, needs, old } : [];
  });
}

/** The token whose old value `literal` is, or is a shade of. `kept` has the colours that are meant to stay. */
export function likenessOf(
  literal: Literal,
  all: readonly Replaced[],
  kept: ReadonlySet<string>,
): Likeness | undefined {
  if (literal.form === 'font') return fontLikeness(literal.value, all);
  const color = colorOf(literal);
  if (!color) return undefined;
  const colors = all.filter(({ token }) => token.kind === 'color');
  const hex = hexOf(color.channels);
  const same = colors.find(
    ({ old }) => distanceOf(parseColor(old), color) <= (literal.value.startsWith('hsl') ? 3 : 0),
  );
  const near =
    same || kept.has(hex)
      ? undefined
      : colors
          .filter(({ old }) => hueShift(old, hex) <= MAX_HUE_SHIFT)
          .sort((a, b) => hueShift(a.old, hex) - hueShift(b.old, hex))[0];
  const replaced = same ?? near;
  if (!replaced || hex === hexIn(replaced.token.resolved)) return undefined;
  const isInUrl = literal.value.startsWith('%');
  const as =
    literal.form === 'channels' ? (literal.value.includes(',') ? 'channels' : 'spaces') : isInUrl ? 'url' : undefined;
  const old = hexIn(replaced.old) as string;
  const alpha = color.alpha === 1 ? '' : hexOf([Math.round(color.alpha * 255)]).slice(1);
  const isPlain = same && color.alpha === parseColor(replaced.old)?.alpha && color.alpha === 1;
  const shade = isPlain ? {} : { shade: (same ? old : hex) + alpha, of: old };
  return { replaced, kind: same ? 'color' : 'shade', reference: { to: replaced.key, as, ...shade } };
}

/** The token whose old font the list `families` starts with. */
export function fontLikeness(families: string, all: readonly Replaced[]): Likeness | undefined {
  const replaced = all.find(({ token, old }) => token.kind === 'font' && firstFamily(old) === firstFamily(families));
  return replaced && { replaced, kind: 'font', reference: { to: replaced.key } };
}

/** Whether a place has another company's colour, which only looks like a shade. */
export function isOtherBrand({ kind }: Likeness, name: string, rules: string): boolean {
  return kind === 'shade' && OTHER_BRAND.test(`${name} ${rules}`);
}

/** What else the value may mean at a place. `name` is that of its token, and `rules` has the selectors around it. */
export function doubtAbout({ replaced, kind }: Likeness, name: string, rules: string): Leftover['doubt'] {
  if (kind === 'font') return undefined;
  const words = wordsOf(`${name} ${rules}`).filter((word) => !wordsOf(replaced.token.name).includes(word));
  if (words.some((word) => STATUSES.includes(word))) return 'status';
  if (wordsOf(name).some((word) => isColorName(word) && !wordsOf(replaced.token.name).includes(word))) return 'palette';
  return isColorful(formatColor({ ...(parseColor(replaced.old) as Color), alpha: 1 })) ? undefined : 'neutral';
}

/** The first family of a list, in lower case and without quotes. */
export function firstFamily(families: string): string {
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

function colorOf({ form, value }: Literal): Color | undefined {
  if (form === 'channels') return parseColor(`rgb(${value})`);
  const color = form === 'color' ? parseColor(value.replace('%23', '#')) : undefined;
  return color?.alpha === 0 ? undefined : color;
}

function distanceOf(a: Color | undefined, b: Color): number {
  return a ? Math.max(...a.channels.map((channel, at) => Math.abs(channel - (b.channels[at] as number)))) : Infinity;
}

function hueShift(old: string, hex: string): number {
  const [from, to] = [old, hex].map((text) => culori().oklch(text));
  if (!from || !to || !isColorful(old) || to.c < MIN_CHROMA) return Infinity;
  // A dull colour of the same hue is a tinted grey, unless it is so pale or so dark that it cannot be more vivid.
  const room = to.l > from.l ? (1 - to.l) / (1 - from.l) : to.l / from.l;
  const shift = Math.abs((from.h ?? 0) - (to.h ?? 0));
  return to.c < 0.5 * room * from.c ? Infinity : Math.min(shift, 360 - shift);
}
