// A probe compiles an entry with each place wrapped in a function that reports its value to us. A place that Sass skips,
// such as a `!default` that the theme has already set, is never reported, and so is no token.

import path from 'node:path';
import type * as Sass from 'sass-embedded';
import { type Config, Roots } from '../../compiler/config/index.ts';
import { isRunaway, type Pool } from '../../compiler/engine/index.ts';
import type { Inputs } from '../../compiler/load/index.ts';
import {
  type CompileOutcome,
  compileStylesheet,
  isMalformedCss,
  type Stylesheet,
} from '../../compiler/pipeline/index.ts';
import type { ValuePlace } from '../../compiler/syntax/index.ts';
import { freeId, type Literal, NO_PLAN, Placement, partsOfId, writtenIdOf } from '../../design/overrides/index.ts';
import { designIn, findingsOf } from '../../design/transform.ts';
import { formatColor, parseColor } from '../../shared/color.ts';
import { own } from '../../shared/keyed.ts';
import { runInWorker } from '../../shared/worker.ts';
import type { Target } from '../../site/config/target.ts';
import { jobOf } from '../../site/config/target.ts';
import { isConditional, probeTransform } from './probe-transform.ts';
import type * as ProbedCss from './probed-css.ts';

/** A place that Sass has evaluated. */
export interface Probed {
  readonly id: string;
  /** The id that it would have in a theme with no overrides. */
  readonly placeId: string;
  /** The id of its source: an absolute path, or an importer's URL. */
  readonly source: string;
  readonly place: ValuePlace;
  /** For a custom property, its name in the CSS. */
  readonly name?: string;
  readonly resolved: string;
  readonly scope: string;
  /** Whether it assigns a variable that had a value already. */
  readonly reassigns: boolean;
  /** For a custom property, how many declarations take their value from it. */
  readonly weight: number;
}

/** An entry's places in the order in which Sass got to them, as far as it got. */
export interface Probe {
  readonly places: readonly Probed[];
  /** The colours and fonts in its rules. Those of one value have the same id. */
  readonly literals: readonly Probed[];
  /** The CSS in the expanded style. Undefined if the entry does not compile. */
  readonly css: string | undefined;
  readonly colors: readonly string[];
  /** The files that Sass can read and we cannot, so that their tokens are missing. */
  readonly unread: readonly string[];
  /** The ids of the overrides that have taken effect. */
  readonly applied: readonly string[];
  /** Null if the result says nothing about the sources, as when Sass has run out of time. */
  readonly inputs: Inputs | null;
}

const PROBED_CSS = new URL('./probed-css.ts', import.meta.url);
const MAX_SKIPPED = 20;

type Readers = Pick<typeof ProbedCss, 'readProperties' | 'weighDyes'>;
type Met = Pick<Probed, 'id' | 'placeId' | 'source' | 'place'>;

/** How a probing compile treats the places. */
export interface Probing {
  /** Whether a place is to be left alone. */
  skips(id: string, place: ValuePlace): boolean;
  /** Is told each value, and returns the one that takes its place. */
  hear(number: number, value: Sass.Value, reassigns: boolean, place: Met): Sass.Value;
  /** Lets Sass hand values over in batches, which is faster. `hear` then cannot replace them, and a failure loses the last batch. */
  readonly inBatches?: boolean;
  readonly signal?: AbortSignal | undefined;
}

