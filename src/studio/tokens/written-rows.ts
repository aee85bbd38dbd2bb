// The rows of the colours and fonts that are written straight into rules. They have no names, so their rules tell what
// they are for.
import { familyOf } from '../../design/overrides/index.ts';
import { isColorful, isColorName } from '../../shared/color.ts';
import { groupBy } from '../../shared/grouping.ts';
import { partsOfId } from '../../shared/token-id.ts';
import type { Token, TokenRole } from '../../shared/types/tokens.ts';
import { MAX_FEATURED, NOT_BRAND, type Row } from './brand.ts';
import type { Probed } from './probe.ts';
import { ICON_FONTS, wordsOf } from './words.ts';

/** A literal, and the file that it is in. */
type Written = Probed & Pick<Token, 'file' | 'library'>;

const MAX_SELECTORS = 4;
/** How many colours with no role may be in the Brand group. */
const MAX_UNNAMED = 3;
/** Beside a variable for the primary colour, a written colour must be used this often to be part of the brand. */
const MIN_USES = 3;
const CODE_FONT = /\b(mono|monospace|courier)\b/i;
/** Any other font would show boxes in place of the icons, so an icon font is no token. */
const ICON_FONT = new RegExp(`(${ICON_FONTS.join('|')}).*\\|font$`);
const PAGE = '(html|body|:root|html body)';

/** For each role, the selector and the property that give it away. */
const ROLES: readonly (readonly [TokenRole, string, string])[] = [
  ['link', 'a(:link)?', 'color'],
  ['text', PAGE, 'color'],
  ['background', PAGE, 'background(-color)?'],
  ['font', `(${PAGE}|\\*)`, 'font(-family)?'],
  ['headingFont', 'h[1-3]', 'font(-family)?'],
];
const PATTERNS = ROLES.map(
  ([role, selector, property]) => [role, new RegExp(`^([^@]*, ?)?${selector}(,.*)? ${property}$`, 'i')] as const,
);

/** One row for each value. `weights` has the number of declarations that each colour decides. */
export function writtenRows(literals: readonly Written[], weights: ReadonlyMap<string, number> | undefined): Row[] {
  const byId = groupBy(literals, ({ id }) => id);
  const values = [...byId].filter(([id]) => !ICON_FONT.test(id));
  const rows = values.map(([id, all]): Row => {
    // The theme's own places tell more about a value than those in a library.
    const own = all.filter(({ library }) => !library);
    const places = own.length > 0 ? own : all;
    const { place, resolved, file, library } = places[0] as Written;
    const kind = id.endsWith('|font') ? 'font' : 'color';
    const name = kind === 'font' ? familyOf(place.value) : partsOfId(id).name;
    const rules = places.map((one) => one.place.rules);
    const selectors = [...new Set(rules.map((one) => one.replace(/ ?\S+$/, '')))].filter(Boolean);
    const comment = selectors.slice(0, MAX_SELECTORS).join(' · ').slice(0, 120);
    const value = kind === 'font' || isColorName(place.value) ? place.value : name;
    const token = { id, name, label: name, kind, value, resolved, file, line: place.line, library, comment } as const;
    const roles = PATTERNS.flatMap(([role, pattern]) => (rules.some((one) => pattern.test(one)) ? role : []));
    const purposes = rules.map((one) => wordsOf(one).join(' '));
    return {
      token: { ...token, featured: false, places: all.length },
      placeId: id,
      weight: weights?.get(id) ?? all.length,
      // A colour is that of a state or a message only if it is used for nothing else.
      words: purposes.find((words) => !NOT_BRAND.test(words)) ?? purposes[0] ?? '',
      aliases: [],
      written: { placeIds: all.map(({ placeId }) => placeId), roles },
    };
  });
  return rows.sort((a, b) => b.weight - a.weight);
}

/** `tokens`, each written value with its places in all entries. A file that several entries load counts once. */
export function withAllPlaces(tokens: readonly Token[], rows: readonly Row[]): Token[] {
  const rowsById = groupBy(rows, ({ token }) => token.id);
  const countPlaces = (id: string): number => new Set(rowsById.get(id)?.flatMap((row) => row.written?.placeIds)).size;
  return tokens.map((token) => (token.places ? { ...token, places: countPlaces(token.id) } : token));
}

/** `brand`, which was chosen from the variables, with the written values that it lacks. */
export function withWritten(brand: readonly Token[], rows: readonly Row[]): Token[] {
  const chosen = [...brand];
  const written = rows
    .filter(({ token }) => token.places && !(token.kind === 'font' && CODE_FONT.test(token.value)))
    .sort((a, b) => Number(a.token.library) - Number(b.token.library));
  // A literal that repeats the value of a featured variable is offered as that variable's leftover.
  const isNew = ({ token }: Row): boolean =>
    !chosen.some(({ resolved }) => familyOf(resolved).toLowerCase() === familyOf(token.resolved).toLowerCase());
  const feature = (row: Row | undefined, role?: TokenRole): void => {
    if (!row || chosen.length >= MAX_FEATURED || (role && chosen.some((one) => one.role === role))) return;
    chosen.push({ ...row.token, ...(role && { role }), ...(role === 'primary' && { label: 'Primary' }) });
  };

  // If a variable already supplies a brand colour, a written one must be used about as much.
  const lead = rows.find(({ token }) => brand.some(({ id, resolved }) => id === token.id && isColorful(resolved)));
  const least = lead ? Math.max(MIN_USES, lead.weight / 5) : 0;
  const own = written.filter(({ token }) => !token.library);
  const colorful = own.filter(
    ({ token, words, weight }) => isColorful(token.resolved) && !NOT_BRAND.test(words) && weight >= least,
  );
  const withRole = (role: TokenRole): Row | undefined =>
    written.find((row) => row.written?.roles.includes(role) && isNew(row));
  feature(withRole('background'), 'background');
  feature(withRole('text'), 'text');
  if (!lead) feature(colorful.find(isNew), 'primary');
  for (const role of ['link', 'font', 'headingFont'] as const) feature(withRole(role), role);
  // A theme may set its font on a class of its own, and not on the page.
  feature(
    own.find((row) => row.token.kind === 'font' && isNew(row)),
    'font',
  );
  for (const row of colorful.filter(isNew).slice(0, MAX_UNNAMED)) feature(row);
  const rank = ({ kind, role, places }: Token): number => (kind !== 'color' ? 2 : places && role === 'primary' ? 0 : 1);
  return chosen.sort((a, b) => rank(a) - rank(b));
}
