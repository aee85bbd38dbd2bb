// The list of a theme's tokens, put together from the evaluation of each entry.
import { isDeepStrictEqual } from 'node:util';
import { Roots } from '../../compiler/config/index.ts';
import type { Pool } from '../../compiler/engine/index.ts';
import { recordWith } from '../../design/pair-config.ts';
import { uniqueBy } from '../../shared/grouping.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import { isPageId, pageToken } from '../../shared/page-token.ts';
import type { Token, TokenList, TokenTrace } from '../../shared/types/tokens.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Target } from '../../site/config/target.ts';
import { librariesOf } from '../../site/inventory/libraries.ts';
import type { Catalog, Link } from '../../site/links/catalog.ts';
import { chooseBrand, type Row } from './brand.ts';
import { type Evaluation, Evaluations } from './evaluations.ts';
import { traceColors } from './flow.ts';
import { orphansOf } from './orphans.ts';
import { rowsOf } from './rows.ts';
import { MAX_FROM_LIBRARIES, searchByWords, wordsAbout } from './search.ts';
import { withAllPlaces, withWritten } from './written-rows.ts';

/** Whether a file of the theme, by its path there, belongs to a copied-in library. */
type IsLibrary = (file: string) => boolean;

/** All tokens of a site. */
export interface TokenScan extends Omit<TokenList, 'orphans'> {
  /** The ids of the overrides that take effect. */
  readonly applied: ReadonlySet<string>;
  /** The tokens as they are with no overrides, by the ids that their places have in `tokens`. */
  readonly originals: ReadonlyMap<string, Token>;
  readonly isLibrary: IsLibrary;
}

/** The tokens of one entry. */
interface EntryTokens {
  readonly target: Target;
  readonly evaluation: Evaluation;
  readonly rows: readonly Row[];
  /** The evaluation with no overrides, even if it has failed. */
  readonly bare: Evaluation;
  /** The entry with no overrides. The Brand group is chosen from this, so that an admin's edits do not rearrange it. */
  readonly original: Pick<EntryTokens, 'evaluation' | 'rows'>;
  /** Whether visitors load the entry's CSS. Only then can its tokens be in the Brand group. */
  readonly isLinked: boolean;
  readonly isLibrary: IsLibrary;
}

/** A theme's tokens. */
export class Tokens {
  readonly evaluations: Evaluations;
  readonly #pool: Pool;
  readonly #libraries = new WeakMap<Evaluation, Promise<IsLibrary>>();
  readonly #rows = new WeakMap<Evaluation, Promise<Row[]>>();

  constructor(pool: Pool, dataDir: string) {
    this.#pool = pool;
    this.evaluations = new Evaluations(pool, dataDir);
  }

  /** The featured tokens, the theme's own and those that are set; or all that match `search`. */
  async list(snapshot: Snapshot, search: string, signal?: AbortSignal): Promise<TokenList> {
    const entries = await this.#entries(snapshot, signal);
    if (isSaved(snapshot)) this.evaluations.store(entries.flatMap(({ bare, evaluation }) => [bare, evaluation]));
    const { tokens: inSources, applied, incomplete, timedOut, unread } = scanOf(entries);
    const tokens = [...inSources, ...Object.keys(snapshot.design.overrides).filter(isPageId).map(pageToken)];
    await letVisitorsIn();
    const rest = { orphans: orphansOf(snapshot, tokens, applied), incomplete, timedOut, unread };
    if (!search.trim()) {
      // Where variables decide the colours or the fonts, the values that are written into rules are found by search.
      const named = new Set(tokens.filter(({ featured, places }) => featured && !places).map(({ kind }) => kind));
      const isShown = ({ id, kind, library, featured, preset, places }: Token): boolean =>
        !(library || (places && named.has(kind))) ||
        featured ||
        preset !== undefined ||
        Object.hasOwn(snapshot.settings.overrides, id);
      return { tokens: tokens.filter(isShown), ...rest };
    }
    const found = searchByWords(tokens, search, wordsAbout);
    const surplus = new Set(found.filter(({ library }) => library).slice(MAX_FROM_LIBRARIES));
    return { tokens: found.filter((token) => !surplus.has(token)), ...rest };
  }

  /** Every token of every pair, the featured ones first. */
  async all(snapshot: Snapshot, signal?: AbortSignal): Promise<TokenScan> {
    return this.#entries(snapshot, signal).then(scanOf).finally(letVisitorsIn);
  }