/** Compiles the pair's entry, and notes the value of each place. `skipped` is given when a first try has failed. */
export async function probe(
  pool: Pool,
  record: Target,
  signal: AbortSignal,
  skipped?: ReadonlySet<string>,
): Promise<Probe> {
  const heard = new Map<number, Pick<Probed, 'resolved' | 'reassigns'>>();
  const { met, sheet, error, inputs } = await compileProbing(pool, record, {
    skips: (id) => skipped?.has(id) === true,
    hear(number, value, reassigns) {
      heard.set(number, { resolved: textOf(value), reassigns: heard.get(number)?.reassigns ?? reassigns });
      return value;
    },
    inBatches: !skipped,
    signal,
  });
  if (error && !skipped && !isRunaway(error)) return probe(pool, record, signal, new Set());
  // Our wrapper may have caused the error. Try again without the places on that line, so that only their tokens are lost.
  const roots = new Roots(record.config);
  const suspects = met.filter(
    ({ source, place }) =>
      error?.line &&
      error.file === (path.isAbsolute(source) ? roots.name(source) : source) &&
      error.line >= place.line &&
      error.line < place.line + place.value.split('\n').length,
  );
  if (suspects.length > 0 && skipped && skipped.size < MAX_SKIPPED) {
    const again = await probe(pool, record, signal, new Set([...skipped, ...suspects.map(({ id }) => id)]));
    if (again.css !== undefined) return again;
  }
  const { read, isInterrupted } = sheet
    ? await readProbedCss(record, 'readProperties', sheet.css)
    : { isInterrupted: inputs === null };
  const loaded = new Set(sheet?.files.map((file) => roots.absolute(file.path)));
  const images = met.flatMap(({ id, source, place }, number) => {
    if ((place as Literal).form !== 'image' || !loaded.has(source)) return [];
    const override = own(designIn(record.config).overrides, id);
    const isShown =
      override ||
      place.value.includes('$') ||
      sheet?.css.includes(/[^/"'(]*\.\w+(?=[^/]*$)/.exec(place.value)?.[0] ?? '');
    return isShown ? [[number, { resolved: override ?? place.value }] as const] : [];
  });
  const isLiteral = (number: number): boolean => met[number]?.place.type === 'literal';
  const reached = met.filter(
    ({ source, place }, number) =>
      place.type === 'literal' && (heard.has(number) || (loaded.has(source) && !isConditional(place))),
  );
  const variables = [...heard].filter(([number]) => !isLiteral(number));
  const places = [...variables, ...(read?.properties ?? []), ...images].map(([number, found]) => ({
    scope: '',
    reassigns: false,
    weight: 0,
    ...(met[number] as Met),
    ...found,
  }));
  const unread = [
    ...(sheet?.warnings ?? []).flatMap(({ code, file }) => (code === 'PRESETS_SKIPPED' && file ? file : [])),
    ...(sheet && !read ? [record.pair.cssPath] : []),
  ];
  return {
    places,
    literals: writtenValuesOf(reached, record.config),
    css: sheet?.css,
    colors: read?.colors ?? [],
    unread,
    applied: Object.keys(findingsOf(sheet).places),
    inputs: isInterrupted ? null : inputs,
  };
}

/** Those of `literals` that belong to the token of their value. One with an override of its own does not. */
function writtenValuesOf(literals: readonly Met[], config: Config): Probed[] {
  const design = { ...designIn(config), variables: config.variables };
  const placement = new Placement(design, NO_PLAN);
  return literals.flatMap(({ id: placeId, source, place }) => {
    const id = writtenIdOf(place as Literal);
    if (!id || Object.hasOwn(design.overrides, placeId)) return [];
    const isFont = (place as Literal).form === 'font';
    const value = placement.valueOf(id) ?? (isFont ? place.value : partsOfId(id).name);
    const color = isFont ? undefined : parseColor(value);
    const resolved = color ? formatColor(color) : value.replace(/\s+/g, ' ').replace(/'([^'"]*)'/g, '"$1"');
    return { id, placeId, source, place, resolved, scope: '', reassigns: false, weight: 0 };
  });
}

/** Calls a function of `probed-css.ts` in a worker thread. It gives nothing for malformed CSS, or if it is interrupted. */
export async function readProbedCss<Name extends keyof Readers>(
  { config }: Target,
  name: Name,
  input: Parameters<Readers[Name]>[0],
): Promise<{ read?: Awaited<ReturnType<Readers[Name]>>; isInterrupted: boolean }> {
  try {
    return { read: await runInWorker<Readers[Name]>(PROBED_CSS, name, input, config.timeoutMs), isInterrupted: false };
  } catch (error) {
    return { isInterrupted: !isMalformedCss(error) };
  }
}

/** The config of a probing compile. It leaves out what only changes the finished CSS. */
export function probingConfig(config: Config): Config {
  const plugins = config.plugins.filter((plugin) => plugin.importNotFound);
  return {
    ...config,
    outputStyle: 'expanded',
    sourceMap: 'none',
    targets: null,
    customScss: undefined,
    plugins,
    logger: {},
  };
}

/** Compiles the entry, and passes the value of each place through `probing`. */
export async function compileProbing(
  pool: Pool,
  record: Target,
  probing: Probing,
): Promise<CompileOutcome & { met: Met[] }> {
  const { config } = record;
  const met: Met[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (id: string, source: string, place: ValuePlace): number | undefined => {
    if (probing.skips(id, place)) return undefined;
    if (!numbers.has(id)) numbers.set(id, met.push({ id, placeId: id, source, place }) - 1);
    return numbers.get(id);
  };
  const probe = probeTransform({
    numberOf,
    hear: (number, value, reassigns) => probing.hear(number, value, reassigns, met[number] as Met),
    inBatches: probing.inBatches,
  });
  const { transforms = [], ...rest } = probingConfig(config);
  const outcome = await compileStylesheet(
    pool,
    { ...rest, transforms: [...transforms, probe] },
    { ...jobOf(record), purpose: 'inspect', quiet: true, signal: probing.signal },
  );
  // A run that Sass could not finish may succeed on a machine that is less busy, so its result must not be kept.
  if (isRunaway(outcome.error)) return { met, error: outcome.error, inputs: null };
  const idOf = outcome.sheet && idsAfter(outcome.sheet, config);
  return { met: idOf ? met.map((one) => ({ ...one, id: idOf(one.id) })) : met, ...outcome };
}

/** A token has the id of the override that is at its place, even if that has come from elsewhere. */
function idsAfter(sheet: Stylesheet, config: Config): (placeId: string) => string {
  const { overrides, anchors } = designIn(config);
  const owners = new Map(Object.entries(findingsOf(sheet).places).map(([id, placeId]) => [placeId, id]));
  return (placeId) =>
    owners.get(placeId) ?? freeId(placeId, (id) => Object.hasOwn(overrides, id) && Object.hasOwn(anchors, id));
}

/** Whether `value` is a colour, of whichever version of Sass. */
export function isColor(value: Sass.Value): value is Sass.SassColor {
  return 'channels' in value;
}

/** A colour's channels in sRGB. */
export function channelsOf(color: Sass.SassColor): number[] {
  return color
    .toSpace('rgb')
    .channels.toArray()
    .map((channel) => Math.round(Math.min(255, Math.max(0, channel))));
}

/** A value as CSS would have it. The classes are told by their members, so that Sass need not be loaded here. */
function textOf(value: Sass.Value): string {
  if (isColor(value)) return formatColor({ channels: channelsOf(value), alpha: value.alpha });
  if ('hasQuotes' in value)
    return value.hasQuotes ? JSON.stringify((value as Sass.SassString).text) : (value as Sass.SassString).text;
  if ('numeratorUnits' in value) {
    const number = value as Sass.SassNumber;
    return `${Number(number.value.toFixed(10))}${number.numeratorUnits.join('*')}`;
  }
  if (value.realNull === null) return 'null';
  const map = value.tryMap();
  if (map) return `(${[...map.contents].map(([key, item]) => `${textOf(key)}: ${textOf(item)}`).join(', ')})`;
  if (value.separator === null && value.asList.first() === value)
    return 'value' in value ? String(value.value) : String(value);
  return value.asList.map(textOf).join(value.separator === ',' ? ', ' : value.separator === '/' ? ' / ' : ' ');
}
