// Turns the probe of an entry into the rows of the token list.
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Config, Roots } from '../../compiler/config/index.ts';
import { canonicalName } from '../../compiler/syntax/index.ts';
import { familyOf } from '../../design/overrides/index.ts';
import { designIn } from '../../design/transform.ts';
import { groupBy } from '../../shared/grouping.ts';
import { forEachPaced } from '../../shared/pace.ts';
import { relative } from '../../shared/paths.ts';
import type { Token } from '../../shared/types/tokens.ts';
import { labelOf, type Row, rowOf } from './brand.ts';
import type { Evaluation } from './evaluations.ts';
import type { Probe, Probed } from './probe.ts';
import { GENERIC_FAMILIES, ICON_FONTS } from './words.ts';
import { writtenRows } from './written-rows.ts';

const GENERIC_FAMILY = new RegExp(`(^|, ?)(${GENERIC_FAMILIES.join('|')})(,|$)`);
const FIRST_FAMILY = /font(?:-family:|:[^;"',}]*\d[a-z%]*\s)\s*([^,;!}]+)/g;
const IMAGE = /^url\((?!["']?data:)[^()]*\.(png|jpe?g|webp|avif|gif|svg)\b[^()]*\)$/i;
const LENGTH = /^-?[\d.]+(px|r?em|%|pt|v[wh]|ch|ex)$|^(calc|clamp|min|max)\(/;

/** What rows are made with. */
interface RowContext {
  readonly config: Config;
  readonly roots: Roots;
  /** Whether a file of the theme, by its path there, belongs to a copied-in library. */
  isLibrary(file: string): boolean;
}

/** The tokens of one entry, each with how much of the CSS it decides. The second evaluation is that with no overrides. */
export async function rowsOf(
  { places, literals, css = '' }: Probe,
  { flow, places: originals }: Evaluation,
  context: RowContext,
): Promise<Row[]> {
  const presets = new Map(Object.keys(context.config.variables).map((name) => [canonicalName(name), name]));
  const occurrences = new LRUCache<string, number>({
    max: 5000,
    memoMethod: (text) => (text ? css.split(text).length - 1 : 0),
  });
  const byName = groupBy(places, nameOf);
  const families = familiesUsedIn(css);
  const kinds = new Map(originals.map((one) => [one.placeId, kindOf(one, families)]));
  const weightOf = ({ place, placeId, resolved, weight }: Probed, kind: Token['kind']): number => {
    if (place.type === 'property') return weight;
    if (kind === 'color' && flow) return flow.weights.get(placeId) ?? 0;
    return kind === 'other' ? 0 : occurrences.memo(resolved);
  };

  const rows: Row[] = [];
  await forEachPaced(places, (probed) => {
    const { id, placeId, place, resolved, scope } = probed;
    // A token's kind comes from the theme's own value, so that an override does not change its control on the page.
    const original = kinds.get(placeId) ?? 'other';
    const kind = original === 'other' ? kindOf(probed, families) : original;
    const namesakes = byName.get(nameOf(probed)) as Probed[];
    const preset = place.isDefault ? presets.get(canonicalName(place.name)) : undefined;
    const weight = weightOf(probed, kind);
    const isLive = (): boolean => (kind === 'other' ? css.includes(resolved) : weight > 0);
    const isOverridden = Object.hasOwn(designIn(context.config).overrides, id);
    if (!isOverridden && place.type !== 'literal' && isShadowed(probed, namesakes, preset !== undefined, isLive))
      return;

    const { file, library } = fileOf(probed.source, context);
    const { value, line } = place;
    const { name = place.name } = probed;
    const comment = place.type === 'literal' ? place.rules : place.comment;
    const label = labelOf(place.type === 'literal' ? name.replace(/^.*[/(]|\.[^.]*$/g, '') : place.name);
    const token = { id, name, label, kind, value, resolved, file, line, library, featured: false };
    const extras = { ...(scope && { scope }), ...(comment && { comment }), ...(preset && { preset }) };
    rows.push(rowOf({ ...token, ...extras }, placeId, weight, flow?.aliases.get(placeId)));
  });
  const files = new Map([...new Set(literals.map(({ source }) => source))].map((one) => [one, fileOf(one, context)]));
  const written = literals.map((one) => ({ ...one, ...(files.get(one.source) as ReturnType<typeof fileOf>) }));
  return [...rows, ...writtenRows(written, flow?.weights)];
}

/** Whether Sass has evaluated the place, but another place with the same name decides the value in the CSS. */
function isShadowed(probed: Probed, namesakes: readonly Probed[], hasPreset: boolean, isLive: () => boolean): boolean {
  const at = namesakes.indexOf(probed);
  const next = namesakes[at + 1];
  if (probed.place.type === 'property') return next !== undefined;
  // The probe reports a `!default` that has a preset even if an earlier assignment wins over it, so a report does not
  // prove that this place is in effect.
  if (hasPreset && namesakes.slice(0, at).some(({ resolved }) => resolved === probed.resolved)) return true;
  // An assignment that reads the variable, as in `$gap: $gap * 2`, leaves the earlier place in effect.
  if (!next?.reassigns || next.place.value.replaceAll('_', '-').includes(nameOf(probed).trim())) return false;
  return next.resolved === probed.resolved ? probed.place.isDefault && !isLive() : !isLive();
}

function nameOf({ place, scope }: Probed): string {
  return `${place.name.replaceAll('_', '-')} ${scope}`;
}

/** The first family of each `font-family` and `font` in `css`, without icon fonts. */
function familiesUsedIn(css: string): Set<string> {
  const families = Array.from(css.matchAll(FIRST_FAMILY), ([, family = '']) => familyOf(family));
  return new Set(families.filter((family) => !ICON_FONTS.some((word) => family.toLowerCase().includes(word))));
}

function kindOf({ place: { name, type }, resolved }: Probed, families: ReadonlySet<string>): Token['kind'] {
  if (type === 'literal' || IMAGE.test(resolved)) return 'image';
  if (/^#[\da-f]{6}$|^rgba\([\d., ]+\)$/.test(resolved)) return 'color';
  const mayBeFont = /family|typeface|font(-stack)?$/i.test(name) || families.has(familyOf(resolved));
  if (GENERIC_FAMILY.test(resolved) || (mayBeFont && /^["'A-Z]/.test(resolved))) return 'font';
  return LENGTH.test(resolved) || (resolved === '0' && /radius|size|width|spac/i.test(name)) ? 'size' : 'other';
}

/** How a source is named, and whether it is a library's: a package's, a copied-in one's, or outside the theme. */
export function fileOf(
  source: string,
  { roots, isLibrary }: Omit<RowContext, 'config'>,
): { file: string; library: boolean } {
  if (!path.isAbsolute(source)) return { file: source, library: false };
  const layer = roots.isPackage(source) ? undefined : roots.layerOf(source);
  return { file: roots.name(source), library: layer === undefined || isLibrary(relative(layer, source)) };
}