  /** What the page needs to tell which tokens an element's colours and font come from. */
  async trace(snapshot: Snapshot, { links }: Catalog, signal?: AbortSignal): Promise<TokenTrace> {
    const entries = await this.#entries(snapshot, signal);
    const linked = entries.filter(({ isLinked }) => isLinked);
    const rows = linked.flatMap((entry) => entry.rows).filter(({ token }) => /color|font/.test(token.kind));
    const fonts = rows.filter(({ token }) => token.kind === 'font');
    const families = new Map(fonts.map(({ placeId }, at) => [placeId, `tscss-font-${at}`]));
    const sheets: { url: string; css: string }[] = [];
    const colors = new Map<string, readonly string[]>();
    // One after the other, so that no two sheets have the same dye.
    for (const { target, evaluation } of linked) {
      const taken = [...colors.keys(), ...linked.flatMap((entry) => entry.evaluation.colors)];
      // A theme may not compile with a family added to its fonts. Its colours can still be traced.
      const flow =
        (await traceColors(this.#pool, target, evaluation, { taken, families, signal })).flow ??
        (await traceColors(this.#pool, target, evaluation, { taken, signal })).flow;
      if (!flow) continue;
      for (const [dye, chain] of flow.chains) colors.set(dye, chain);
      for (const { pair } of snapshot.targets) {
        if (pair.scssPath === target.pair.scssPath && pair.direction === target.pair.direction)
          sheets.push({ url: (links.get(pair.cssPath) as Link).url, css: flow.css });
      }
    }
    return {
      sheets,
      colors: Object.fromEntries(colors),
      fonts: Object.fromEntries(fonts.map(({ placeId, token }) => [families.get(placeId), token.id])),
      tokens: distinct([
        ...scanOf(entries).tokens.filter(({ featured, kind }) => featured && kind !== 'size'),
        ...rows
          .filter(({ weight, token }) => weight > 0 || token.kind === 'font')
          .sort((a, b) => b.weight - a.weight)
          .map(({ token }) => token),
      ]),
    };
  }

  /** The tokens of each entry. Pairs that share a source count once, and the entries that visitors get come first. */
  async #entries(snapshot: Snapshot, signal: AbortSignal | undefined): Promise<EntryTokens[]> {
    const isForVisitors = ({ pair }: Target): boolean =>
      pair.context === 'frontend' && pair.media !== 'print' && !pair.direction;
    const sorted = snapshot.targets.toSorted((a, b) => Number(isForVisitors(b)) - Number(isForVisitors(a)));
    const unique = uniqueBy(sorted, ({ pair }) => pair.scssPath);
    const plain = { ...snapshot.design, overrides: {}, anchors: {}, customScss: {} };
    const hasOverrides = Object.keys(snapshot.design.overrides).length > 0;
    // Finding the libraries reads the whole theme, so the answer is kept for as long as an evaluation is.
    let libraries: Promise<IsLibrary> | undefined;
    const entries = unique.map(async (target, at): Promise<EntryTokens> => {
      const isLinked = at === 0 || isForVisitors(target);
      const bareRecord = recordWith(snapshot, target, plain);
      const [bare, overridden] = await Promise.all([
        this.evaluations.of(bareRecord, isLinked, signal),
        hasOverrides ? this.evaluations.of(target, false, signal) : undefined,
      ]);
      const evaluation = overridden ?? bare;
      // A theme may compile only with its overrides. Then those values have to stand in for the original ones.
      const original = bare.css === undefined ? evaluation : bare;
      libraries ??= this.#libraries.get(bare) ?? librariesOf(snapshot.config);
      this.#libraries.set(bare, libraries);
      const isLibrary = await libraries;
      const rowsFor = (one: Evaluation): Promise<Row[]> => {
        const { config } = one === bare ? bareRecord : target;
        const rows = this.#rows.get(one) ?? rowsOf(one, original, { config, roots: new Roots(config), isLibrary });
        this.#rows.set(one, rows);
        return rows;
      };
      return {
        target,
        evaluation,
        rows: await rowsFor(evaluation),
        bare,
        original: { evaluation: original, rows: await rowsFor(original) },
        isLinked,
        isLibrary,
      };
    });
    return Promise.all(entries).finally(letVisitorsIn);
  }
}

/** Whether the snapshot has the site's own variables and overrides, and not those of a draft or a look. */
function isSaved({ settings, stored, locked }: Snapshot): boolean {
  return (['variables', 'overrides'] as const).every(
    (name) => locked[name] || isDeepStrictEqual({ ...settings[name] }, { ...Object(stored.settings[name]) }),
  );
}

function scanOf(entries: readonly EntryTokens[]): TokenScan {
  const linked = entries.filter(({ isLinked }) => isLinked).map(({ original }) => original);
  const chains = new Map(
    linked.flatMap(({ evaluation }) => [...(evaluation.flow?.chains.values() ?? [])]).map((chain) => [chain[0], chain]),
  );
  const areLinked = (a: string, b: string): boolean =>
    Boolean(chains.get(a)?.includes(b) || chains.get(b)?.includes(a));
  const rows = entries.flatMap((entry) => entry.rows);
  // An override that has followed its token gives the place its id only in the entries that use the token.
  const current = new Map(rows.toReversed().map(({ placeId, token }) => [placeId, token]));
  const originalRows = entries.flatMap(({ original }) => original.rows).reverse();
  const linkedRows = linked.flatMap((one) => one.rows);
  const featured = withWritten(chooseBrand(linkedRows, areLinked), linkedRows).flatMap(({ id, role, label }) => {
    const token = current.get(id);
    return token ? { ...token, featured: true, label, ...(role && { role }) } : [];
  });
  const evaluations = entries.map(({ evaluation }) => evaluation);
  return {
    tokens: withAllPlaces(distinct([...featured, ...rows.flatMap(({ placeId }) => current.get(placeId) ?? [])]), rows),
    applied: new Set(evaluations.flatMap(({ applied }) => applied)),
    originals: new Map(originalRows.map(({ placeId, token }) => [current.get(placeId)?.id ?? placeId, token])),
    isLibrary: entries[0]?.isLibrary ?? (() => false),
    incomplete: evaluations.some(({ css }) => css === undefined),
    timedOut: evaluations.some(({ inputs }) => inputs === null),
    unread: [...new Set(evaluations.flatMap(({ unread }) => unread))],
  };
}

/** Each token once. Where several entries load one file, the first entry's value is the one that is shown. */
function distinct(tokens: readonly Token[]): Token[] {
  return uniqueBy(tokens, ({ id }) => id);
}
