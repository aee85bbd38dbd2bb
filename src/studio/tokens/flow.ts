// Finds out where each token's value ends up in the CSS. It compiles with a dye in place of each colour: a slightly
// different colour that occurs nowhere else, and so can be recognised in the output.

import type { Config } from '../../compiler/config/index.ts';
import { loadSass, type Pool } from '../../compiler/engine/index.ts';
import { designIn, withDesign } from '../../design/transform.ts';
import { formatColor, hexOf, parseColor } from '../../shared/color.ts';
import { own } from '../../shared/keyed.ts';
import type { Target } from '../../site/config/target.ts';
import { Dyes } from './dyes.ts';
import type { Probe } from './probe.ts';
import { compileProbing, readProbedCss } from './probe-compile.ts';
import type { Listener } from './probe-transform.ts';
import { channelsOf, isColor } from './sass-values.ts';

/** How the colours of an entry flow into its CSS. */
export interface ColorFlow {
  /** The CSS, with a dye of its own for each colour token. */
  readonly css: string;
  /** For each dye: the id of its token, and then of those that the token takes its colour from. */
  readonly chains: ReadonlyMap<string, readonly string[]>;
  /** How many declarations each colour token decides, also through other tokens. */
  readonly weights: ReadonlyMap<string, number>;
  /** What the CSS calls each colour token, which can say more than its own name: `$palette.blue` may be `--brand`. */
  readonly aliases: ReadonlyMap<string, readonly string[]>;
}

/** The options of a compile with dyes. */
interface Dyeing {
  /** The dyes of other sheets on the same page. */
  readonly taken?: readonly string[];
  /** The family to add to each font token, by the id of its place. */
  readonly families?: ReadonlyMap<string, string>;
  readonly signal?: AbortSignal | undefined;
}

/**
 * Compiles the entry with dyed colours. There is no `flow` if that fails, as it can where a theme compares colours.
 * `isInterrupted` tells that it has run out of time or lost its process, so that another try may succeed.
 */
export async function traceColors(
  pool: Pool,
  target: Target,
  probe: Probe,
  { taken = [], families = new Map(), signal }: Dyeing,
): Promise<{ flow?: ColorFlow; isInterrupted: boolean }> {
  const { SassColor, SassList, SassString } = await loadSass(target.config.sassVersion);
  const dyes = new Dyes([...probe.colors, ...taken, ...probe.literals.map(({ resolved }) => resolved)]);
  const parents = new Map<number, number>();
  const dyeable = probe.places.filter(({ placeId, resolved }) => /^(#|rgba\()/.test(resolved) || families.has(placeId));
  const placeIds = new Set(dyeable.map(({ placeId }) => placeId));
  const listener: Listener = {
    // Custom properties are never skipped: they are dyed afterwards in the CSS, which costs no call from Sass.
    skips: (placeId, { type }) => type !== 'property' && !placeIds.has(placeId),
    hear({ number, placeId, value }) {
      const family = families.get(placeId);
      if (family) {
        const stack = value.separator === ',' ? value.asList : [value];
        return new SassList([...stack, new SassString(family, { quotes: false })]);
      }
      if (!isColor(value)) return value;
      const channels = channelsOf(value);
      const parent = dyes.owners.get(hexOf(channels));
      if (parent !== undefined && parent !== number) parents.set(number, parent);
      const [red = 0, green = 0, blue = 0] = dyes.take(channels, number);
      return new SassColor({ red, green, blue, alpha: value.alpha, space: 'rgb' });
    },
  };
  // A written value is dyed by an override. Its number is negative, since the probe hands out the others.
  const written = [...new Map(probe.literals.map(({ id, resolved }) => [id, resolved]))];
  const overrides = written.flatMap(([id, resolved], at) => {
    const color = id.endsWith('|color') ? parseColor(resolved) : undefined;
    if (color) return [[id, formatColor({ ...color, channels: dyes.take(color.channels, ~at) })]];
    return families.has(id) ? [[id, `${resolved}, ${families.get(id)}`]] : [];
  });

  const config = pinned(target.config, probe, Object.fromEntries(overrides));
  const { numbered, sheet, inputs } = await compileProbing(pool, { ...target, config }, listener, signal);
  if (!sheet) return { isInterrupted: inputs === null };
  const { read: dyed, isInterrupted } = await readProbedCss(target, 'weighDyes', {
    css: sheet.css,
    owners: dyes.owners,
    parents,
    taken,
    families: numbered.map(({ placeId }) => families.get(placeId)),
  });
  if (!dyed) return { isInterrupted };

  const idOf = (number: number): string => (number < 0 ? written[~number]?.[0] : numbered[number]?.id) as string;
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

/** `config` with the overrides `added`. Dyes would mislead a footprint, so each override is pinned to where the probe found it. */
function pinned(config: Config, { places }: Probe, added: Readonly<Record<string, string>>): Config {
  const { overrides, anchors } = designIn(config);
  const placeIds = new Map(places.map(({ id, placeId }) => [id, placeId]));
  const withFootprint = Object.keys(overrides).filter((id) => own(anchors, id)?.footprints);
  const pins = Object.fromEntries(withFootprint.map((id) => [id, placeIds.get(id) ?? null]));
  return withDesign(config, { pins, overrides: { ...overrides, ...added } });
}
