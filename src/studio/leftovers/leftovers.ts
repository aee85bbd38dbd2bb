// A leftover is a place that still has a colour, a font or an image that the design has replaced in a token. This finds
// them, each with its fix: an override that makes the place follow that token.

import { Roots } from '../../compiler/config/index.ts';
import { canonicalName, placesOf, type ValuePlace } from '../../compiler/syntax/index.ts';
import { freeId, type Literal, literalsOf, literalsQuery, tokenId, writtenIdOf } from '../../design/overrides/index.ts';
import { type Source, sourcesOf } from '../../design/sources.ts';
import { findingsOf } from '../../design/transform.ts';
import { escapeRegExp } from '../../shared/escape.ts';
import { PAGE, pageId } from '../../shared/page-token.ts';
import { referenceTo } from '../../shared/references.ts';
import { excerptOf } from '../../shared/shorten.ts';
import type { Leftover } from '../../shared/types/design.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import { fileOf } from '../tokens/rows.ts';
import type { StudioTheme } from '../tokens/studio-theme.ts';
import type { TokenScan } from '../tokens/tokens.ts';
import { unusedImports } from './font-imports.ts';
import { rehearse, type Suspect } from './rehearsal.ts';
import {
  doubtAbout,
  fontLikeness,
  hexIn,
  isOtherBrand,
  type Likeness,
  likenessOf,
  type Replaced,
  replacedIn,
  secondFontLikeness,
} from './replaced.ts';
import { siblingsOf } from './siblings.ts';

/** How many places in the sources are listed. It is also how many are checked by one compile. */
const MAX_LEFTOVERS = 1000;
const CONTEXT_LENGTH = 60;

/** A suspect, with all that is needed to describe it. */
interface Finding extends Suspect {
  readonly source: Source;
  readonly place: ValuePlace & Pick<Literal, 'encoded'>;
  readonly doubt: Leftover['doubt'];
  /** Whether making the place follow the token would make the token depend on itself. */
  readonly isCircular: boolean;
}

/**
 * The leftovers of the snapshot's design, which may be a draft. Each one reaches the CSS, or is one of `svgColors`,
 * which a page has in its inline SVGs.
 */
export async function findLeftovers(
  theme: Pick<StudioTheme, 'tokenIndex' | 'compiles'>,
  snapshot: Snapshot,
  signal?: AbortSignal,
  svgColors: readonly string[] = [],
): Promise<Leftover[]> {
  if (Object.keys({ ...snapshot.design.overrides, ...snapshot.design.variables }).length === 0) return [];
  const index = await theme.tokenIndex();
  const scan = await index.all(snapshot, signal);
  const replaced = await replacedIn(index, snapshot, scan, signal);
  if (replaced.length === 0) return [];
  const rehearsal = await rehearse(snapshot, (target) => theme.compiles.sketch(target, signal));
  const inputs = rehearsal.today.flatMap((outcome) => outcome.inputs ?? []);
  const taken = new Set(rehearsal.today.flatMap(({ sheet }) => Object.values(findingsOf(sheet).places)));
  const sources = await sourcesOf(snapshot, inputs);
  const finder = new Finder(snapshot, scan, replaced, taken);

  const suspects: Finding[] = [];
  for (const source of sources) suspects.push(...(await finder.findingsIn(source)));
  const confirmed: Finding[] = [];
  while (suspects.length > 0 && confirmed.length < MAX_LEFTOVERS)
    confirmed.push(...(await rehearsal.live(suspects.splice(0, MAX_LEFTOVERS))));
  const live = confirmed.slice(0, MAX_LEFTOVERS);
  const omitted = confirmed.length - live.length + suspects.length;

  const fonts = live.filter(({ likeness, doubt }) => likeness.kind === 'font' && !doubt);
  const fontFixes = Object.assign({}, ...fonts.map((finding) => finder.describe(finding).fix));
  const imports = replaced.some(({ token }) => token.kind === 'font')
    ? unusedImports(await rehearsal.cssWith(fontFixes), sources, scan, replaced)
    : [];
  const importLeftovers = imports.map(({ source, literal, likeness }) => {
    const leftover = finder.describe(finder.findingAt(source, literal, likeness));
    // The font must stay for as long as a rule still names it.
    return { ...leftover, fix: { ...fontFixes, ...leftover.fix } };
  });
  const siblings = await siblingsOf(replaced, scan, rehearsal);
  const all = [
    ...live.map((finding) => finder.describe(finding)),
    ...importLeftovers,
    ...siblings,
    ...finder.inPage(svgColors),
    ...finder.inCustomScss(),
  ];
  return omitted > 0 ? all.with(-1, { ...(all.at(-1) as Leftover), omitted }) : all;
}

/** Looks through sources for the old values. */
class Finder {
  readonly #snapshot: Snapshot;
  readonly #scan: TokenScan;
  readonly #replaced: readonly Replaced[];
  readonly #taken: ReadonlySet<string>;
  readonly #roots: Roots;
  readonly #presets: ReadonlySet<string>;
  /** The colours of the other tokens in the Brand group. They never count as shades of a replaced colour. */
  readonly #kept: ReadonlySet<string>;

  /** `taken` has the ids of the places that have an override. */
  constructor(snapshot: Snapshot, scan: TokenScan, replaced: readonly Replaced[], taken: ReadonlySet<string>) {
    this.#snapshot = snapshot;
    this.#scan = scan;
    this.#replaced = replaced;
    this.#taken = taken;
    this.#roots = new Roots(snapshot.config);
    this.#presets = new Set(Object.keys(snapshot.design.variables).map(canonicalName));
    // A value in rules has no name, so what we took for the secondary colour may be a shade of the primary one.
    const others = scan.tokens.filter(
      ({ role, places }) => role && role !== 'link' && !(places && role === 'secondary'),
    );
    this.#kept = new Set(others.flatMap(({ resolved }) => hexIn(resolved) ?? []));
  }

