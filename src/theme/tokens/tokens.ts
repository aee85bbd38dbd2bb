import { LRUCache } from 'lru-cache';
import { reuseOrCompile } from '../../compiler/build/index.ts';
import { Roots, settingsHash } from '../../compiler/config/index.ts';
import type { Pool } from '../../compiler/engine/index.ts';
import { DependencyTracker } from '../../compiler/load/index.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import type { Token, TokenList, TokenTrace } from '../../shared/types/tokens.ts';
import type { PairRecord, Snapshot } from '../config/snapshot.ts';
import { librariesOf } from '../detect/libraries.ts';
import type { Catalog, Link } from '../status/catalog.ts';
import { type Candidate, chooseBrand } from './brand.ts';
import { orphansOf } from './orphans.ts';
import { type ColorFlow, type Probe, probe, probingConfig, traceColors } from './probe.ts';
import { rowsOf } from './rows.ts';
import { searchByWords } from './search.ts';

const MAX_FROM_LIBRARIES = 100;

/** A probe, and what has been worked out from it so far. */
interface Evaluation extends Probe {
  flow?: Promise<ColorFlow | undefined>;
  isLibrary?: Promise<(file: string) => boolean>;
  rows?: Promise<Candidate[]>;
}

/** A theme's tokens. What Sass has said about an entry is kept for as long as its inputs stay the same. */
export class Tokens {
  readonly #pool: Pool;
  readonly #evaluations = new LRUCache<string, Evaluation>({ max: 30 });
  readonly #running = new Map<string, Promise<Evaluation>>();

  constructor(pool: Pool) {
    this.#pool = pool;
  }

  /** The featured tokens, the theme's own and those that are set; or all that match `search`. */
  async list(snapshot: Snapshot, search: string): Promise<TokenList> {
    const { tokens, applied, ...gaps } = await this.all(snapshot);
    const { overrides } = snapshot.settings;
    const orphans = orphansOf(snapshot, tokens, applied);
    if (!search.trim()) {
      const isShown = ({ id, library, featured, preset }: Token): boolean =>
        !library || featured || preset !== undefined || Object.hasOwn(overrides, id);
      return { tokens: tokens.filter(isShown), orphans, ...gaps };
    }
    const found = searchByWords(tokens, search, ({ comment, resolved }) => `${comment ?? ''} ${resolved}`);
    const surplus = new Set(found.filter(({ library }) => library).slice(MAX_FROM_LIBRARIES));
    return { tokens: found.filter((token) => !surplus.has(token)), orphans, ...gaps };
  }

  /** Every token of every pair, the featured ones first. */
  async all(snapshot: Snapshot): Promise<Omit<TokenList, 'orphans'> & { applied: ReadonlySet<string> }> {
    const { entries, linked } = await this.#entries(snapshot);
    await letVisitorsIn();
    const chains = linked.flatMap(({ flow }) => [...(flow?.chains.values() ?? [])]);
    const byToken = new Map(chains.map((chain) => [chain[0], chain]));
    const areLinked = (a: string, b: string): boolean =>
      Boolean(byToken.get(a)?.includes(b) || byToken.get(b)?.includes(a));
    const featured = chooseBrand(
      linked.flatMap(({ rows }) => rows),
      areLinked,
    );
    const tokens = distinct([...featured, ...entries.flatMap(({ rows }) => rows.map(({ token }) => token))]);
    const unread = [...new Set(entries.flatMap((entry) => entry.unread))];
    const applied = new Set(entries.flatMap((entry) => entry.applied));
    return { tokens, applied, incomplete: entries.some(({ compiles }) => !compiles), unread };
  }

  /** What the page needs to tell which tokens an element's colours come from. */
  async trace(snapshot: Snapshot, { links }: Catalog): Promise<TokenTrace> {
    const { linked } = await this.#entries(snapshot);
    const featured = (await this.all(snapshot)).tokens.filter((token) => token.featured);
    // The dyes of two compiles can be the same colour, so only the main sheet is dyed.
    const [main] = linked;
    const rows = linked
      .flatMap((entry) => entry.rows)
      .filter(({ token, weight }) => weight > 0 && /color|font/.test(token.kind));
    return {
      sheets: main?.flow ? [{ url: (links.get(main.record.pair.cssPath) as Link).url, css: main.flow.css }] : [],
      colors: Object.fromEntries(main?.flow?.chains ?? []),
      tokens: distinct([
        ...featured.filter(({ kind }) => kind !== 'size'),
        ...rows.sort((a, b) => b.weight - a.weight).map(({ token }) => token),
      ]),
    };
  }

  /** What Sass makes of the places of one pair's entry. */
  evaluate(record: PairRecord): Promise<Evaluation> {
    const config = probingConfig(record.config);
    const tracker = new DependencyTracker(config);
    const settings = settingsHash(config, tracker.roots);
    const key = `${record.pair.scssPath} ${settings}`;
    const compile = async (): Promise<Evaluation> => {
      const result = await probe(this.#pool, record);
      // The probe's own function is part of the settings that its inputs name.
      const evaluation = { ...result, inputs: result.inputs && { ...result.inputs, settings } };
      this.#evaluations.set(key, evaluation);
      return evaluation;
    };
    const running =
      this.#running.get(key) ??
      reuseOrCompile(tracker, settings, { kept: [this.#evaluations.get(key)], reuse: (kept) => kept, compile }).finally(
        () => this.#running.delete(key),
      );
    this.#running.set(key, running);
    return running;
  }

  /** Each entry once, and those of them that visitors get, the main one first. */
  async #entries({ records, config }: Snapshot): Promise<Record<'entries' | 'linked', EntryTokens[]>> {
    const isLinked = ({ pair }: PairRecord): boolean => pair.context === 'frontend' && pair.media !== 'print';
    const sorted = records.toSorted((a, b) => Number(isLinked(b)) - Number(isLinked(a)));
    const unique = sorted.filter(
      ({ pair }, at) => sorted.findIndex((other) => other.pair.scssPath === pair.scssPath) === at,
    );
    let libraries: Promise<(file: string) => boolean> | undefined;
    const entries = await Promise.all(
      unique.map(async (record, at): Promise<EntryTokens> => {
        const evaluation = await this.evaluate(record);
        const isFeatured = at === 0 || isLinked(record);
        if (isFeatured && evaluation.css !== undefined) evaluation.flow ??= traceColors(this.#pool, record, evaluation);
        libraries ??= evaluation.isLibrary ?? librariesOf(config);
        evaluation.isLibrary = libraries;
        const [flow, isLibrary] = await Promise.all([evaluation.flow, libraries]);
        evaluation.rows ??= rowsOf(evaluation, flow, { config: record.config, roots: new Roots(config), isLibrary });
        const { css, unread, applied } = evaluation;
        return { record, flow, rows: await evaluation.rows, isFeatured, compiles: css !== undefined, unread, applied };
      }),
    );
    return { entries, linked: entries.filter(({ isFeatured }) => isFeatured) };
  }
}

interface EntryTokens {
  readonly record: PairRecord;
  readonly flow: ColorFlow | undefined;
  readonly rows: readonly Candidate[];
  /** Whether its tokens can be under Brand. */
  readonly isFeatured: boolean;
  readonly compiles: boolean;
  readonly unread: readonly string[];
  readonly applied: readonly string[];
}

/** Several entries often load one file. The first to do so says what its places come to. */
function distinct(tokens: readonly Token[]): Token[] {
  const seen = new Set<string>();
  return tokens.filter(({ id }) => !seen.has(id) && seen.add(id));
}
