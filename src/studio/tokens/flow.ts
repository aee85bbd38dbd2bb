// Finds out where each token's value ends up in the CSS. It compiles with a dye in place of each colour: a slightly
// different colour that occurs nowhere else, and so can be recognised in the output.

import { loadSass, type Pool } from '../../compiler/engine/index.ts';
import { designIn, withDesign } from '../../design/transform.ts';
import { formatColor, hexOf, parseColor } from '../../shared/color.ts';
import { own } from '../../shared/keyed.ts';
import type { Target } from '../../site/config/target.ts';
import { Dyes } from './dyes.ts';
import { channelsOf, compileProbing, isColor, type Probe, type Probing, readProbedCss } from './probe.ts';

/** How the colours of an entry flow into its CSS. */
export interface ColorFlow {
  /** Each colour token has a dye of its own in it. */
  readonly css: string;
  /** For each dye: the id of its token, and then of those that the token takes its colour from. */
  readonly chains: ReadonlyMap<string, readonly string[]>;
  /** How many declarations each colour token decides, also through other tokens. */
  readonly weights: ReadonlyMap<string, number>;
  /** What the CSS calls each colour token, which can say more than its own name: `$palette.blue` may be `--brand`. */
  readonly aliases: ReadonlyMap<string, readonly string[]>;
}

/** The options of a compile with dyes. */
export interface Dyeing {
  /** The dyes of other sheets on the same page. */
  readonly taken?: Iterable<string>;
  /** The family to add to each font token, by the id of its place. */
  readonly families?: ReadonlyMap<string, string>;
  readonly signal?: AbortSignal | undefined;
}

/** How a compile with dyes has ended. */
export interface ColorTrace {
  /** Undefined if the compile has failed, as it can where a theme compares colours. */
  readonly flow?: ColorFlow;
  /** Whether it has run out of time or lost its process, so that another try may succeed. */
  readonly isInterrupted: boolean;
}

/** Compiles the entry with dyed colours. */
export async function traceColors(
  pool: Pool,
  record: Target,
  { colors, places, literals }: Probe,
  { taken = [], families = new Map(), signal }: Dyeing = {},
): Promise<ColorTrace> {
  const { SassColor, SassList, SassString } = await loadSass(record.config.sassVersion);
  const others = [...taken];
  const dyes = new Dyes([...colors, ...others, ...literals.map(({ resolved }) => resolved)]);
  const parents = new Map<number, number>();
  const dyeable = new Set(
    places.flatMap(({ placeId, resolved }) => (/^(#|rgba\()/.test(resolved) || families.has(placeId) ? placeId : [])),
  );
  const hear: Probing['hear'] = (number, value, _, { placeId }) => {
    const family = families.get(placeId);
    if (family)
      return new SassList([
        ...(value.separator === ',' ? value.asList : [value]),
        new SassString(family, { quotes: false }),
      ]);
    if (!isColor(value)) return value;
    const channels = channelsOf(value);
    const parent = dyes.owners.get(hexOf(channels));
    if (parent !== undefined && parent !== number) parents.set(number, parent);
    const [red = 0, green = 0, blue = 0] = dyes.take(channels, number);
    return new SassColor({ red, green, blue, alpha: value.alpha, space: 'rgb' });
  };
  // Custom properties are never skipped: they are dyed afterwards in the CSS, which costs no call from Sass.
  const skips: Probing['skips'] = (id, { type }) => type !== 'property' && !dyeable.has(id);
  const placeIds = new Map(places.map(({ id, placeId }) => [id, placeId]));
  const { overrides, anchors } = designIn(record.config);
  const traced = Object.keys(overrides).filter((id) => own(anchors, id)?.footprints);
  const pins = Object.fromEntries(traced.map((id) => [id, placeIds.get(id) ?? null]));
  // A written value is dyed by an override. Its number is negative, since the probe hands out the others.
  const written = [...new Map(literals.map(({ id, resolved }) => [id, resolved]))];
  const marked = written.flatMap(([id, resolved], at) => {
    const color = id.endsWith('|color') ? parseColor(resolved) : undefined;
    if (color) return [[id, formatColor({ ...color, channels: dyes.take(color.channels, ~at) })]];
    return families.has(id) ? [[id, `${resolved}, ${families.get(id)}`]] : [];
  });
  const design = { pins, overrides: { ...overrides, ...Object.fromEntries(marked) } };
  const pinned = { ...record, config: withDesign(record.config, design) };
  const { met, sheet, inputs } = await compileProbing(pool, pinned, { skips, hear, signal });
  if (!sheet) return { isInterrupted: inputs === null };
  const fonts = new Map(
    met.flatMap(({ placeId }, number) => (families.has(placeId) ? [[number, families.get(placeId) as string]] : [])),
  );
  const input = { css: sheet.css, owners: dyes.owners, parents, taken: others, fonts };
  const { read: dyed, isInterrupted } = await readProbedCss(record, 'weighDyes', input);
  if (!dyed) return { isInterrupted };

  const idOf = (number: number): string => (number < 0 ? written[~number]?.[0] : met[number]?.id) as string;
  const chainOf = (number: number): string[] => {
    const chain = new Set([number]);
    for (const one of chain) chain.add(dyed.parents.get(one) ?? one);
    return [...chain].map(idOf);
  };
  const weights = new Map<string, number>();
  for (const [number, weight] of dyed.weights)
    for (const id of chainOf(number)) weights.set(id, (weights.get(id) ?? 0) + weight);
  const chains = new Map([...dyed.owners].map(([dye, number]) => [dye, chainOf(number)]));
  const aliases = new Map([...dyed.aliases].map(([number, names]) => [idOf(number), names]));
  return { flow: { css: dyed.css, chains, weights, aliases }, isInterrupted };
}