  /** The literals and the font tokens of `source` that stand for an old value, and that no override or preset decides. */
  async findingsIn(source: Source): Promise<Finding[]> {
    const { file, text, syntax } = source;
    await literalsQuery.prepare(text, syntax);
    const matches = literalsOf(text, syntax).flatMap((literal) => {
      const likeness = this.#likenessOf(literal);
      return likeness ? { literal, likeness } : [];
    });
    const fonts = this.#scan.tokens.filter(
      ({ kind, id, value }) =>
        id.startsWith(`${file}|`) &&
        !/\$|var\(/.test(value) &&
        (kind === 'font' ? this.#fontLikenessOf(value) : kind !== 'color' && fontLikeness(value, this.#replaced)),
    );
    const places = matches.length + fonts.length > 0 ? placesIn(source) : [];
    const isDecided = (place: ValuePlace): boolean =>
      this.#taken.has(tokenId(file, place)) ||
      (place.isSkippable && this.#presets.has(canonicalName(place.name.split('.')[0] as string)));

    const literals = matches.flatMap(({ literal, likeness }) => {
      const holder = places.find(({ start, end }) => start <= literal.start && literal.end <= end);
      const isFixed =
        isDecided(literal) || (holder ? isDecided(holder) : this.#hasOverride(writtenIdOf(literal) ?? ''));
      if (isFixed || isOtherBrand(likeness, holder?.name ?? '', literal.rules)) return [];
      // If the literal is a token's whole value, override the token, so that its row shows which token it follows.
      return this.findingAt(source, holder?.value === literal.value ? holder : literal, likeness, holder?.name);
    });
    const tokens = places.flatMap((place) => {
      const likeness =
        fonts.some(({ line, value }) => line === place.line && value === place.value) &&
        this.#fontLikenessOf(place.value);
      return likeness && !isDecided(place) ? this.findingAt(source, place, likeness, place.name) : [];
    });
    return [...literals, ...tokens];
  }

  findingAt(source: Source, place: ValuePlace, likeness: Likeness, name = ''): Finding {
    const id = freeId(tokenId(source.file, place), (one) => this.#hasOverride(one));
    const variable = escapeRegExp(name.split('.')[0] as string);
    const isCircular = name !== '' && new RegExp(`${variable}(?![\\w-])`).test(likeness.replaced.expression);
    // A library's palette has a shade of almost any colour, so a shade there is probably a coincidence.
    const isUnlikely = likeness.kind === 'shade' && this.#fileOf(source).library;
    return { id, source, place, likeness, isUnlikely, isCircular, doubt: doubtAbout(likeness, name, place.rules) };
  }

  describe({ id, source, place, likeness, doubt, isCircular }: Finding): Leftover {
    return {
      file: this.#fileOf(source).file,
      line: place.line,
      value: place.value,
      fix: isCircular ? null : { ...likeness.replaced.needs, [id]: referenceTo(likeness.reference) },
      token: likeness.replaced.token.name,
      kind: likeness.kind,
      context: place.encoded?.excerpt ?? excerptOf(source.text, place.start, place.end, CONTEXT_LENGTH),
      ...(doubt && { doubt }),
    };
  }

  /** Those colours of a page's inline SVGs that stand for an old value. */
  inPage(colors: readonly string[]): Leftover[] {
    return colors.flatMap((value) => {
      const likeness = likenessOf({ form: 'color', value }, this.#replaced, this.#kept);
      if (!likeness || this.#hasOverride(pageId(value))) return [];
      const { replaced, kind, reference } = likeness;
      const fix = { ...replaced.needs, [pageId(value)]: referenceTo(reference) };
      const doubt = doubtAbout(likeness, '', '');
      return { file: PAGE, line: 0, value, fix, token: replaced.token.name, kind, context: `<svg> ${value}`, doubt };
    });
  }

  /** Custom SCSS is the admin's own text, so it is pointed out and not fixed. */
  inCustomScss(): Leftover[] {
    return Object.entries(this.#snapshot.design.customScss).flatMap(([cssPath, text]) => {
      const source = { file: cssPath, absolute: cssPath, text, syntax: 'scss', entries: [] } as const;
      return literalsOf(text, 'scss').flatMap((literal) => {
        const likeness = this.#likenessOf(literal);
        if (!likeness || likeness.kinship === 'distant') return [];
        return { ...this.describe(this.findingAt(source, literal, likeness)), fix: null };
      });
    });
  }

  #hasOverride(id: string): boolean {
    return Object.hasOwn(this.#snapshot.design.overrides, id);
  }

  #likenessOf(literal: Literal): Likeness | undefined {
    return literal.form === 'font'
      ? this.#fontLikenessOf(literal.value)
      : likenessOf(literal, this.#replaced, this.#kept);
  }

  #fontLikenessOf(families: string): Likeness | undefined {
    return fontLikeness(families, this.#replaced) ?? secondFontLikeness(families, this.#replaced, this.#scan);
  }

  #fileOf({ absolute }: Source): { file: string; library: boolean } {
    return fileOf(absolute, { roots: this.#roots, isLibrary: this.#scan.isLibrary });
  }
}

function placesIn({ text, syntax }: Source): readonly ValuePlace[] {
  try {
    return placesOf(text, syntax);
  } catch {
    // A file that we cannot parse is reported by the list of tokens, so it can be skipped here.
    return [];
  }
}
