import type { Syntax } from 'sass-embedded';
import { editOfLiteral, editsAt } from '../../design/overrides/edits.ts';
import { fileOfSource, tokenId } from '../../design/overrides/ids.ts';
import type { Assignment, Placement } from '../../design/overrides/placement.ts';
import { collectingIn, PROBE_BATCH } from '../../studio/tokens/probe-batches.ts';
import { type Config, needsDirectives } from '../config/config.ts';
import type { Job } from '../config/job.ts';
import type { Roots } from '../config/roots.ts';
import { appendCustom } from '../syntax/custom-scss.ts';
import { withoutDeployed } from '../syntax/deployed.ts';
import { keepDirectives } from '../syntax/directives.ts';
import { type Literal, literalsOf, literalsQuery } from '../syntax/literals.ts';
import { type Insertion, Patch } from '../syntax/patch.ts';
import { placesOf, placesQuery, type ValuePlace } from '../syntax/places.ts';
import { Presets } from '../syntax/presets.ts';
import { statementsQuery } from '../syntax/statements.ts';

const IMAGE = /\.(png|jpe?g|webp|avif|gif|svg)\b|url\(["']?(#\{)?\$/i;

/** Makes the changes that the settings ask for in the texts that Sass gets: presets, overrides and custom SCSS. */
export class Patcher {
  readonly presets: Presets;
  readonly custom: string;
  readonly placement: Placement;
  readonly #given: string;
  readonly #roots: Roots;
  readonly #probe: Job['probe'];
  readonly #keepsDirectives: boolean;
  readonly #hasNullPreset: boolean;
  readonly #collects: boolean;

  constructor(config: Config, roots: Roots, placement: Placement, probe: Job['probe']) {
    const { variables, customScss = '' } = config;
    this.#keepsDirectives = needsDirectives(config);
    this.#hasNullPreset = Object.values(variables).includes('null');
    this.#collects = PROBE_BATCH in config.functions;
    this.presets = new Presets(variables);
    this.#given = customScss;
    this.custom = this.#prepared(customScss);
    this.placement = placement;
    this.#roots = roots;
    this.#probe = probe;
  }

  /** Does the slow part of `patch` ahead of it, without stalling the host. */
  async prepare(id: string, text: string, syntax: Syntax): Promise<void> {
    if (this.#needsPlaces(this.#fileOf(id), text)) await placesQuery.prepare(text, syntax);
    if (this.#probe && IMAGE.test(text)) await literalsQuery.prepare(text, syntax);
    if (!this.presets.isEmpty && this.presets.mayDeclare(text)) await statementsQuery.prepare(text, syntax);
  }

  /** The source `id` as Sass is to see it. Throws if it cannot be parsed. */
  patch(id: string, text: string, syntax: Syntax, isEntry: boolean): Patch {
    const file = this.#fileOf(id);
    const edits = this.#needsPlaces(file, text) ? this.#edits(id, file, text, syntax) : [];
    if (this.#keepsDirectives)
      edits.push(...keepDirectives(text).filter((one) => !edits.some((edit) => covers(edit, one))));
    const custom =
      isEntry && this.custom && syntax === 'scss'
        ? appendCustom(text, this.#prepared(withoutDeployed(text, this.#given)))
        : [];
    if (isEntry && this.#collects && syntax === 'scss') custom.push(...collectingIn(text));
    // Of insertions at one offset, the earlier comes first. A @use must come before the presets that start the body.
    const [hoisted, last] = [
      custom.filter(({ offset }) => offset < text.length),
      custom.filter(({ offset }) => offset === text.length),
    ];
    return new Patch(text, [...hoisted, ...this.presets.declarations(text, syntax, isEntry), ...edits, ...last]);
  }

  #prepared(custom: string): string {
    return this.#keepsDirectives ? new Patch(custom, keepDirectives(custom)).text : custom;
  }

  #edits(source: string, file: string, text: string, syntax: Syntax): Insertion[] {
    const { placement } = this;
    const assigned = new Map(placement.assign(file, text, syntax).map((one) => [one.site.id, one]));
    const literals = [...assigned.values()].flatMap((one) => this.#literalEdit(one));
    const images =
      this.#probe && IMAGE.test(text) ? literalsOf(text, syntax).filter(({ form }) => form === 'image') : [];
    const edits = placesOf(text, syntax).flatMap((place) => {
      const token = tokenId(file, place);
      const { id, mark } = assigned.get(token) ?? {};
      return editsAt(text, syntax, place, {
        override: id === undefined ? undefined : placement.valueOf(id),
        preset: place.isDefault ? this.presets.get(place.name) : undefined,
        probe: this.#probe?.(token, source, place),
        mark,
        tellsValue: id !== undefined && placement.asked.has(id),
        written: writtenAt(place, literals),
      });
    });
    // An image that is part of a token's value is changed there.
    const isInPlace = ({ start }: Literal): boolean =>
      placesOf(text, syntax).some((place) => place.start <= start && start < place.end);
    for (const image of images) if (!isInPlace(image)) this.#probe?.(tokenId(file, image), source, image);
    return [...edits, ...literals.filter((literal) => !edits.some((edit) => covers(edit, literal)))];
  }

  #literalEdit({ site: { place }, id }: Assignment): Insertion | [] {
    const value = place.type === 'literal' && id !== undefined ? this.placement.valueOf(id) : undefined;
    return (value !== undefined && editOfLiteral(place as Literal, value)) || [];
  }

  #needsPlaces(file: string, text: string): boolean {
    // These presets cannot be declared in front of their places.
    const hasOddPreset = (): boolean =>
      (this.#hasNullPreset || text.includes('@forward')) && this.presets.mayDeclare(text);
    return this.placement.concerns(file) || this.#probe !== undefined || hasOddPreset();
  }

  #fileOf(source: string): string {
    return this.placement.overrides.length === 0 && !this.#probe ? source : fileOfSource(this.#roots, source);
  }
}

/** The value of `place` with the edits of the literals in it. */
function writtenAt({ start, end, value }: ValuePlace, literals: readonly Insertion[]): string | undefined {
  const inside = literals.filter(({ offset }) => start <= offset && offset < end);
  return inside.length > 0
    ? new Patch(
        value,
        inside.map((one) => ({ ...one, offset: one.offset - start })),
      ).text
    : undefined;
}

function covers({ offset, length = 0 }: Insertion, other: Insertion): boolean {
  return offset <= other.offset && other.offset < offset + length;
}
