// A probe compiles an entry with each place wrapped in a function that reports its value to us. A place that Sass skips,
// such as a `!default` that the theme has already set, is never reported, and so is no token.

import path from 'node:path';
import { type Config, Roots } from '../../compiler/config/index.ts';
import { isRunaway, type Pool } from '../../compiler/engine/index.ts';
import type { Inputs } from '../../compiler/load/index.ts';
import { type Literal, NO_PLAN, Placement, writtenIdOf } from '../../design/overrides/index.ts';
import { designIn, findingsOf } from '../../design/transform.ts';
import { formatColor, parseColor } from '../../shared/color.ts';
import type { CompileError } from '../../shared/error.ts';
import { own } from '../../shared/keyed.ts';
import { partsOfId } from '../../shared/token-id.ts';
import type { Target } from '../../site/config/target.ts';
import { compileProbing, readProbedCss } from './probe-compile.ts';
import { isConditional, type Listener, type NumberedPlace } from './probe-transform.ts';
import { textOf } from './sass-values.ts';

/** A place that Sass has evaluated. */
export interface Probed extends NumberedPlace {
  /** For a custom property, its name in the CSS. */
  readonly name?: string;
  readonly resolved: string;
  /** For a custom property, the conditions under which it applies. Empty if it always does. */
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
  /** Every colour in the CSS, as `#rrggbb`. */
  readonly colors: readonly string[];
  /** The files that Sass can read and we cannot, so that their tokens are missing. */
  readonly unread: readonly string[];
  /** The ids of the overrides that have taken effect. */
  readonly applied: readonly string[];
  /** Null if the result says nothing about the sources, as when Sass has run out of time. */
  readonly inputs: Inputs | null;
}

const MAX_SKIPPED = 20;
const DEFAULTS = { scope: '', reassigns: false, weight: 0 };

/** Compiles the pair's entry, and notes the value of each place. `skipped` is given when a first try has failed. */
export async function probe(
  pool: Pool,
  target: Target,
  signal: AbortSignal,
  skipped?: ReadonlySet<string>,
): Promise<Probe> {
  const heard = new Map<number, Pick<Probed, 'resolved' | 'reassigns'>>();
  const listener: Listener = {
    skips: (placeId) => skipped?.has(placeId) === true,
    hear({ number, value, reassigns }) {
      heard.set(number, { resolved: textOf(value), reassigns: heard.get(number)?.reassigns ?? reassigns });
      return value;
    },
    inBatches: !skipped,
  };
  const { numbered, sheet, error, inputs } = await compileProbing(pool, target, listener, signal);
  // A failure loses the last batch of values, so try again without batches.
  if (error && !skipped && !isRunaway(error)) return probe(pool, target, signal, new Set());
  // Our wrapper may have caused the error. Try again without the places on that line, so that only their tokens are lost.
  const roots = new Roots(target.config);
  const suspects = numbered.filter((one) => error && isAtError(one, error, roots)).map(({ id }) => id);
  if (suspects.length > 0 && skipped && skipped.size < MAX_SKIPPED) {
    const again = await probe(pool, target, signal, new Set([...skipped, ...suspects]));
    if (again.css !== undefined) return again;
  }

  const { read, isInterrupted } = sheet
    ? await readProbedCss(target, 'readProperties', sheet.css)
    : { isInterrupted: inputs === null };
  const evaluated = [...heard, ...(read?.properties ?? [])]
    .map(([number, found]) => ({ ...DEFAULTS, ...(numbered[number] as NumberedPlace), ...found }))
    .filter(({ place }) => place.type !== 'literal');
  // A literal in a mixin or a branch reports that Sass has got to it. Any other counts if its file was loaded.
  const loaded = new Set(sheet?.files.map((file) => roots.absolute(file.path)));
  const reached = numbered.filter(
    ({ source, place }, number) =>
      place.type === 'literal' && (heard.has(number) || (loaded.has(source) && !isConditional(place))),
  );
  const images = numbered.filter(({ source, place }) => (place as Literal).form === 'image' && loaded.has(source));
  return {
    places: [...evaluated, ...imagesIn(sheet?.css ?? '', images, target.config)],
    literals: writtenValuesOf(reached, target.config),
    css: sheet?.css,
    colors: read?.colors ?? [],
    unread: [
      ...(sheet?.warnings ?? []).flatMap(({ code, file }) => (code === 'PRESETS_SKIPPED' && file ? file : [])),
      ...(sheet && !read ? [target.pair.cssPath] : []),
    ],
    applied: Object.keys(findingsOf(sheet).places),
    inputs: isInterrupted ? null : inputs,
  };
}

function isAtError({ source, place }: NumberedPlace, { file, line }: CompileError, roots: Roots): boolean {
  const isOnLine = line !== null && line >= place.line && line < place.line + place.value.split('\n').length;
  return isOnLine && file === (path.isAbsolute(source) ? roots.name(source) : source);
}

/** Those of `images` that may be in `css`: it has their file's name, or an override or a variable decides that name. */
function imagesIn(css: string, images: readonly NumberedPlace[], config: Config): Probed[] {
  return images.flatMap((image) => {
    const { value } = image.place;
    const override = own(designIn(config).overrides, image.id);
    const fileName = /[^/"'(]*\.\w+(?=[^/]*$)/.exec(value)?.[0] ?? '';
    const isShown = override || value.includes('$') || css.includes(fileName);
    return isShown ? { ...DEFAULTS, ...image, resolved: override ?? value } : [];
  });
}

/** Those of `literals` that belong to the token of their value. One with an override of its own does not. */
function writtenValuesOf(literals: readonly NumberedPlace[], config: Config): Probed[] {
  const design = { ...designIn(config), variables: config.variables };
  const placement = new Placement(design, NO_PLAN);
  return literals.flatMap(({ id: placeId, source, place }) => {
    const id = writtenIdOf(place as Literal);
    if (!id || Object.hasOwn(design.overrides, placeId)) return [];
    const isFont = (place as Literal).form === 'font';
    const value = placement.expressionOf(id) ?? (isFont ? place.value : partsOfId(id).name);
    const color = isFont ? undefined : parseColor(value);
    const resolved = color ? formatColor(color) : value.replace(/\s+/g, ' ').replace(/'([^'"]*)'/g, '"$1"');
    return { ...DEFAULTS, id, placeId, source, place, resolved };
  });
}
